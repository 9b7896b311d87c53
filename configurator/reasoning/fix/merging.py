"""Applying fragments, and accounting for every value in them that does not land."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from configurator.model.cnf.inputs import valid_configurations
from configurator.model.evaluator import Configuration
from configurator.reasoning.fix.fixes import FixAnswer, fixes_keeping, search_fixes
from configurator.reasoning.goals import Goal, named_values
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError, Solver


@dataclass(frozen=True)
class Merge:
    configuration: Configuration
    requests: list[Goal]  # of two lines for one option, the later
    missed: list[Goal]


@dataclass(frozen=True)
class JointFix:
    answer: FixAnswer
    # The requests that it leaves out, each with the others that it conflicts with: none if it is impossible.
    left_out: dict[Goal, list[Goal]] = field(default_factory=dict)


def merge(base: Configuration, lines: Sequence[tuple[str, str]]) -> Merge:
    """As merge_config.sh: each line replaces the option's earlier ones, and conf has the last word."""
    merged = base.with_edits(lines)
    requests = [Goal(name, value) for name, value in dict(lines).items()]
    return Merge(merged, requests, [goal for goal in requests if not goal.holds(merged)])


def joint_fix(merged: Merge, deadline: Deadline) -> JointFix:
    """One fix for all missed requests that can be had without losing any that landed.

    A fragment can be a whole .config. So what landed is closed to edits, and joins the goals only once
    a fix breaks it all the same.
    """
    base = merged.configuration
    missed = set(merged.missed)
    landed = [goal for goal in merged.requests if goal not in missed]
    encoder = valid_configurations(base.model, named_values(base.model, merged.requests))
    solver = Solver(encoder.circuit)
    left_out: dict[Goal, list[Goal]] = {}

    def search(guarded: list[Goal]) -> FixAnswer:
        nearby = set(base.model.upstream(*(goal.option for goal in (*missed, *guarded))))
        taken = {goal.literal(encoder): goal for goal in landed if goal.option in nearby}
        left_out.clear()
        # Later lines have the say, as they do in merging.
        for goal in reversed(merged.missed):
            literal = goal.literal(encoder)
            if solver.satisfiable([*taken, literal], deadline):
                taken[literal] = goal
            else:
                core = solver.minimal_core([*taken, literal], deadline)
                left_out[goal] = [taken[each] for each in core if each != literal]
        goals = [*guarded, *(goal for goal in reversed(merged.missed) if goal not in left_out)]
        return search_fixes(base, goals, 1, deadline, frozen={goal.option for goal in landed})

    try:
        *_, answer = fixes_keeping(landed, search)
    except OutOfTimeError:
        return JointFix(FixAnswer("undecided", merged.missed, best_proved=False))
    return JointFix(answer, left_out)
