"""Following each change back to the one at its root, so that hundreds can be told as a few."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from configurator.language.expressions import And, Compare, Expr, Not, Or, Probe, atoms, conjuncts
from configurator.model.editing import Change
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.values import LEVELS, M, N, Y
from configurator.reasoning.compare.changes import Comparison
from configurator.reasoning.explain.reasons import Reason, requirement

_FEW_SELECTORS = 3  # a helper with more is off for no one reason


class Blame(NamedTuple):
    on: str | Probe
    unmet: Reason | None = None  # the condition that fails because of it, if one does


class Roots:
    def __init__(
        self, after: Configuration, earlier: Callable[[str], str | None], edited: Iterable[str] = ()
    ) -> None:
        """`earlier` gives the value that an option had or should have, or None if that is not known."""
        self._after = after
        self._model = after.model
        self._earlier = earlier
        self._blames: dict[str, Blame | None] = dict.fromkeys(edited)

    def chain(self, name: str) -> list[str | Probe]:
        """List an option, what changed it, what changed that, and so on."""
        chain: dict[str | Probe, None] = {name: None}
        link: str | Probe = name
        while isinstance(link, str) and (blame := self.blame(link)) and blame.on not in chain:
            chain[link := blame.on] = None
        return list(chain)

    def blame(self, name: str) -> Blame | None:
        if name not in self._blames:
            self._blames[name] = (
                None if self._is_root(name) else min(self._suspects(name), key=self._innocence, default=None)
            )
        return self._blames[name]

    def differs(self, name: str) -> bool:
        return self._model.type_of(name) != "unknown" and self._earlier(name) not in (
            None,
            self._after.value(name),
        )

    def _is_root(self, name: str) -> bool:
        if self._model.type_of(name) == "unknown":
            return True
        if self._earlier(name) is None:
            return self._after.state(name).visibility != N and not self._after.selected(
                self._model.options[name]
            )
        return not self.differs(name)

    def _innocence(self, blame: Blame) -> int:
        """What is known to have changed is the likeliest cause, and what is known not to the least likely."""
        if isinstance(blame.on, Probe):
            return 2
        if self.differs(blame.on):
            return 0
        if self._model.type_of(blame.on) == "unknown":
            return 5
        return 4 if self._earlier(blame.on) is not None else 1 if self._model.options[blame.on].prompts else 3

    def _suspects(self, name: str) -> Iterator[Blame]:
        after, option, earlier = self._after, self._model.options[name], self._earlier(name)
        level = after.level(name)
        too_high = level == Y if earlier is None else level > LEVELS.get(earlier, Y)
        needed = Y if option.type == "tristate" and (earlier == "y" or level == M) else M
        if not too_high:
            yield from self.unmet_conditions(option, needed)
        if too_high or after.dependencies(option) >= needed:
            pushers = (*option.selected_by, *option.implied_by)
            yield from (
                Blame(each.by)
                for each in pushers
                if (
                    after.strength(each)
                    if too_high
                    else len(pushers) <= _FEW_SELECTORS and not option.prompts
                )
                or self.differs(each.by)
            )
            if after.state(name).visibility == N or option.is_number:
                yield from self._default_inputs(option, too_high)
        if option.choice and after.state(name).visibility == Y:
            members = self._model.options[option.choice].members
            yield from (
                Blame(each)
                for each in members
                if each != name and "y" in (after.value(each), self._earlier(each))
            )
        if too_high or after.dependencies(option) >= needed:
            # The conditions of a select do not matter while its option stays off.
            idle = {
                atom
                for each in (*option.selected_by, *option.implied_by)
                if not after.level(each.by)
                for condition in each.conditions
                for atom in atoms(condition.expr)
            }
            yield from (
                Blame(each) for each in self._model.reads[name] if self.differs(each) and each not in idle
            )

    def unmet_conditions(self, option: Option, needed: int) -> Iterator[Blame]:
        lines = option.prompts or option.definitions
        if all(self._after.all_of(each.conditions) < needed for each in lines):
            for condition in (condition for each in lines for condition in each.conditions):
                for part in conjuncts(condition.expr):
                    unmet = requirement(option, condition, [part])
                    yield from (Blame(atom, unmet) for atom in self._holding_back(part, needed))

    def _default_inputs(self, option: Option, too_high: bool) -> Iterator[Blame]:
        conditions = (each.expr for each in option.own_conditions() if each.origin == "inline if")
        for expr in (*(value for value, _ in option.own_values()), *conditions):
            found = (
                self._holding_back(Not(expr) if too_high else expr, Y) if option.is_logical else atoms(expr)
            )
            yield from (
                Blame(atom)
                for atom in found
                if isinstance(atom, Probe) or (isinstance(atom, str) and atom in self._model.types)
            )

    def _holding_back(self, expr: Expr, level: int, negated: bool = False) -> Iterator[str | Probe]:
        """Find the options and probes that keep an expression below a level."""
        own = self._after.level(expr)
        if (Y - own if negated else own) >= level:
            return
        if isinstance(expr, And | Or):
            for operand in expr.operands:
                yield from self._holding_back(operand, level, negated)
        elif isinstance(expr, Not):
            yield from self._holding_back(expr.operand, level, not negated)
        else:
            is_test = isinstance(expr, Compare)
            for atom in atoms(expr):
                if isinstance(atom, Probe) or (
                    isinstance(atom, str) and (atom in self._model.types or not is_test)
                ):
                    yield atom


class Branch(NamedTuple):
    """A lost option, and those that are lost because it is."""

    top: Change
    unmet: Reason | None
    below: list[Change]


def branches(comparison: Comparison, losses: Iterable[Change]) -> list[Branch]:
    """Group the losses that some edits cause, the largest group first."""
    roots = Roots(comparison.after, comparison.before.value, (edit.option for edit in comparison.edits))
    lost = {change.option: change for change in losses}
    found: dict[str, list[Change]] = {}
    for name, change in lost.items():
        top = [link for link in roots.chain(name) if isinstance(link, str) and link in lost][-1]
        found.setdefault(top, []).extend([change] * (top != name))
    groups = [Branch(lost[top], _newly_unmet(comparison, roots, top), below) for top, below in found.items()]
    return sorted(groups, key=lambda each: -len(each.below))


def _newly_unmet(comparison: Comparison, roots: Roots, name: str) -> Reason | None:
    """A condition that failed before too is no news: a select or another definition made up for it."""
    blame = roots.blame(name)
    if not (blame and blame.unmet):
        return None
    others = roots.unmet_conditions(comparison.after.model.options[name], M)
    unmet = (each.unmet for each in (blame, *others))
    return next((each for each in unmet if each and each.expr and comparison.before.level(each.expr)), None)
