"""Fixes as the interface offers them: those that respect the user's decisions first."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from configurator.model.configuration import Configuration, Edit
from configurator.reasoning.fixes import Fix, FixAnswer, find_fixes, search_fixes
from configurator.reasoning.goals import Goal
from configurator.reasoning.reasons import Surroundings
from configurator.reasoning.solver import Deadline, OutOfTimeError

_FIXES_SOUGHT = 3
_MOST_OFFERED = 5
_SECONDS_FOR_ANOTHER = 4


class Proposal(NamedTuple):
    fix: Fix
    overruled: list[Goal]  # the decisions that it would undo

    @property
    def edits(self) -> list[Edit]:
        return [(edit.option, edit.new) for edit in self.fix.edits]


class Offer(NamedTuple):
    answer: FixAnswer  # to the goals alone, whatever was decided
    proposals: list[Proposal]
    final: bool


def offers(
    base: Configuration,
    decisions: Mapping[str, str],
    goals: Sequence[Goal],
    deadline: Deadline,
    surroundings: Surroundings,
) -> Iterator[Offer]:
    """The best fix as soon as it is known, and then again with its alternatives."""
    choice_of = base.model.choice_of
    revised = {choice_of.get(goal.option, goal.option) for goal in goals}
    standing = [
        Goal(name, value) for name, value in decisions.items() if choice_of.get(name, name) not in revised
    ]

    def proposed(answer: FixAnswer) -> list[Proposal]:
        return [
            Proposal(fix, [decision for decision in standing if not decision.holds(fix.configuration)])
            for fix in answer.fixes
        ]

    answer = find_fixes(base, goals, 1, deadline, surroundings)
    found = proposed(answer)
    # Decisions join the goals only once a fix has gone against them, which keeps the formula small.
    latest, kept = found, list(goals)
    while latest and latest[0].overruled:
        kept += latest[0].overruled
        keeping = _briefly(base, kept, 1, deadline)
        latest = proposed(keeping)
        answer = replace(answer, best_proved=answer.best_proved and keeping.best_proved)
    found = latest + found
    if found:
        yield Offer(answer, _ranked(found), final=False)
        found += proposed(_briefly(base, kept if latest else goals, _FIXES_SOUGHT, deadline))
    yield Offer(answer, _ranked(found), final=True)


def _briefly(base: Configuration, goals: Sequence[Goal], count: int, deadline: Deadline) -> FixAnswer:
    """With one fix in hand, another is not worth a long wait."""
    try:
        with Deadline(_SECONDS_FOR_ANOTHER) as brief, deadline.interrupting(brief.cancel):
            return search_fixes(base, goals, count, brief)
    except OutOfTimeError:
        return FixAnswer("undecided", goals, best_proved=False)


def _ranked(proposals: list[Proposal]) -> list[Proposal]:
    distinct = {frozenset(proposal.edits): proposal for proposal in proposals}
    return sorted(
        distinct.values(), key=lambda each: (bool(each.fix.sweeping or each.fix.unmet), bool(each.overruled))
    )[:_MOST_OFFERED]
