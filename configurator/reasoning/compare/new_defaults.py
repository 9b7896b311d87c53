"""A .config has a line for every value, so after a change of board the old board's defaults stay."""

from collections.abc import Container, Iterable

from configurator.model import dotconfig
from configurator.model.editing import Change, outcome_of
from configurator.model.evaluator import Configuration


def with_own_lines(configuration: Configuration) -> Configuration:
    """Keep every value, but drop the lines that only repeat a default, so that those follow later edits."""
    options = configuration.model.options
    idle = {
        name for name in configuration.user if not dotconfig.is_worth_saving(configuration, options[name])
    }
    while True:
        lean = configuration.with_edits((name, None) for name in idle)
        # What savedefconfig leaves out does not always come back by itself.
        needed = idle.intersection(change.option for change in outcome_of(configuration, lean).changes)
        if not needed:
            return lean
        idle -= needed


def left_behind(
    before: Configuration, after: Configuration, changes: Iterable[Change], asked: Container[str] = ()
) -> list[Change]:
    """If a sweeping option is among the changes, list the values that stayed, each with its new default.

    Numbers and strings come first, then what is off but would be on. What was `asked` for is meant to stay.
    """
    model = after.model
    if model.project.follows_defaults or not any(each.option in model.project.sweeping for each in changes):
        return []
    lines = [
        (name, value) for name, value in after.user.items() if name in asked or before.user.get(name) != value
    ]
    fresh = with_own_lines(before).with_edits(sorted(lines, key=model.edit_order))
    held = [
        change
        for change in outcome_of(after, fresh).changes
        if change.option in after.user and fresh.state(change.option).visibility
    ]
    return sorted(held, key=lambda each: (not model.is_scalar(each.option), each.new == "n"))


def with_followers_set(base: Configuration, result: Configuration) -> tuple[Configuration, list[str]]:
    """Give a line to each value that has left the one in `base`'s own line, so that a fragment can say so."""
    names = [
        name
        for name, value in base.user.items()
        if name not in result.user and result.state(name).visibility and result.value(name) != value
    ]
    lines = sorted(((name, result.value(name)) for name in names), key=base.model.edit_order)
    return result.with_edits(lines), names
