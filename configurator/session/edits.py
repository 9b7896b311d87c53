"""What a key asks of an option, and the edits that grant it when nothing is in the way."""

from configurator.model.editing import apply_edits, assignable, is_changeable, outcome_of
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.user_values import Edit
from configurator.model.values import LETTERS
from configurator.reasoning.goals import Goal


def opposite(configuration: Configuration, option: Option) -> Goal:
    """On for a bool or tristate that is off, and off for one that is on."""
    if configuration.value(option.name) != "n":
        return Goal(option.name, "n")
    return Goal(option.name, None if configuration.allows_m(option) and not option.choice else "y")


def toggled(configuration: Configuration, option: Option) -> Goal:
    """What Space asks for: the next of n, m and y that the option can have, or else its opposite."""
    if option.choice and configuration.state(option.choice).chosen:
        return Goal(option.name, "y")
    values = assignable(configuration, option)
    if option.choice and "m" in values:
        values = [value for value in values if value != "y"]  # y would take the whole choice out of mode m
    if len(values) < 2:
        return opposite(configuration, option)
    return Goal(option.name, _after(configuration.value(option.name), values))


def direct_edits(configuration: Configuration, goal: Goal) -> list[Edit] | None:
    """None if it takes more than setting the option itself."""
    option = configuration.model.options[goal.option]
    if not is_changeable(configuration, option):
        return [] if goal.holds(configuration) else None
    if option.is_logical:
        values = [value for value in assignable(configuration, option) if goal.accepts(option, value)]
        return [(option.name, values[0])] if values else None
    return None if configuration.violated_bound(option, goal.value or "") else [(option.name, goal.value)]


def resetting_edits(configuration: Configuration, option: Option) -> list[Edit]:
    """A choice is reset as a whole, from its own row or any member's."""
    names = configuration.model.options[option.choice].members if option.choice else option.members
    return [(name, None) for name in names or [option.name] if name in configuration.user]


def mode_edits(configuration: Configuration, choice: Option, mode: str) -> list[Edit] | None:
    """Edits that put an old choice in a mode. They go to its members, for only those are saved."""
    if configuration.value(choice.name) == mode:
        return []
    options = configuration.model.options
    candidates = configuration.candidates(choice)
    on = [name for name in choice.members if configuration.value(name) != "n"]
    preferred = [*on, configuration.default_member(choice, candidates), *choice.members]
    able = [name for name in preferred if name and (name in candidates or mode == "m")]
    cleared: list[Edit] = [(name, "n") for name in choice.members if configuration.user.get(name, "n") != "n"]
    attempts = [[*cleared, (name, mode)] for name in able if mode == "y" or options[name].type == "tristate"]
    for edits in [cleared] if mode == "n" else [*attempts, cleared]:
        if apply_edits(configuration, edits).configuration.value(choice.name) == mode:
            return edits
    return None


def next_mode(configuration: Configuration, choice: Option) -> str:
    modes = [mode for mode in LETTERS if mode_edits(configuration, choice, mode) is not None]
    return _after(configuration.value(choice.name), modes)


def _after(value: str, values: list[str]) -> str:
    return values[(values.index(value) + 1) % len(values)] if value in values else values[0]


def edits_to_reach(base: Configuration, target: Configuration) -> list[Edit]:
    """Find edits at prompts that give `base` the values of `target`, and none for a value that follows."""
    model = base.model
    values: dict[str, str] = {}
    reached = base
    while True:
        changes = outcome_of(reached, target).changes
        fresh = {
            name: new for name, _, new in changes if name not in values and target.state(name).visibility
        }
        if not fresh:
            return [*sorted(values.items(), key=model.edit_order)]
        # What reads another difference may come right by itself, so it waits for the next round.
        waiting = model.downstream(*(reader for name in fresh for reader in model.readers[name]))
        values |= {name: new for name, new in fresh.items() if name not in waiting} or fresh
        reached = apply_edits(base, sorted(values.items(), key=model.edit_order)).configuration
