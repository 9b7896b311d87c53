"""Applying fragments, and accounting for every value in them that does not land."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from configurator.model.configuration import Configuration
from configurator.model.inputs import valid_configurations
from configurator.reasoning.fixes import FixAnswer, search_fixes
from configurator.reasoning.goals import Goal, named_values
from configurator.reasoning.solver import Deadline, OutOfTimeError, Solver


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
    merged = Configuration(base.model, base.user.edited(lines), base.toolchain)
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
    frozen = {goal.option for goal in landed}
    upstream = set(base.model.upstream(*(goal.option for goal in missed)))
    nearby = [goal for goal in landed if goal.option in upstream]
    guarded: list[Goal] = []
    encoder = valid_configurations(base.model, named_values(base.model, merged.requests))
    solver = Solver(encoder.circuit)
    try:
        while True:
            taken = {goal.literal(encoder): goal for goal in (*nearby, *guarded)}
            goals, left_out = list(guarded), {}
            # Later lines have the say, as they do in merging.
            for goal in reversed(merged.missed):
                literal = goal.literal(encoder)
                if solver.satisfiable([*taken, literal], deadline):
                    taken[literal] = goal
                    goals.append(goal)
                else:
                    core = solver.minimal_core([*taken, literal], deadline)
                    left_out[goal] = [taken[each] for each in core if each != literal]
            answer = search_fixes(base, goals, 1, deadline, frozen)
            broken = [goal for fix in answer.fixes for goal in landed if not goal.holds(fix.configuration)]
            if not broken:
                return JointFix(answer, left_out)
            guarded += broken
            upstream = set(base.model.upstream(*(goal.option for goal in broken)))
            nearby += [goal for goal in landed if goal.option in upstream]
    except OutOfTimeError:
        return JointFix(FixAnswer("undecided", merged.missed, best_proved=False))
