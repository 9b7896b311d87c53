"""How much a fix disturbs: the cost that fixes are ranked by. docs/answers.md says why it is so."""

from collections.abc import Iterable, Iterator, Sequence

from configurator.language.expressions import conjuncts, words
from configurator.model.cnf.domains import is_placeholder
from configurator.model.editing import Outcome
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, reachable
from configurator.model.values import LEVELS, magnitude
from configurator.reasoning.goals import Goal

INDIRECT = 3
EDIT = 10
UNRELATED = 25
DEMOTION = 30
LOSS = 100
UNRELATED_WITH_ITS_DEFAULTS = 30 * LOSS
SWEEPING = 10**7
UNMET = 10**8

_MOST_FOR_DETAIL = 9


def is_sweeping(model: Model, name: str) -> bool:
    return name == model.modules or name in model.project.sweeping


class Harm:
    def __init__(self, base: Configuration, goals: Sequence[Goal]) -> None:
        self._base = base
        self._model = base.model
        self._wanted = {goal.option for goal in goals}
        self._related = dependencies_of(base.model, self._wanted)
        self._direct = self._related
        if base.model.project.follows_defaults:
            self._direct = _needs_and_their_selectors(base.model, self._wanted)
            self._related = self._related | self._direct

    def total(self, edits: Iterable[tuple[str, str]], outcome: Outcome) -> int:
        return (
            sum(self.of_edit(name, value) for name, value in edits)
            + sum(self.of_value(change.option, change.new) for change in outcome.changes)
            + UNMET * len(outcome.newly_unmet)
        )

    def of_edit(self, name: str, value: str) -> int:
        option = self._model.options[name]
        old = self._base.value(name)
        if option.is_number:
            distance = abs(magnitude(value, option.type) - magnitude(old, option.type))
            return EDIT + min(int(distance).bit_length(), _MOST_FOR_DETAIL)
        if not option.is_logical:
            return EDIT + is_placeholder(value) + (" " in value)
        # Of two switches that do the job, the one that fewer options read is the less surprising.
        reach = min(len(self._model.readers[name]).bit_length() // 4, 2)
        cost = EDIT + reach + (option.type == "tristate" and value == "y")
        if name not in self._related and LEVELS[value] > LEVELS[old]:
            # It is wanted only for what it selects. The less else that is, the better.
            unrelated = UNRELATED_WITH_ITS_DEFAULTS if self._model.project.follows_defaults else UNRELATED
            cost += unrelated + self._selected_with(name)
        elif name not in self._direct and LEVELS[value] > LEVELS[old]:
            cost += INDIRECT
        return cost

    def _selected_with(self, name: str) -> int:
        """Count, up to a few, the options that its selects lead to and that no line has on."""
        found, lines = [name], self._base.user
        for each in found:
            for select in self._model.options[each].selects:
                target = select.target
                if self._model.is_logical(target) and target not in found and lines.get(target, "n") == "n":
                    found.append(target)
                    if len(found) > _MOST_FOR_DETAIL:
                        return _MOST_FOR_DETAIL
        return len(found) - 1

    def of_value(self, name: str, value: str) -> int:
        """The harm of an option ending up with this value, by edit or by effect."""
        option = self._model.options[name]
        if name in self._wanted or not option.is_logical or not option.is_stored:
            return 0
        old = self._base.value(name)
        if value != old and is_sweeping(self._model, name):
            return SWEEPING
        if not option.prompts or LEVELS[value] >= LEVELS[old]:
            return 0
        return LOSS if value == "n" else DEMOTION


def dependencies_of(model: Model, names: Iterable[str]) -> set[str]:
    """These options and all that they depend on by any means but `select` and `imply`."""

    def read_by(name: str) -> Iterator[str]:
        option = model.options[name]
        exprs = [*(each.expr for each in option.own_conditions()), *(expr for expr, _ in option.own_values())]
        exprs += model.options[option.choice].members if option.choice else ()
        return (word for expr in exprs for word in words(expr) if word in model.types)

    return reachable(names, read_by)


def _needs_and_their_selectors(model: Model, names: Iterable[str]) -> set[str]:
    """What these options cannot do without. Any of that with no prompt is meant to be selected."""

    def needs(name: str) -> Iterator[str]:
        conditions = (each for line in model.options[name].definitions for each in line.conditions)
        parts = (part for each in conditions for part in conjuncts(each.expr))
        return (part for part in parts if isinstance(part, str) and part in model.types)

    needed = reachable(names, needs)
    helpers = (model.options[name] for name in needed if not model.options[name].prompts)
    return needed.union(select.by for each in helpers for select in each.selected_by)
