"""The solver's classes, held against trying every configuration of small generated models."""

import os
from collections import Counter
from itertools import product
from random import Random

import pytest

from configurator.model import dotconfig
from configurator.model.editing import apply_edits
from configurator.model.evaluator import Configuration
from configurator.model.user_values import UserValues
from configurator.reasoning import propagation
from configurator.reasoning.goals import Goal, keeping
from configurator.reasoning.propagation import Propagator, Verdict
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError
from tests.support.brute_force import can_be_made_by_hand, small_configurations, values_to_try
from tests.support.models import configuration_of

MODELS = int(os.environ.get("MODELS", 100))


def valid_configurations(model):
    """Whatever some .config settles into, with its lines in either order."""
    options = [option for option in model.options.values() if option.is_stored and option.prompts]
    found = {}
    for row in product(*([None, *values_to_try(model, option)] for option in options)):
        lines = [
            (option.name, value) for option, value in zip(options, row, strict=True) if value is not None
        ]
        for ordered in (lines, lines[::-1]) if model.choice_of else (lines,):
            saved = tuple(dotconfig.saved_lines(Configuration(model, UserValues(model, ordered))))
            if saved not in found:
                found[saved] = dotconfig.settled(Configuration(model, UserValues(model, saved)))
    return [each for each in found.values() if dict(dotconfig.saved_lines(each)) == dict(each.user)]


def after_one_edit(base, option):
    edits = [(option.name, value) for value in values_to_try(base.model, option)]
    if option.choice and base.value(option.name) != "n":
        members = base.model.options[option.choice].members
        edits += [(name, "y") for name in members if base.model.options[name].is_logical]
    for edit in edits if base.state(option.name).visibility else ():
        after = apply_edits(base, [edit]).configuration
        if can_be_made_by_hand(base, after, [edit]):
            yield after


def check(verdict, base, option, decisions, everything):
    choice_of = base.model.choice_of
    now = Goal(option.name, base.value(option.name))
    others = [
        goal
        for goal in decisions
        if choice_of.get(goal.option, goal.option) != choice_of.get(now.option, now.option)
    ]

    def can_differ(configurations, kept):
        return any(
            not now.accepts(option, each.value(option.name)) and all(goal.holds(each) for goal in kept)
            for each in configurations
        )

    if can_differ(after_one_edit(base, option), others):
        assert verdict == Verdict("changeable")
    elif can_differ(everything, others):
        assert verdict == Verdict("reachable")
    elif not can_differ(everything, []):
        assert verdict == Verdict("never")
    else:
        assert verdict.prospect == "locked"
        named = [goal for goal in others if goal.option in verdict.decisions]
        assert len(named) == len(verdict.decisions) and not can_differ(everything, named)
        assert all(can_differ(everything, [goal for goal in named if goal != spare]) for spare in named)


@pytest.mark.parametrize("dialect", ["4.11", "6.1", "6.12"])
def test_each_class_is_what_brute_force_finds(dialect):
    seen = Counter()
    for number, (text, start) in enumerate(small_configurations(dialect, MODELS)):
        random = Random(number)
        everything = valid_configurations(start.model)
        options = start.model.stored_options()
        names = [option.name for option in options]
        propagator = Propagator(start.model)  # one for all rounds, as in the interface
        for size in (0, 1, 2, 3):
            base = random.choice(everything)
            decisions = keeping(base, random.sample(names, min(size, len(names))))
            verdicts = list(propagator.verdicts(base, dict(decisions), names, Deadline()))
            assert sorted(name for name, _ in verdicts) == sorted(names)
            for name, verdict in verdicts:
                seen[verdict.prospect] += 1
                try:
                    check(verdict, base, start.model.options[name], decisions, everything)
                except AssertionError as error:
                    error.add_note(f"{name}, deciding {decisions} in {dict(base.user)} of\n{text}")
                    raise
    assert min(seen[prospect] for prospect in ("changeable", "reachable", "locked", "never")) > 10


SIZES = """
    config SIZE
        int "size"
        range 1 1000
    config BIG
        bool "big"
        depends on SIZE > 100
"""


def test_a_number_that_no_kconfig_file_names_can_be_decided():
    propagator = Propagator((base := configuration_of(SIZES, "CONFIG_SIZE=7")).model)
    assert dict(propagator.verdicts(base, {}, ["BIG"], Deadline())) == {"BIG": Verdict("reachable")}
    after = apply_edits(base, [("SIZE", "42")]).configuration
    verdicts = dict(propagator.verdicts(after, {"SIZE": "42"}, ["BIG", "SIZE"], Deadline()))
    assert verdicts == {"BIG": Verdict("locked", ("SIZE",)), "SIZE": Verdict("changeable")}


def test_a_cancelled_question_leaves_the_solver_fit_for_the_next():
    propagator = Propagator((base := configuration_of(SIZES, "CONFIG_SIZE=7")).model)
    deadline = Deadline()
    verdicts = propagator.verdicts(base, {}, ["SIZE", "BIG"], deadline)
    next(verdicts)
    deadline.cancel()
    with pytest.raises(OutOfTimeError):
        next(verdicts)
    assert dict(propagator.verdicts(base, {}, ["BIG"], Deadline())) == {"BIG": Verdict("reachable")}


def test_beginning_the_formula_again_changes_no_answer(monkeypatch):
    monkeypatch.setattr(propagation, "_SPARE_CLAUSES", 0)
    propagator = Propagator((base := configuration_of(SIZES, "CONFIG_SIZE=7")).model)
    for _ in range(3):
        verdicts = dict(propagator.verdicts(base, {"SIZE": "7"}, ["BIG"], Deadline()))
        assert verdicts == {"BIG": Verdict("locked", ("SIZE",))}
