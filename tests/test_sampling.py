import itertools
import json

import pytest

from configurator.cli.main import run
from configurator.difftest.model_check import values_in
from configurator.difftest.oracle import Case, Oracle
from configurator.model import dotconfig
from configurator.reasoning.sampling.drawing import random_samples
from configurator.reasoning.sampling.pairwise import cover_pairs
from configurator.reasoning.sampling.space import Space
from configurator.reasoning.sat.solver import Deadline
from tests.lint import brute_force
from tests.support import debian
from tests.support.models import model_of

KCONFIG = """
config MODULES
    bool "modules"
    modules
config BUS
    tristate "bus"
config DRIVER
    tristate "driver"
    depends on BUS
config HELPER
    bool
    depends on BUS
config CARELESS
    bool "careless"
    select HELPER
config RECKLESS
    bool "reckless"
    depends on BUS = n
    select HELPER
source "more/Kconfig"
"""
MORE = "".join(f'config F{number}\n\tbool "feature"\n' for number in range(10))


def logical_values(model, text):
    values = values_in(text, model)
    return {
        (name, values.get(name, "n"))
        for name, each in model.options.items()
        if each.is_stored and each.is_logical
    }


def valid_by_conf(oracle, model, answers):
    """The files that conf wrote, and leaves as they are without a warning."""
    again = {text: oracle.olddefconfig(text) for text in {answer.written for answer in answers}}
    return {text for text, answer in again.items() if answer.written == text and not answer.unmet}


@pytest.mark.parametrize("dialect", debian.DIALECTS)
def test_samples_of_generated_models_are_all_that_conf_allows(conf, tmp_path, dialect):
    oracle = Oracle(conf(dialect), tmp_path)
    compared = 0
    for seed in range(80):
        case = brute_force.generated(seed, dialect, most_files=40)
        answers = case and brute_force.answers_of(oracle, *case)
        if not answers:
            continue
        text, model, _ = case
        drawn = [dotconfig.write(each) for each in random_samples(Space(model, [], Deadline()), seed)]
        assert len(set(drawn)) == len(drawn), text
        for sample in drawn:
            answer = oracle.olddefconfig(sample)
            assert (answer.written, answer.unmet) == (sample, set()), text
        expected = {frozenset(logical_values(model, each)) for each in valid_by_conf(oracle, model, answers)}
        assert {frozenset(logical_values(model, each)) for each in drawn} == expected, text

        options = [each for each in model.options.values() if each.is_stored and each.is_logical]
        covering = cover_pairs(Space(model, [], Deadline()), options, dotconfig.load("", model), seed)
        rows = [logical_values(model, dotconfig.write(each)) for each in covering.samples]
        assert set(map(frozenset, rows)) <= expected, text
        assert pairs_in(rows) == pairs_in(expected), text
        assert covering.pairs == len(pairs_in(expected)), text
        compared += 1
    assert compared > 15


def pairs_in(rows):
    return {pair for row in rows for pair in itertools.combinations(sorted(row), 2)}


def test_pairs_that_are_feasible_two_by_two_but_not_together_are_still_covered():
    model = model_of(
        """
        config A
            bool "a"
        config B
            bool "b"
        config ODD
            def_bool A != B
        """
    )
    covering = cover_pairs(
        Space(model, [], Deadline()), list(model.options.values()), dotconfig.load("", model), 0
    )
    assert (len(covering.samples), covering.pairs, covering.infeasible) == (4, 12, 0)


@pytest.fixture
def sample(tmp_path, monkeypatch, capsys):
    """The status, standard output and standard error, in a small tree."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "more").mkdir()
    (tmp_path / "more/Kconfig").write_text(MORE + 'config SIZE\n\tint "size"\n\trange 1 99\n\tdefault 8\n')
    (tmp_path / "Kconfig").write_text(KCONFIG)
    return lambda *arguments: (run(["sample", *arguments]), *capsys.readouterr())


def values_of(sample, *arguments):
    status, out, _ = sample("--json", *arguments)
    assert status == 0
    return [each["values"] for each in json.loads(out)["samples"]]


def test_files_hold_the_goals_and_conf_leaves_them(sample, conf, tmp_path):
    status, out, err = sample("-n", "12", "--require", "DRIVER=m", "--require", "SIZE=41", "--into", "out")
    assert (status, out) == (0, "")
    assert "not uniform" in err
    texts = {path.read_text() for path in (tmp_path / "out").glob("sample-*.config")}
    assert len(texts) == 12
    (tmp_path / "conf").mkdir()
    oracle = Oracle(conf("6.12"), tmp_path / "conf")
    oracle.load(Case("tree", KCONFIG, tmp_path))
    for text in texts:
        assert "CONFIG_DRIVER=m\n" in text and "CONFIG_SIZE=41\n" in text
        answer = oracle.olddefconfig(text)
        assert (answer.written, answer.unmet) == (text, set())
    assert "sample-0003.config" in sample("-n", "2", "--into", "out")[2]


def test_the_seed_alone_decides(sample, configurator):
    first = values_of(sample, "-n", "5", "--seed", "3")
    assert first != values_of(sample, "-n", "5", "--seed", "4")
    assert first[:2] == values_of(sample, "-n", "2", "--seed", "3")
    for hashing in ("1", "2"):
        again = configurator("sample", "--json", "-n", "5", "--seed", "3", env={"PYTHONHASHSEED": hashing})
        assert [each["values"] for each in json.loads(again.stdout)["samples"]] == first


def test_draws_vary_and_leave_numbers_at_their_defaults(sample):
    drawn = values_of(sample, "-n", "40")
    assert {each.get("DRIVER", "n") for each in drawn} == {"n", "m", "y"}
    assert all(8 <= sum(each[f"F{number}"] == "y" for each in drawn) <= 32 for number in range(10))
    assert {each["SIZE"] for each in drawn} == {"8"}


def test_one_sample_goes_to_standard_output(sample):
    status, out, _ = sample("--require", "BUS=y")
    assert status == 0
    assert out.startswith("#\n# Automatically generated") and "CONFIG_BUS=y\n" in out


def test_asking_for_more_than_there_are(sample, tmp_path):
    (tmp_path / "Kconfig").write_text('config A\n\tbool "a"\n')
    status, out, err = sample("-n", "5", "--json")
    answer = json.loads(out)
    assert (status, answer["status"], len(answer["samples"])) == (0, "exhausted", 2)
    assert "There are no more." in err


@pytest.mark.parametrize("mode", [[], ["--pairwise", "F0,F1"]])
def test_impossible_requirements_are_explained(sample, mode):
    status, out, _ = sample("--require", "DRIVER=y", "--require", "BUS=n", *mode)
    assert status == 1
    assert "DRIVER depends on BUS" in out
    status, out, _ = sample("--require", "RECKLESS", *mode)
    assert status == 1
    assert "unmet dependency, such as that of HELPER" in out


def test_pairwise_over_a_folder_is_small_and_keeps_the_rest(sample, tmp_path):
    (tmp_path / ".config").write_text("CONFIG_MODULES=y\nCONFIG_BUS=m\nCONFIG_SIZE=33\n")
    drawn = values_of(sample, "--pairwise", "more")
    rows = [{(name, value) for name, value in each.items() if name[0] == "F"} for each in drawn]
    assert len(pairs_in(rows)) == 45 * 4
    assert len(rows) <= 9
    assert {(each["BUS"], each["SIZE"], each["CARELESS"]) for each in drawn} == {("m", "33", "n")}


def test_pairwise_over_one_option_has_each_value(sample):
    assert sorted(each["BUS"] for each in values_of(sample, "--pairwise", "bus")) == ["m", "n", "y"]


def test_out_of_time(sample):
    status, out, _ = sample("--timeout", "0", "--json")
    assert (status, json.loads(out)["status"]) == (3, "undecided")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--require", "DRIVR=y"], "Did you mean DRIVER"),
        (["--require", "BUS=7"], "takes y, m or n"),
        (["--pairwise", "SIZE"], "takes bools and tristates"),
        (["--pairwise", "no/where"], "there is no no/where"),
        (["--pairwise", "BUS", "-n", "3"], "has no --count"),
        (["--into", "Kconfig"], "is a file"),
        (["-n", "0"], "not in the range"),
    ],
)
def test_bad_usage(sample, arguments, complaint):
    status, out, err = sample(*arguments)
    assert (status, out) == (2, "")
    assert complaint in err
