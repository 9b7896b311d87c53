"""Applying fragments, and accounting for every value in them that does not land."""

from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from configurator.model import dotconfig
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.inputs import Edits
from configurator.model.evaluator import Configuration
from configurator.reasoning.fix.fixes import Fix, FixAnswer, fixes_keeping, search_fixes
from configurator.reasoning.fix.impossibility import Impossibility, analyse, disputed_option
from configurator.reasoning.goals import Goal, named_values
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError, Solver

_MOST_ANALYSED = 8


@dataclass(frozen=True)
class Merge:
    configuration: Configuration
    requests: list[Goal]  # of two lines for one option, the later
    missed: list[Goal]


class LeftOut(NamedTuple):
    conflict: list[Goal]  # the others that it cannot be had with; none if it is impossible by itself
    over: str | None = None  # the option that they need different values of
    impossibility: Impossibility | None = None


@dataclass(frozen=True)
class JointFix:
    answer: FixAnswer
    left_out: dict[Goal, LeftOut] = field(default_factory=dict)

    @property
    def fix(self) -> Fix | None:
        return self.answer.best


def merge(base: Configuration, values: Mapping[str, str | None]) -> Merge:
    """As merge_config.sh: each line replaces the option's earlier ones, and conf has the last word."""
    merged = dotconfig.without_former_names(base).with_edits(values.items())
    return judged(merged, [Goal(name, value) for name, value in values.items() if value is not None])


def judged(configuration: Configuration, requests: list[Goal]) -> Merge:
    lasting = dotconfig.once_saved(configuration, (goal.option for goal in requests))
    return Merge(configuration, requests, [goal for goal in requests if not goal.holds(lasting)])


def joint_fix(merged: Merge, deadline: Deadline, editable: Container[str] | None = None) -> JointFix:
    """Find one fix for all missed requests that can be had without losing any that landed.

    A fragment can be a whole .config. So what landed is closed to edits, and joins the goals only once
    a fix breaks it all the same.
    """
    base, model = merged.configuration, merged.configuration.model
    missed = set(merged.missed)
    # A request for y that reached m has partly landed, and no fix may turn it off.
    partly = (Goal(name, None) for name, value in merged.missed if value in ("y", "m") and base.level(name))
    landed = [*(goal for goal in merged.requests if goal not in missed), *partly]
    closed = {name for name in model.types if editable is not None and name not in editable}
    exact = {goal.option for goal in landed if goal.value is not None}
    inputs = Edits(base, named_values(model, merged.requests), lambda name: name not in closed)
    encoder = Encoder(model, inputs, base.toolchain)
    solver = Solver(encoder.circuit)
    conflicts: dict[Goal, list[Goal]] = {}

    def search(guarded: list[Goal]) -> FixAnswer:
        nearby = set(model.upstream(*(goal.option for goal in (*missed, *guarded))))
        taken = {goal.literal(encoder): goal for goal in landed if goal.option in nearby}
        conflicts.clear()
        # Later lines have the say, as they do in merging.
        for goal in reversed(merged.missed):
            literal = goal.literal(encoder)
            if solver.satisfiable([*taken, literal], deadline):
                taken[literal] = goal
            else:
                core = solver.minimal_core([*taken, literal], deadline)
                conflicts[goal] = [taken[each] for each in core if each != literal]
        goals = [*guarded, *(goal for goal in reversed(merged.missed) if goal not in conflicts)]
        answer = search_fixes(base, goals, 1, deadline, closed | exact)
        # A line that landed by luck, against its own user value, may need an edit to stay.
        return search_fixes(base, goals, 1, deadline, closed) if answer.status == "impossible" else answer

    try:
        *_, answer = fixes_keeping(landed, search)
    except OutOfTimeError:
        return JointFix(FixAnswer("undecided", merged.missed, best_proved=False))
    left_out = {goal: LeftOut(others) for goal, others in conflicts.items()}
    with suppress(OutOfTimeError):
        for goal, others in list(conflicts.items())[: _MOST_ANALYSED if editable is None else 0]:
            why = None if others else analyse(base, [goal], deadline)
            left_out[goal] = LeftOut(others, disputed_option(model, [*others, goal], deadline), why)
    return JointFix(
        replace(answer, status="impossible") if conflicts and answer.status == "satisfied" else answer,
        left_out,
    )
