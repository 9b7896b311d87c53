"""The answer to "what must I change to get this?"."""

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from configurator.model import dotconfig
from configurator.model.cnf.domains import is_placeholder
from configurator.model.editing import Change, Outcome
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.reasoning.compare.changes import Comparison, compare
from configurator.reasoning.compare.stoppers import why_unmet
from configurator.reasoning.fix import harm
from configurator.reasoning.fix.fix_search import Candidate, Search
from configurator.reasoning.fix.impossibility import Impossibility, analyse
from configurator.reasoning.goals import Goal, lasts
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError

if TYPE_CHECKING:
    from configurator.kbuild.index import KbuildIndex, ModuleChange

Status = Literal["satisfied", "fixable", "impossible", "undecided"]

_MOST_EXTRA_HARM = 20 * harm.LOSS
_SECONDS_FOR_A_ROUGH_FIX = 1


@dataclass(frozen=True)
class Fix:
    edits: list[Change]  # in an order in which they can be made by hand
    effects: list[Change]  # all other changes, losses first
    losses: list[str]  # options with a prompt that the effects turn off
    sweeping: list[str]  # switches that make it another kind of product
    unmet: list[str]  # options that conf will newly warn about
    to_choose: list[str]  # strings whose new value is only a placeholder
    cost: int
    configuration: Configuration = field(repr=False, compare=False)  # with the fix applied
    base: Configuration = field(repr=False, compare=False)
    modules: "ModuleChange | None" = field(default=None, compare=False)  # see `with_modules`

    @property
    def comparison(self) -> Comparison:
        return Comparison(self.base, self.configuration, self.edits, self.effects)

    @property
    def blank(self) -> list[str]:
        """List the numbers that come into view with no value. In some dialects nothing stands in for it."""
        before, after, model = self.base, self.configuration, self.base.model
        if model.dialect.zero_default or model.dialect.all_written:
            return []
        readers = (name for each in (*self.edits, *self.effects) for name in model.readers[each.option])
        return [
            name
            for name in dict.fromkeys(readers)
            if model.types[name] in ("int", "hex")
            and after.state(name).visibility > before.state(name).visibility
            and not after.value(name)
        ]


@dataclass(frozen=True)
class FixAnswer:
    status: Status
    goals: Sequence[Goal]
    fixes: list[Fix] = field(default_factory=list)  # the least harmful first
    # False if the search stopped early, so that a less harmful fix than the first may exist.
    best_proved: bool = True
    impossibility: Impossibility | None = None
    # When only the toolchain is in the way: what else it takes once the toolchain is right.
    afterwards: "FixAnswer | None" = None
    # When only some of the goals are impossible: the fix for the others.
    rest: "FixAnswer | None" = None

    @property
    def best(self) -> Fix | None:
        return next(iter(self.fixes), None)

    @property
    def is_reachable(self) -> bool:
        return self.status in ("satisfied", "fixable")

    def result(self, base: Configuration) -> Configuration:
        """What the best fix gives, or with none, the configuration as it is."""
        return self.best.configuration if self.best else base


def find_fixes(
    base: Configuration,
    goals: Sequence[Goal],
    count: int = 3,
    deadline: Deadline | None = None,
    early: Callable[[Fix], None] | None = None,
) -> FixAnswer:
    """Up to `count` different fixes, or the reason that there is none. To keep a value, make it a goal.

    For a hard goal, `early` is given a sound fix before the search for the least harmful one.
    """
    deadline = deadline or Deadline()
    base = dotconfig.without_former_names(base)
    answer = search_fixes(base, goals, count, deadline, early=early)
    if answer.status != "impossible" or answer.impossibility:
        return answer
    try:
        impossibility = analyse(base, goals, deadline)
    except OutOfTimeError:
        return answer
    afterwards = rest = None
    needs = impossibility.needs
    for toolchain in (
        {need.probe: need.newest for need in needs},
        {need.probe: need.wanted for need in needs},
    ):
        if toolchain and (afterwards is None or afterwards.status == "impossible"):
            afterwards = search_fixes(Configuration(base.model, base.user, toolchain), goals, 1, deadline)
    others = [goal for goal in goals if goal not in impossibility.goals]
    if not all(goal.holds(base) for goal in others):
        rest = find_fixes(base, others, 1, deadline)
    return FixAnswer("impossible", goals, impossibility=impossibility, afterwards=afterwards, rest=rest)


def search_fixes(
    base: Configuration,
    goals: Sequence[Goal],
    count: int,
    deadline: Deadline,
    frozen: Container[str] = (),
    early: Callable[[Fix], None] | None = None,
) -> FixAnswer:
    """As `find_fixes`, but "impossible" comes without its reason."""
    if lasts(base, goals):
        return FixAnswer("satisfied", goals)
    found: list[Candidate] = []
    try:
        search = Search(base, goals, deadline, frozen)
    except OutOfTimeError:
        return FixAnswer("undecided", goals, best_proved=False)
    rough = None
    try:
        rough = search.rough_fix(deadline) if early and search.is_hard else None
        if early and rough and not (rough.unmet and base.model.project.warnings_are_fatal):
            early(_fix(base, goals, rough, search.outcome_of(rough)))
        while len(found) < count and (candidate := search.next_fix(below=_worth_showing(found))):
            found.append(candidate)
            if _is_direct(base.model, goals, candidate):
                break  # nobody wants another way to do what can simply be done
        proved = search.proved
    except OutOfTimeError:
        proved = bool(found) and search.proved
        if not found and (best := search.best() or rough or _last_try(search, deadline)):
            found.append(best)
        if not found:
            return FixAnswer("undecided", goals, best_proved=False)
    # The first stays first, so that it does not depend on how many were asked for.
    found[1:] = sorted(found[1:], key=lambda each: (each.cost, each.changes, _menu_positions(base, each)))
    fixes = [_fix(base, goals, candidate, search.outcome_of(candidate)) for candidate in found]
    fixes = [
        fix for place, fix in enumerate(fixes) if not any(_is_plainly_worse(fix, it) for it in fixes[:place])
    ]
    if fixes and fixes[0].unmet and base.model.project.warnings_are_fatal:
        # Such a fix is the last resort, so there is no other unless the time ran out.
        why = Impossibility("warning", list(goals), why_unmet(fixes[0].configuration, fixes[0].unmet))
        return (
            FixAnswer("impossible", goals, impossibility=why)
            if proved
            else FixAnswer("undecided", goals, [], False)
        )
    return FixAnswer("fixable" if fixes else "impossible", goals, fixes, proved)


def _last_try(search: Search, missed: Deadline) -> Candidate | None:
    """A sound fix a moment late is worth more than "undecided" on time."""
    with suppress(OutOfTimeError), Deadline(_SECONDS_FOR_A_ROUGH_FIX * missed.has_run_out) as deadline:
        return search.rough_fix(deadline)
    return None


def with_modules(answer: FixAnswer, index: "KbuildIndex | None") -> FixAnswer:
    """Have each fix say which modules it gains and loses."""
    if index is None:
        return answer
    fixes = [fix_with_modules(fix, index) for fix in answer.fixes]
    return replace(answer, fixes=fixes, rest=answer.rest and with_modules(answer.rest, index))


def fix_with_modules(fix: Fix, index: "KbuildIndex") -> Fix:
    changed = (change.option for change in (*fix.edits, *fix.effects))
    return replace(fix, modules=index.module_change(fix.base, fix.configuration, changed))


def fixes_keeping(held: Sequence[Goal], search: Callable[[list[Goal]], FixAnswer]) -> Iterator[FixAnswer]:
    """Search again and again, until the first fix breaks none of the held goals or there is no fix.

    `search` is given only those that a fix has broken so far, which keeps its formula small.
    """
    guarded: list[Goal] = []
    while True:
        yield (answer := search(guarded))
        broken = [goal for fix in answer.fixes[:1] for goal in held if not goal.holds(fix.configuration)]
        if not broken:
            return
        guarded = guarded + broken


def _is_direct(model: Model, goals: Sequence[Goal], candidate: Candidate) -> bool:
    """Whether it edits only the options that the goals name, and loses no other."""
    named = {goal.option for goal in goals}
    read = {each for name in named if model.options[name].is_target for each in model.reads[name]}
    turned_off = sum(value == "n" for name, value in candidate.edits if name not in named)
    return candidate.options <= named | read and candidate.cost < harm.LOSS * (1 + turned_off)


def _worth_showing(found: list[Candidate]) -> int | None:
    """What loses many more options than the best fix, or is a last resort, is no alternative to it."""
    return found[0].cost + _MOST_EXTRA_HARM if found else None


def _is_plainly_worse(fix: Fix, other: Fix) -> bool:
    """Whether it turns off all that the other does and more, and saves no edit."""
    off, others_off = (
        {*each.losses, *(edit.option for edit in each.edits if edit.new == "n")} for each in (fix, other)
    )
    return bool(others_off) and off > others_off and len(fix.edits) >= len(other.edits)


def _menu_positions(base: Configuration, candidate: Candidate) -> list[int]:
    return [base.model.options[name].definitions[0].entry for name, _ in candidate.edits]


def _fix(base: Configuration, goals: Sequence[Goal], candidate: Candidate, outcome: Outcome) -> Fix:
    model = base.model
    wanted = {goal.option for goal in goals}
    edited = (name for name, _ in candidate.edits)
    comparison = compare(base, outcome.configuration, edited, (each.option for each in outcome.changes))
    changed = [change.option for change in outcome.changes if change.option not in wanted]
    return Fix(
        edits=[Change(name, base.value(name), value) for name, value in candidate.edits],
        effects=comparison.effects,
        losses=[name for name in comparison.losses if name not in wanted],
        sweeping=[name for name in changed if harm.is_sweeping(model, name)],
        unmet=outcome.newly_unmet,
        to_choose=[name for name, value in candidate.edits if is_placeholder(value) and name not in wanted],
        cost=candidate.cost,
        configuration=outcome.configuration,
        base=base,
    )
