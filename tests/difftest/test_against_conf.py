"""conf is the judge: on random models, on KConfigReader's, and on each model that once showed a fault."""

from collections import Counter
from random import Random

import pytest

from configurator.difftest import campaign, exclusions, formulas
from configurator.difftest.generator import random_model
from configurator.difftest.model_check import BOTH_REFUSE, Effort, ModelCheck
from configurator.difftest.oracle import Case, Oracle
from configurator.difftest.table import Table
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from tests.support.debian import DIALECTS
from tests.support.differential import for_dialect, lines, verdict_of, verdicts_of
from tests.support.models import model_of

MODULES = 'config MODULES; bool "modules"; default y; MODULES_FLAG;'
FIGURE_1 = lines("""
    choice; prompt "choice"
    config A; bool "a"
    config B; bool "b"
    config NOPROMPT; bool; default y
    endchoice
""")

# Every assignment of each is tried.
TABLES = {
    "select over depends": MODULES
    + 'config A; tristate "a"; select B; config B; tristate "b"; depends on C; config C; tristate "c"',
    "imply": MODULES
    + 'config A; tristate "a"; imply B; config B; tristate "b"; depends on C; config C; tristate "c"',
    "modules under another name": 'config ON; bool "on"; MODULES_FLAG; config A; tristate "a"; depends on m',
    "choice with a hidden member": 'config X; bool "x"; choice; prompt "c"; default B;'
    'config A; bool "a"; config B; bool "b" if X; endchoice',
    "bound that is an option": 'config A; int "a"; range 1 3; config B; int "b"; range A 4; default 2',
    "two numbers compared": 'config A; int "a"; config B; hex "b"; config C; def_bool A < B',
    "two spellings of one number": 'config S; string "s"; config T; string; default "3";'
    "config A; def_bool S = 3 && S != T",
    "negative bound of a hex": 'config A; hex "a"; range A -1; config B; def_bool y',
}
OLD_TABLES = {
    "tristate choice": MODULES
    + 'choice; tristate "c"; config A; tristate "a"; config B; tristate "b"; config C; bool "c"; endchoice',
    "optional choice": 'choice; prompt "c"; optional; config A; bool "a"; config B; bool "b"; endchoice',
    "no visible member": 'config X; bool "x"; choice; prompt "c"; config A; bool "a" if X; endchoice',
    "member with no type": 'config A; bool "a"; menu "m"; endmenu;'
    'choice; bool "c"; if A; config D; prompt "d"; endif; endchoice',
    "string in a choice": 'choice; prompt "c"; config A; bool "a"; config S; string "s"; endchoice',
    "select by a bool in a choice at m": MODULES
    + 'choice; tristate "c"; config A; bool; select G; endchoice; config G; bool; config A; default y',
    "member prompted outside a hidden choice": 'choice; config B; bool; endchoice; config B; prompt "b"',
}
# A model, and a .config for which conf's .config and savedefconfig once differed from ours.
FILES = {
    "no title": ("config A; def_bool y", ""),
    "its own bound": ('config B; hex "b"; range 0x0 B; default 0x10', "CONFIG_B=0x05\n"),
    "early tristate saved": (
        'config MODULES; def_bool y; depends on A; MODULES_FLAG; config A; tristate "a"; default m',
        "CONFIG_A=y\nCONFIG_GONE=y\n",
    ),
    "member saved twice": (
        'choice; prompt "c"; config A; bool "a"; config B; bool "b"; config C; bool "c"; depends on n;'
        "endchoice; config B; bool",
        "CONFIG_B=y\n",
    ),
    "reader of a dropped number": (
        'config A; int "a"; range 1 9; default 5; config B; int; default A',
        "CONFIG_A=10\n",
    ),
    **{
        f"dropping {first} moves the range of {second}": (
            f'config {first}; int "a"; range 1 9; default 2; config {second}; int "b"; range 0 {first}',
            f"CONFIG_{first}=10\nCONFIG_{second}=7\n",
        )
        for first, second in ("AB", "BA")
    },
}
REFUSED = {
    "member that a kept y parts from its parent": (
        'menu "m"; visible if X; visible if y; choice; config B; bool "b";'
        'config C; bool "c"; depends on X; depends on !B; endchoice; endmenu',
        ["6.1", "6.12"],
    ),
    "late mainmenu": ('config A; bool "a"; mainmenu "t"', DIALECTS),
    "string continued": ('config A; string; default "a\\; b"', DIALECTS),
    "visible after depends": ('menu "m"; depends on y; visible if y; endmenu', ["4.11"]),
    "prompt without quotes": ("config A; bool a", ["6.1", "6.12"]),
    "title without quotes": ("menu m; endmenu", ["6.1", "6.12"]),
    "dot in a word": ("config A; string; default a.b", ["6.1", "6.12"]),
    "attribute after an assignment": ('config A; bool "a"; X := 1; default y', DIALECTS),
    "assignment continued": ("X = a \\; b", DIALECTS),
    "menuconfig in a choice": ('choice; prompt "c"; menuconfig A; bool "a"; endchoice', ["6.1", "6.12"]),
    "member typed late": ('choice; prompt "c"; config A; prompt "a"; endchoice; config A; bool', ["6.12"]),
    "menuconfig for a member": (
        'choice; prompt "c"; config A; bool "a"; endchoice; menuconfig A; bool "a"',
        [],
    ),
    "cycle behind n": ('config A; bool "a"; depends on n && A', ["6.1"]),
    "cycle behind n, with a merge": ('config A; bool "a"; depends on n && A && B && B', []),
    "cycle that cancels out": ('config A; bool "a"; depends on A || !A', []),
    "imply that tests its own option": ('config A; bool "a"; imply B if A', []),
}
# The smallest model of each class in docs/validation.md.
WITHOUT_AN_ANSWER = [
    (exclusions.RECURSION, "4.11", 'config A; bool "a"; depends on A'),
    (exclusions.RANGE_CYCLE, "6.12", 'config A; int "a"; range 0 B; config B; int "b"; range A 9'),
    (exclusions.CRASH, "4.11", "config A; bool; depends on m"),
    (exclusions.STRAY_POINTER, "6.12", 'config A; bool "a"; config B; bool "b"; depends on A != y'),
]
INPUTS_WITHOUT_AN_ANSWER = [
    (exclusions.EARLY_TRISTATE, "6.12", "config MODULES; def_tristate m; modules"),
    (
        exclusions.FOREIGN_DEFAULT,
        "6.12",
        'config X; bool "x"; choice; prompt "c"; default X; config A; bool "a" if X; endchoice',
    ),
    (exclusions.OUTSIDE_PROMPT, "6.1", 'config B; bool "b"; choice NAMED1; prompt "c"; config B; endchoice'),
    (exclusions.EMPTY_RANGE, "6.1", 'config A; int "a"; range 5 3; config B; def_bool A = 5'),
]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_random_models(conf, dialect):
    verdicts = verdicts_of([campaign.Job(seed, Effort(0, 2)) for seed in range(150)], conf(dialect), dialect)
    assert sum(not verdict.not_comparable for verdict in verdicts) > 120
    assert sum(verdict.rows for verdict in verdicts) > 700


@pytest.mark.parametrize("dialect", ["4.11", "7.0"])
def test_the_generator_is_seeded_and_uses_every_construct(dialect):
    def models():
        return [random_model(Random(seed), dialects.named(dialect)) for seed in range(100)]

    assert models() == models()
    used = {line.split()[0] for model in models() for line in model.splitlines()}
    common = "choice select imply range default depends visible if menu menuconfig comment int hex string"
    assert used >= {*common.split(), "optional" if dialect == "4.11" else "transitional"}


@pytest.mark.parametrize(("dialect", "at_least"), [("4.11", 213), ("6.1", 117), ("6.12", 107)])
def test_kconfigreaders_models(conf, shared, dialect, at_least):
    """A slice of each table. docs/validation.md has the command for all of them."""
    cases = campaign.cases_in(shared / "kconfigreader-models")
    verdicts = verdicts_of([campaign.Job(0, Effort(4, 1), case) for case in cases], conf(dialect), dialect)
    reasons = Counter(verdict.not_comparable and verdict.not_comparable.reason for verdict in verdicts)
    assert reasons.pop(None) >= at_least
    assert set(reasons) <= {BOTH_REFUSE, exclusions.RECURSION}


@pytest.mark.parametrize(
    ("name", "dialect"),
    [(name, dialect) for name in TABLES for dialect in DIALECTS]
    + [(name, dialect) for name in OLD_TABLES for dialect in ("4.11", "6.1")],
)
def test_every_assignment_is_valid_exactly_when_conf_leaves_it_unchanged(conf, name, dialect):
    verdict = verdict_of(for_dialect((TABLES | OLD_TABLES)[name], dialect), conf(dialect), dialect, samples=6)
    assert verdict.whole_table
    assert verdict.rows > 1
    assert not verdict.excused


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("name", FILES)
def test_the_same_bytes(conf, tmp_path, name, dialect):
    text, config = FILES[name]
    oracle = Oracle(conf(dialect), tmp_path)
    comparison = ModelCheck(Case(name, for_dialect(text, dialect)), oracle, dialects.named(dialect))
    assert comparison.check_file(config).written
    comparison.check_minimal(config)
    assert not comparison.excused


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("name", REFUSED)
def test_the_same_models_are_refused(conf, name, dialect):
    text, refusing = REFUSED[name]
    skipped = verdict_of(lines(text), conf(dialect), dialect, samples=1).not_comparable
    assert (skipped is not None and skipped.reason == BOTH_REFUSE) == (dialect in refusing)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_last_line_with_no_newline(conf, dialect):
    endings = ("", "\n# note", "\n\thelp\n\t  text")
    verdicts = [verdict_of('config A\n\tbool "a"' + ending, conf(dialect), dialect, 1) for ending in endings]
    assert [bool(verdict.not_comparable) for verdict in verdicts] == [dialect == "6.12", False, False]


@pytest.mark.parametrize("dialect", ["4.11", "6.1"])
def test_figure_1_has_two_valid_sets(conf, dialect):
    assert verdict_of(FIGURE_1, conf(dialect), dialect).rows == 8
    model = model_of(FIGURE_1, dialect)
    formula = formulas.exported(model)
    valid = [{name for name in row if row[name] == "y"} for row in Table(model).rows() if formula.allows(row)]
    assert valid == [{"B", "NOPROMPT"}, {"A", "NOPROMPT"}]


def test_figure_1_is_an_error_with_new_choices(conf):
    skipped = verdict_of(FIGURE_1, conf("6.12"), "6.12").not_comparable
    assert skipped.reason == BOTH_REFUSE
    assert skipped.detail.splitlines() == [
        "Kconfig:7: choice member must have a prompt",
        "Kconfig:9: defaults for choice values not supported",
    ]


@pytest.mark.parametrize(("reason", "dialect", "text"), WITHOUT_AN_ANSWER)
def test_a_model_without_an_answer_is_named_as_such(conf, reason, dialect, text):
    assert verdict_of(lines(text), conf(dialect), dialect).not_comparable.reason == reason


@pytest.mark.parametrize(("reason", "dialect", "text"), INPUTS_WITHOUT_AN_ANSWER)
def test_an_input_without_an_answer_is_counted(conf, reason, dialect, text):
    assert list(dict(verdict_of(lines(text), conf(dialect), dialect).excused)) == [reason]


def test_a_copy_of_a_member_has_no_answer(conf, tmp_path):
    """With a line for E, conf crashes."""
    text = 'choice; prompt "c"; config C; bool "c"; config D; bool "d"; endchoice; config E; int'
    text += "; default D if C"
    comparison = ModelCheck(Case("copy", lines(text)), Oracle(conf("6.12"), tmp_path), dialects.named("6.12"))
    assert "CONFIG_E=(null)" in comparison.check_file("").written
    assert comparison.excused == {exclusions.COPIED_MEMBER: 1}


def test_a_cycle_has_no_formula_and_the_message_names_it():
    model = model_of(lines('config A; bool "a"; depends on B; config B; bool "b"; depends on A'), "4.11")
    with pytest.raises(ConfiguratorError, match=r"Kconfig:3: A depends on B\n  Kconfig:6: B depends on A"):
        formulas.exported(model)
