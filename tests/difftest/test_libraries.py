"""Kconfiglib and its fork are the judges: on random models, and on each model that once showed a fault."""

import contextlib
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from configurator.difftest import campaign, exclusions
from configurator.difftest.libraries import LibraryOracle
from configurator.difftest.model_check import BOTH_REFUSE, Effort, ModelCheck
from configurator.difftest.oracle import Case
from configurator.difftest.table import Table
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.model import dotconfig
from configurator.model.lazy_modules import refuse_endless_recursion
from tests.support.differential import lines, verdict_of, verdicts_of
from tests.support.models import model_of, with_early_tristates

ORIGINAL, FORK = dialects.LIBRARIES
CHOICE = 'choice; prompt "c"; config A; bool "a"; config B; bool "b"; endchoice;'
# Every assignment of each is tried.
TABLES = {
    "a menu that is visible if m": (ORIGINAL, 'menu "m"; visible if m; endmenu; config A; bool "a"'),
    "a default outside its choice": (
        ORIGINAL,
        CHOICE.replace('"c";', '"c"; default X;') + 'config X; bool "x" if Y; config Y; bool "y"',
    ),
    "a choice of no logical type": (
        ORIGINAL,
        'choice; prompt "c"; config N; int "n"; config A; bool "a"; comment "c"; endchoice',
    ),
    "a member of two choices": (
        ORIGINAL,
        CHOICE + 'choice; prompt "d"; config C; bool "c"; config A; bool "a"; endchoice',
    ),
    "help on a menu": (FORK, 'menu "m"; help; endmenu; config A; bool "a"'),
    "floats": (FORK, 'config F; float "f"; range 0.5 2.5; default 1.50; config A; bool; default F > 1.25'),
    "set": (
        FORK,
        'config A; bool "a"; set N=7; config B; bool "b"; set default N=20; config N; int "n"; range 1 9',
    ),
    "a last set that is no number": (
        FORK,
        'config A; bool "a"; set N=7; config B; bool "b"; set N="b"; config N; int "n"; default 1',
    ),
}
MARKED = {
    "an old default": (
        'config A; bool "a"; config N; int "n"; default 2 if A; default 1',
        "CONFIG_A=y;MARK;CONFIG_N=1",
    ),
    "y for a number in a choice": (
        'choice; bool "c"; default A; config N; int "n"; config A; bool "a"; endchoice',
        "MARK;CONFIG_N=y",
    ),
    "an unmarked y for a number in a choice": (
        'choice; bool "c"; config A; bool "a"; config N; int "n"; default y; endchoice',
        "CONFIG_N=y;MARK;# CONFIG_A is not set",
    ),
    "a choice that only another's kept default shows": (
        'choice; prompt "c"; default B; config A; bool "a"; config B; bool "b"; endchoice;'
        'choice; prompt "d" if !B; config C; bool "c"; config D; bool "d"; endchoice',
        "MARK;CONFIG_D=y;MARK;CONFIG_A=y",
    ),
    "the string y": ('config S; string "s"', 'MARK;CONFIG_S="y"'),
    "a number that is then not set": ('config N; int "n"', "MARK;CONFIG_N=2;MARK;# CONFIG_N is not set"),
}


@pytest.mark.parametrize("library", dialects.LIBRARIES)
def test_random_models(library):
    jobs = [campaign.Job(seed, Effort(whole_table=8, samples=3)) for seed in range(50)]
    verdicts = verdicts_of(jobs, Path(library), library)
    assert sum(not each.not_comparable for each in verdicts) > 35
    assert sum(each.rows for each in verdicts) > 250


def test_random_models_whose_modules_option_depends_on_a_tristate():
    cases = [Case(f"seed {seed}", with_early_tristates(Random(seed))) for seed in range(150)]
    jobs = [campaign.Job(0, Effort(whole_table=8, samples=3), case) for case in cases]
    assert sum(each.rows for each in verdicts_of(jobs, Path(ORIGINAL), ORIGINAL)) > 150


def test_every_file_on_which_the_library_recurses_without_end_is_refused(tmp_path):
    oracle, seen = LibraryOracle(ORIGINAL, tmp_path), Counter()
    for seed in range(300):
        random = Random(seed)
        text = with_early_tristates(random)
        try:
            model = model_of(text, ORIGINAL)
        except ConfiguratorError:
            continue
        oracle.load(Case("model", text))
        for config in (Table(model).untidy_file(random) for _ in range(4)):
            configuration = dotconfig.load(config, model)
            if "RecursionError" in oracle.olddefconfig(config).messages:
                with pytest.raises(ConfiguratorError, match="=m is not followed"):
                    refuse_endless_recursion(configuration)
                seen["refused"] += 1
            elif any(configuration.value(name) == "m" for name in model.early_tristates):
                with contextlib.suppress(ConfiguratorError):
                    refuse_endless_recursion(configuration)
                    seen["followed"] += 1
    assert seen["refused"] > 20 and seen["followed"] > 0


@pytest.mark.parametrize("name", TABLES)
def test_a_whole_table(name):
    library, text = TABLES[name]
    verdict = verdict_of(lines(text).replace("help\n", "help\n  Text.\n"), Path(library), library)
    assert verdict.whole_table and verdict.rows > 1 and not verdict.excused


@pytest.mark.parametrize("name", MARKED)
def test_a_marked_file(name, tmp_path):
    text, config = MARKED[name]
    check = ModelCheck(Case(name, lines(text)), LibraryOracle(FORK, tmp_path), dialects.named(FORK))
    assert "# default:" in check.check_file(lines(config.replace("MARK", "# default:"))).written


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('config N; int "n"; range 1 N', BOTH_REFUSE),
        ("config S; string; default A && B", BOTH_REFUSE),
        ('config A; bool "a" @', BOTH_REFUSE),
        (
            'choice; default B; config A; bool "a"; config B; bool "b"; depends on A; endchoice',
            exclusions.CHOICE_CYCLE,
        ),
    ],
)
def test_what_is_refused(text, reason):
    assert verdict_of(lines(text), Path(ORIGINAL), ORIGINAL).not_comparable.reason == reason
