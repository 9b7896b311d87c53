"""How much a fix disturbs: the cost that fixes are ranked by. docs/answers.md says why it is so."""

from collections.abc import Iterable, Iterator, Sequence

from configurator.language.expressions import Expr, words
from configurator.model.configuration import Change, Configuration, Outcome
from configurator.model.domains import is_placeholder
from configurator.model.model import Model, Option
from configurator.model.values import LEVELS, magnitude
from configurator.reasoning.goals import Goal
from configurator.reasoning.reasons import own_conditions

EDIT = 10
UNRELATED = 25
DEMOTION = 30
LOSS = 100
SWEEPING = 10**7
UNMET = 10**8

# Besides the modules option, Linux has these switches for building another kind of kernel altogether.
_SWEEPING_NAMES = ("64BIT", "COMPILE_TEST")
_MOST_FOR_DETAIL = 9


def is_sweeping(model: Model, name: str) -> bool:
    return name == model.modules or name in _SWEEPING_NAMES


def is_loss(model: Model, change: Change) -> bool:
    """Whether an option that a person could have chosen is turned off."""
    option = model.options[change.option]
    return option.is_logical and change.new == "n" and change.old != "n" and bool(option.prompts)


def losses_first(model: Model, changes: Iterable[Change]) -> list[Change]:
    """Lost, lowered, helpers turned off, and then the rest; each in menu order."""

    def order(change: Change) -> tuple[bool, bool, bool, int]:
        option = model.options[change.option]
        lowered = option.is_logical and LEVELS[change.new] < LEVELS[change.old]
        return not is_loss(model, change), not lowered, not option.prompts, option.definitions[0].entry

    return sorted(changes, key=order)


class Harm:
    def __init__(self, base: Configuration, goals: Sequence[Goal]) -> None:
        self._base = base
        self._model = base.model
        self._wanted = {goal.option for goal in goals}
        self._related = _dependencies(base.model, self._wanted)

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
            return EDIT + min(distance.bit_length(), _MOST_FOR_DETAIL)
        if not option.is_logical:
            return EDIT + is_placeholder(value) + (" " in value)
        # Of two switches that do the job, the one that fewer options read is the less surprising.
        reach = min(len(self._model.readers[name]).bit_length() // 4, 2)
        cost = EDIT + reach + (option.type == "tristate" and value == "y")
        if name not in self._related and LEVELS[value] > LEVELS[old]:
            # It is wanted only for what it selects. The less else that is, the better.
            cost += UNRELATED + min(len(option.selects), _MOST_FOR_DETAIL)
        return cost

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


def _dependencies(model: Model, names: Iterable[str]) -> set[str]:
    """These options and all that they depend on by any means but `select` and `imply`."""
    found = set(names)
    pending = list(found)
    while pending:
        for expr in _own_expressions(model, model.options[pending.pop()]):
            unseen = [name for name in words(expr) if name not in found and name in model.types]
            found.update(unseen)
            pending += unseen
    return found


def _own_expressions(model: Model, option: Option) -> Iterator[Expr]:
    yield from (condition.expr for condition in own_conditions(option))
    yield from (default.value for default in option.defaults)
    yield from (bound for limits in option.ranges for bound in (limits.low, limits.high))
    if option.choice:
        yield from model.options[option.choice].members
