"""The trace against the evaluator, on generated models, and its words on small ones."""

import json
from random import Random

import pytest

from configurator.difftest.generator import random_model
from configurator.difftest.table import Table
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.model import dotconfig
from configurator.model.building import builder
from configurator.model.editing import apply_edits
from configurator.model.evaluator import Configuration
from configurator.model.values import Y
from configurator.reasoning.explain.trace import trace
from configurator.render.styles import as_plain_text
from configurator.render.traces import trace_text
from configurator.render.wording import word_trace
from tests.support.models import configuration_of

KCONFIG = """\
config MODULES
	bool "modules"
	default y
	modules
config DEP
	tristate "dep"
config SELECTOR
	tristate "selector"
	select A
config IMPLIER
	tristate "implier"
	imply A
config A
	tristate "a"
	depends on DEP
	default m if !MODULES
	default y if IMPLIER = m
config N
	int "n"
	range 1 8
	default 4
"""


def generated(dialect, count):
    for seed in range(count):
        random = Random(seed)
        source = random_model(random, dialects.named(dialect))
        try:
            model = builder.from_text(source, dialects.named(dialect))
        except ConfiguratorError:
            continue
        for _ in range(3):
            yield source, dotconfig.load(Table(model).untidy_file(random), model)


@pytest.mark.parametrize("dialect", ["4.11", "6.1", "6.12", "7.0"])
def test_the_trace_arrives_at_the_evaluators_value(dialect):
    deciders = set()
    for source, configuration in generated(dialect, 200):
        model = configuration.model
        for name, option in model.options.items():
            *steps, result = (found := trace(configuration, name)).steps
            assert all(1 <= at.line <= source.count("\n") for at in found.deciding_lines)
            assert found.deciding_lines
            if model.cycles or not steps:
                continue
            state = Configuration(model, configuration.user).state(name)
            (deciding,) = (step for step in steps if step.decides)
            deciders.add(deciding.rule)
            later = [step.so_far for step in steps[steps.index(deciding) :] if step.so_far is not None]
            assert {*later, result.gives} == {state.chosen or state.value}, (source, name)
            if not option.choice and any(
                word_trace(configuration, step.remarks).startswith(("ignored", "dropped")) for step in steps
            ):
                assert apply_edits(configuration, [(name, None)]).configuration.value(name) == state.value
            if deciding.rule == "select":
                assert apply_edits(configuration, [(name, "n")]).configuration.value(name) != "n"
    assert deciders == {"user value", "default", "imply", "select", "range", "choice"}


def test_a_change_to_a_rule_of_the_evaluator_shows_in_the_trace(monkeypatch):
    monkeypatch.setattr(Configuration, "selected", lambda self, option: Y)
    base = configuration_of(KCONFIG)
    found = trace(Configuration(base.model, base.user), "A")
    assert [(step.rule, step.so_far) for step in found.steps if step.decides] == [("select", "y")]


@pytest.mark.parametrize(
    ("dialect", "lines", "name", "rule", "lit", "words"),
    [
        ("6.12", "A=y", "A", "default", {15, 16, 17}, "hidden: depends on DEP [=n]"),
        ("6.12", "DEP=m A=y", "A", "user value", {14, 15}, "capped at m"),
        ("6.12", "DEP=y MODULES=n", "A", "default", {1, 16}, "m becomes y, as MODULES is n"),
        ("6.12", "DEP=y IMPLIER=y", "A", "imply", {12}, "by IMPLIER, which raises the default"),
        ("6.12", "DEP=m IMPLIER=y", "A", "imply", {12, 15}, "but its dependencies are m"),
        ("4.11", "DEP=y IMPLIER=y A=m", "A", "imply", {12}, "rules out m"),
        ("6.12", "SELECTOR=m", "A", "select", {9, 15}, "unmet dependencies"),
        ("6.12", "N=9", "N", "range", {20}, "9 is outside, so it is clamped"),
        ("6.1", "N=9", "N", "default", {20, 21}, "dropped: it is out of range"),
    ],
)
def test_the_rule_and_the_lines_that_decide(dialect, lines, name, rule, lit, words):
    kconfig = KCONFIG.replace("\tmodules", "\toption modules") if dialect == "4.11" else KCONFIG
    configuration = configuration_of(kconfig, "".join(f"CONFIG_{line}\n" for line in lines.split()), dialect)
    found = trace(configuration, name)
    assert [step.rule for step in found.steps if step.decides] == [rule]
    assert {at.line for at in found.deciding_lines} == lit
    assert words in as_plain_text(trace_text(configuration.model, found))


def test_why_shows_the_trace_only_when_asked(configurator, tmp_path):
    (tmp_path / "Kconfig").write_text(KCONFIG)
    (tmp_path / ".config").write_text("CONFIG_SELECTOR=m\n")
    assert "trace" not in json.loads(configurator("why", "A", "--json", cwd=tmp_path).stdout)
    assert "› select      m  by SELECTOR" in configurator("why", "a", "--trace", cwd=tmp_path).stdout
    steps = json.loads(configurator("why", "A", "--trace", "--json", cwd=tmp_path).stdout)["trace"]
    assert [(step["rule"], step["gives"]) for step in steps] == [
        ("visibility", "n"),
        ("user value", None),
        ("default", None),
        ("imply", None),
        ("select", "m"),
        ("result", "m"),
    ]
    assert steps[4]["lines"][0] == {
        "file": "Kconfig",
        "line": 9,
        "text": "SELECTOR [=m] selects it",
        "holds": "m",
        "decides": True,
    }
