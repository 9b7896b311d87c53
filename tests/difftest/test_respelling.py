"""Macros, `source` and the ends of files, held against conf; and how far an exclusion reaches."""

from random import Random

import pytest

from configurator.difftest import campaign, exclusions, model_check
from configurator.difftest.generator import random_model
from configurator.difftest.model_check import BOTH_REFUSE, Disagreement, Effort, ModelCheck
from configurator.difftest.oracle import Case, Oracle
from configurator.difftest.respelling import respelled
from configurator.language import dialect as dialects
from configurator.language import reader
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.signals import NO
from tests.support.debian import DIALECTS
from tests.support.differential import lines, verdict_of, verdicts_of

MACROS = {
    "names": "config SOC_V2; bool 'v2'; config A; def_bool y; depends on SOC_$(SOC_VERSION);"
    "config B; def_bool $(shell,echo SOC_V2); config C; string; default '$(shell,echo SOC_V2)'",
    "a name defined later, and a number": "config A; int; default $(shell,echo 405); config 405; int 'n'",
    "a choice's default": "choice; prompt 'c'; default $(shell,echo B); default $(shell,echo NONE);"
    "config A; bool 'a'; config B; bool 'b'; endchoice",
    "m": "config MODULES; bool 'm'; modules; config A; tristate 'a'; depends on $(shell,echo m)",
    "a clash of variables": "config MODULES; def_bool y; modules; config A; tristate 'a';"
    "config A_MODULE; bool 'b'",
}
EARLY_TRISTATE = "config MODULES; def_tristate m; modules;"


def verdict_with(conf, dialect, case):
    return verdicts_of([campaign.Job(0, Effort(50, 1), case)], conf(dialect), dialect)[0]


@pytest.mark.parametrize("name", MACROS)
def test_what_a_macro_gives_is_read_as_if_it_were_written_there(conf, name):
    verdict = verdict_with(conf, "6.12", Case(name, lines(MACROS[name]), variables={"SOC_VERSION": "V2"}))
    assert verdict.whole_table
    assert not verdict.excused


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("ending", ["", " \\\n", " \\\n\\\n"])
@pytest.mark.parametrize("last", ["default y", "endmenu"])
def test_a_sourced_file_that_ends_within_a_statement(conf, dialect, last, ending):
    part = 'menu "m"\n' * (last == "endmenu") + f'config B\n\tbool "b"\n{last}{ending}'
    case = Case("ends", lines('source "part"; config Z; def_bool y'), files={"part": part})
    skipped = verdict_with(conf, dialect, case).not_comparable
    assert (skipped and skipped.reason) == (BOTH_REFUSE if last == "endmenu" else None)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_root_file_that_ends_in_a_backslash(conf, dialect):
    verdict = verdict_of('config A\n\tbool "a"\n\tdefault y \\\n', conf(dialect), dialect, 1)
    assert bool(verdict.not_comparable) == (dialect == "6.12")


def test_generated_models_have_macros_sources_and_help():
    dialect = dialects.named("6.12")
    cases = [respelled("", random_model(Random(seed), dialect), Random(seed), dialect) for seed in range(40)]
    for construct in ("$(shell,", ":=", "_VERSION)", "source ", "\thelp\n", "\\\n"):
        assert any(construct in case.text for case in cases), construct


def test_generated_models_show_a_macro_that_names_no_option(conf, monkeypatch):
    monkeypatch.setattr(reader, "naming_options", lambda line, _: line)
    monkeypatch.setattr(campaign, "shrunk", lambda found, *_: found)
    jobs = [campaign.Job(seed, Effort(0, 1)) for seed in range(100)]
    assert any(each.disagreement for each in campaign.verdicts(jobs, conf("6.12"), dialects.named("6.12")))


def check_of(text, conf, tmp_path):
    return ModelCheck(Case("model", lines(text)), Oracle(conf("6.12"), tmp_path), dialects.named("6.12"))


def test_an_exclusion_does_not_excuse_the_line_of_another_option(conf, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "naming_options", lambda line, _: line)
    check = check_of(
        EARLY_TRISTATE + "config X; def_bool y; config B; def_bool $(shell,echo X)", conf, tmp_path
    )
    with pytest.raises(Disagreement):
        check.check_file("")


def test_an_exclusion_does_not_excuse_the_formula_of_another_option(conf, tmp_path, monkeypatch):
    monkeypatch.setattr(Encoder, "selected", lambda *_: NO)
    check = check_of(EARLY_TRISTATE + "config X; def_bool y; select B; config B; bool", conf, tmp_path)
    with pytest.raises(Disagreement, match="formula"):
        check.check_row({"MODULES": "y", "X": "y", "B": "n"})


def test_a_row_with_too_many_orders_is_counted(conf, tmp_path, monkeypatch):
    monkeypatch.setattr(model_check, "_MOST_ORDERS", 0)
    check = check_of("config A; def_bool y", conf, tmp_path)
    check.check_row({"A": "n"})
    assert (check.rows, check.excused) == (0, {exclusions.TOO_MANY_ORDERS: 1})


def test_a_crash_leaves_out_only_its_input(conf):
    text = (
        'choice; prompt "c"; config C; bool "c"; config D; bool "d"; endchoice; config E; int; default D if C'
    )
    verdict = verdict_of(lines(text), conf("6.12"), "6.12")
    assert verdict.rows
    assert exclusions.CRASH in dict(verdict.excused)
