"""The comparison of two configurations: the edits, and the effects by kind, losses first."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

from configurator.model.editing import Change, outcome_of
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.values import LEVELS

ChangeKind = Literal["turned off", "lowered", "turned on", "changed", "dropped", "internal"]


class Comparison(NamedTuple):
    before: Configuration
    after: Configuration
    edits: list[Change]  # `old` equals `new` in one that only holds a value in place
    effects: list[Change]  # all other changes, losses first

    @property
    def losses(self) -> list[str]:
        return [change.option for change in self.effects if is_loss(self.after.model, change)]


def compare(
    before: Configuration,
    after: Configuration,
    edited: Iterable[str] = (),
    suspects: Iterable[str] | None = None,
) -> Comparison:
    """`suspects` are all the options that can differ, if that is known."""
    edits = {name: Change(name, before.value(name), after.value(name)) for name in edited}
    effects = (each for each in outcome_of(before, after, suspects).changes if each.option not in edits)
    return Comparison(before, after, list(edits.values()), _losses_first(after.model, effects))


def kind_of(after: Configuration, change: Change) -> ChangeKind:
    option = after.model.options[change.option]
    if is_loss(after.model, change):
        return "turned off"
    if change.new == "n" if option.is_logical else not after.state(option.name).written:
        return "dropped"
    if not option.prompts:
        return "internal"
    if option.is_logical and LEVELS[change.new] < LEVELS[change.old]:
        return "lowered"
    return "turned on" if option.is_logical and change.old == "n" else "changed"


def by_kind(after: Configuration, changes: Iterable[Change]) -> dict[ChangeKind, list[Change]]:
    groups: dict[ChangeKind, list[Change]] = {kind: [] for kind in get_args(ChangeKind)}
    for change in changes:
        groups[kind_of(after, change)].append(change)
    return {kind: group for kind, group in groups.items() if group}


def is_loss(model: Model, change: Change) -> bool:
    """Whether an option that a person could have chosen is turned off."""
    option = model.options[change.option]
    return option.is_logical and change.new == "n" and change.old != "n" and bool(option.prompts)


def _losses_first(model: Model, changes: Iterable[Change]) -> list[Change]:
    """Lost, lowered, helpers turned off, and then the rest; each in menu order."""

    def order(change: Change) -> tuple[bool, bool, bool, int]:
        option = model.options[change.option]
        lowered = option.is_logical and LEVELS[change.new] < LEVELS[change.old]
        return not is_loss(model, change), not lowered, not option.prompts, option.definitions[0].entry

    return sorted(changes, key=order)
