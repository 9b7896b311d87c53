"""`configurator difftest` itself, and that it can fail."""

import json

import pytest

from configurator.cli.main import run
from configurator.difftest import campaign
from configurator.difftest.model_check import Effort
from configurator.language import dialect as dialects
from configurator.model import dotconfig
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.signals import NO, YES
from configurator.model.evaluator import Configuration
from configurator.model.values import N
from tests.support.debian import DIALECTS
from tests.support.differential import lines

CLAMPED = lines("""
    config UNRELATED; bool "u"; select OTHER
    menu "Sizes"; depends on !UNRELATED || y
    config A; int "a"; range 1 9; default 5 if UNRELATED
    endmenu
    config OTHER; tristate
""")

# A rule broken on purpose, the check that must notice, and a word that the shrunk model cannot do without.
SABOTAGE = {
    "evaluator ignores select": (Configuration, "selected", lambda *_: N, ".config", "select"),
    "evaluator sees nothing unmet": (
        Configuration,
        "unmet",
        lambda *_: False,
        "unmet dependencies",
        "select",
    ),
    "formula ignores select": (Encoder, "selected", lambda *_: NO, "formula", "select"),
    "formula shows everything": (Encoder, "visibility", lambda *_: YES, "formula", "config"),
    "savedefconfig ignores defaults": (
        dotconfig,
        "assumed_default",
        lambda *_: "?",
        "savedefconfig",
        "config",
    ),
}


@pytest.mark.parametrize("name", SABOTAGE)
def test_a_broken_rule_is_caught_and_shrunk(conf, monkeypatch, name):
    owner, rule, broken, check, word = SABOTAGE[name]
    monkeypatch.setattr(owner, rule, broken)
    jobs = [campaign.Job(seed, Effort(24, 3)) for seed in range(200)]
    # One at a time, or every disagreement in the first batch would be shrunk.
    verdicts = (
        each for job in jobs for each in campaign.verdicts([job], conf("6.12"), dialects.named("6.12"))
    )
    found = next(verdict.disagreement for verdict in verdicts if verdict.disagreement)
    assert found.check == check
    assert word in found.case.text
    assert found.case.text.count("config ") <= 3
    assert found.conf != found.ours


@pytest.mark.parametrize("dialect", DIALECTS)
def test_probing_finds_every_switch(conf, dialect):
    assert campaign.dialect_of(conf(dialect)) == dialects.named(dialect)


def test_the_answer_does_not_depend_on_the_number_of_processes(conf, configurator):
    one, two = (
        configurator("difftest", "--conf", conf("6.1"), "--random", 6, "--seed", 3, "--json", "-j", jobs)
        for jobs in (1, 2)
    )
    assert (one.returncode, two.returncode) == (0, 0)
    answer = json.loads(one.stdout)
    assert answer == json.loads(two.stdout)
    assert (answer["dialect"], answer["models"], answer["disagreements"]) == ("6.1", 6, [])
    assert answer["compared"] + len(answer["not_compared"]) == 6


def test_a_disagreement_is_shrunk_and_printed_as_a_table(conf, tmp_path, capsys):
    (tmp_path / "part").write_text(CLAMPED)
    (tmp_path / "model").write_text('source "part"\n')
    assert run(["difftest", "--conf", str(conf("6.12")), "--dialect", "6.1", str(tmp_path / "model")]) == 1
    printed = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert printed[1:6] == ["", "config A", 'int "a"', "range 1 9", ""]
    assert printed[6] == "input | conf | configurator"
    assert "! | CONFIG_A=9 | CONFIG_A=1" in printed
    assert "Compared 1 of 1 model with conf, as 6.1: 1 disagreement." in printed


@pytest.mark.parametrize(("program", "dialect"), [("6.12", "6.1"), ("6.1", "6.12")])
def test_a_model_that_only_one_side_loads_is_a_disagreement(conf, tmp_path, capsys, program, dialect):
    (tmp_path / "model").write_text(lines('choice; prompt "c"; optional; config A; bool "a"; endchoice'))
    assert run(["difftest", "--conf", str(conf(program)), "--dialect", dialect, "--json", str(tmp_path)]) == 1
    assert [each["check"] for each in json.loads(capsys.readouterr().out)["disagreements"]] == ["loading"]


def test_a_folder_says_what_was_not_compared(conf, tmp_path, capsys):
    (tmp_path / "good").write_text(lines('config A; bool "a"'))
    (tmp_path / "bad").write_text(lines("config A; nonsense"))
    (tmp_path / "README").write_text("No model.\n")
    assert run(["difftest", "--conf", str(conf("6.12")), "-j1", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    assert "Compared 1 of 2 models" in printed
    assert "1 model not compared: conf refuses it, and so do we" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--conf CONF", "name files or folders of models, or give --random N"),
        ("--random 1", "there is no scripts/kconfig/conf"),
        ("--random 1 --conf missing", "missing is not a program that can be run"),
        ("--random 1 --conf true", "is no conf"),
        ("--random 1 --conf CONF --dialect new", "'new' is not a dialect"),
        ("--conf CONF missing", "cannot read missing"),
        ("--conf CONF empty", "there is no Kconfig file under empty"),
        ("--conf CONF bad", "nothing was compared. bad: Kconfig:2: syntax error"),
    ],
)
def test_bad_input(conf, tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    (tmp_path / "bad").write_text(lines("config A; nonsense"))
    assert (
        run(["difftest", *(str(conf("6.12")) if word == "CONF" else word for word in arguments.split())]) == 2
    )
    assert message in capsys.readouterr().err


def test_the_dialect_of_a_trees_sources_is_held_against_its_conf(conf, linux, capsys):
    assert run(["difftest", "-C", str(linux("6.12")), "--conf", str(conf("6.12"))]) == 0
    assert "is the one that conf shows" in capsys.readouterr().out
    assert run(["difftest", "-C", str(linux("6.12")), "--conf", str(conf("6.1")), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["misread_switches"]["clamp_user_values"] is False
