"""What it would take to change each of some options, in a word or two, for a screenful at a time.

A search for each row would take many seconds, so most rows are priced without one: a selected option by
counting, one behind a sweeping switch by propagation, one that only needs a few others on by turning
them on, and one that is hidden like an earlier row by trying that row's fix.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from configurator.language.expressions import Expr, Or, conjuncts
from configurator.model.cnf.domains import Domains
from configurator.model.editing import apply_edits, assignable
from configurator.model.evaluator import Configuration
from configurator.model.model import Option, reachable
from configurator.model.values import N, is_valid
from configurator.reasoning.compare.changes import is_loss
from configurator.reasoning.fix import harm
from configurator.reasoning.fix.fixes import Fix, FixAnswer, fixes_keeping, search_fixes
from configurator.reasoning.goals import Goal, unrelated
from configurator.reasoning.propagation import Propagator
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError

_SECONDS_FOR_A_ROW = 2
_VALUES_TRIED = 3
_FEW_EDITS = 4  # fewer than this many could do only by way of a select, which costs more
_OPENINGS_KEPT = 8  # each holds a whole configuration


class Price(NamedTuple):
    """The worst thing about the gentlest way to change an option.

    edits: it takes `amount` of them, its own included, and turns nothing off.
    losses: it turns off `amount` options that have prompts.
    sweeping: it takes one of `switches`, which make another kind of product.
    held: `amount` options select it.
    unknown: other options must change, and no sound way was found in the time.
    """

    kind: Literal["edits", "losses", "sweeping", "held", "unknown"]
    amount: int = 0
    switches: tuple[Goal, ...] = ()


_Obstacle = frozenset[frozenset[Expr]]  # conditions that all must hold, each with its alternatives


class _Opening(NamedTuple):
    """A fix without its last edit, which may show other rows too."""

    configuration: Configuration
    edits: int
    losses: int


class Pricer:
    """For one configuration and its decisions. Use it from the thread that uses the propagator."""

    def __init__(self, base: Configuration, decisions: Mapping[str, str], propagator: Propagator) -> None:
        self._base = base
        self._model = base.model
        self._decisions = decisions
        self._propagator = propagator
        self._openings: dict[_Obstacle | None, _Opening] = {}

    def is_for(self, base: Configuration, decisions: Mapping[str, str]) -> bool:
        return base is self._base and decisions is self._decisions

    def prices(self, names: Sequence[str], deadline: Deadline) -> Iterator[tuple[str, Price]]:
        """The quick ones first. The options are those that propagation calls reachable."""
        base = self._base
        pending = {name: self._model.options[name] for name in names}
        for name, option in list(pending.items()):
            if not option.choice and (by := {each.by for each in option.selected_by if base.strength(each)}):
                del pending[name]
                yield name, Price("held", len(by))
        for name, price in self._behind_switches(list(pending), deadline):
            del pending[name]
            yield name, price
        for option in sorted(pending.values(), key=lambda each: (not each.prompts, base.level(each.name))):
            deadline.check()
            quick = self._by_an_earlier_fix(option) or self._by_turning_on(option)
            yield option.name, quick or self._by_search(option, deadline)

    def _behind_switches(self, names: list[str], deadline: Deadline) -> Iterator[tuple[str, Price]]:
        """With the sweeping switches held as if they were decisions, these are the rows that they lock."""
        base = self._base
        switches = {
            name: base.value(name) for name in self._model.types if harm.is_sweeping(self._model, name)
        }
        for name, verdict in self._propagator.verdicts(
            base, {**self._decisions, **switches}, names, deadline
        ):
            if needed := [each for each in verdict.decisions if each in switches]:
                needed.sort(key=base.level)  # turning one on loses less than turning one off
                flipped = (Goal(each, "y" if switches[each] == "n" else "n") for each in needed)
                yield name, Price("sweeping", switches=tuple(flipped))

    def _by_turning_on(self, option: Option) -> Price | None:
        """Turn on, from the top down, each option that this one cannot show without."""
        if not self._obstacle(option):
            return None
        needed = reachable([option.name], self._lacks)
        if len(needed) > _FEW_EDITS:
            return None
        edits, now = 0, self._base
        for name in sorted(needed, key=self._model.rank.__getitem__):
            if name == option.name:
                self._remember(option, _Opening(now, edits, 0))
            if now.level(name) == N:
                if (after := self._turned_on(now, name)) is None:
                    return None
                edits, now = edits + 1, after
        return Price("edits", edits) if now.level(option.name) != N else None

    def _lacks(self, name: str) -> list[str]:
        obstacle = self._obstacle(self._model.options[name]) or ()
        return [way for ways in obstacle if len(ways) == 1 for way in ways if isinstance(way, str)]

    def _turned_on(self, before: Configuration, name: str) -> Configuration | None:
        """None unless one edit does it, and does no harm."""
        option = self._model.options[name]
        values = [each for each in assignable(before, option) if each != "n"] if option.is_logical else []
        if not values or option.is_choice or harm.is_sweeping(self._model, name):
            return None
        after, changes, unmet = apply_edits(before, [(name, values[0])])
        is_harmless = not unmet and not any(is_loss(self._model, each) for each in changes)
        return after if is_harmless and all(goal.holds(after) for goal in self._kept(name)) else None

    def _by_search(self, option: Option, deadline: Deadline) -> Price:
        fix = next(filter(None, (self._fix(goal, deadline) for goal in self._goals(option))), None)
        if fix is None or fix.unmet:
            return Price("unknown")
        if fix.sweeping:
            flipped = (Goal(name, fix.configuration.value(name)) for name in fix.sweeping)
            return Price("sweeping", switches=tuple(flipped)[:1])
        # A fix that leaves the option hidden has gone round by a select, which is no way for another row.
        if self._obstacle(option) and fix.configuration.state(option.name).visibility:
            edits = [(edit.option, edit.new) for edit in fix.edits if edit.option != option.name]
            after, changes, _ = apply_edits(self._base, edits)
            lost = [
                each.option
                for each in changes
                if is_loss(self._model, each) and each.option not in dict(edits)
            ]
            self._remember(option, _Opening(after, len(edits), len(lost)))
        return _price(len(fix.edits), len(fix.losses))

    def _remember(self, option: Option, opening: _Opening) -> None:
        self._openings[self._obstacle(option)] = opening
        if len(self._openings) > _OPENINGS_KEPT:
            del self._openings[next(iter(self._openings))]

    def _goals(self, option: Option) -> Iterator[Goal]:
        """On for what is off, and off for what is on. For a number or string, any other value."""
        base, name = self._base, option.name
        if option.is_logical:
            yield Goal(name, None if base.value(name) == "n" else "n")
            return
        defaults = (base.text(each.value) for each in option.defaults if isinstance(each.value, str))
        values = dict.fromkeys([*defaults, *Domains(self._model, {name: [base.value(name)]}).of(name)])
        goals = (Goal(name, value) for value in values if value and is_valid(option.type, value))
        yield from islice((goal for goal in goals if not goal.holds(base)), _VALUES_TRIED)

    def _fix(self, goal: Goal, deadline: Deadline) -> Fix | None:
        def search(kept: list[Goal]) -> FixAnswer:
            return search_fixes(self._base, [goal, *kept], 1, brief)

        with Deadline(_SECONDS_FOR_A_ROW) as brief, deadline.interrupting(brief.cancel):
            try:
                *_, answer = fixes_keeping(self._kept(goal.option), search)
            except OutOfTimeError:
                return None
        return answer.fixes[0] if answer.fixes else None

    def _kept(self, name: str) -> list[Goal]:
        return unrelated(self._model, (Goal(*each) for each in self._decisions.items()), [name])

    def _obstacle(self, option: Option) -> _Obstacle | None:
        """The conditions that hide an option which is off. Rows with the same ones have the same fix."""
        base = self._base
        if len(option.prompts) != 1 or option.choice or not option.is_logical or base.level(option.name) != N:
            return None
        parts = (part for each in option.prompts[0].conditions for part in conjuncts(each.expr))
        return frozenset(self._ways(part) for part in parts if base.level(part) == N)

    def _ways(self, expr: Expr) -> frozenset[Expr]:
        """The alternatives in a condition, less the names that this tree does not define."""
        ways = expr.operands if isinstance(expr, Or) else (expr,)
        return frozenset(way for way in ways if not isinstance(way, str) or way in self._model.types)

    def _by_an_earlier_fix(self, option: Option) -> Price | None:
        opening = self._openings.get(self._obstacle(option))
        if opening is None:
            return None
        shown, edits, losses = opening
        if shown.level(option.name) != N:
            return _price(edits, losses)
        return _price(edits + 1, losses) if self._turned_on(shown, option.name) else None


def _price(edits: int, losses: int) -> Price:
    return Price("losses", losses) if losses else Price("edits", edits)
