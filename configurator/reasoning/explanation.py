"""The answer to "why does this option have its value?"."""

from dataclasses import dataclass

from configurator.model.configuration import Configuration
from configurator.model.model import Option
from configurator.model.values import LEVELS, M, N, Y
from configurator.reasoning.causes import Causes
from configurator.reasoning.goals import Goal, shown
from configurator.reasoning.reasons import NOWHERE, Reason, Surroundings


@dataclass(frozen=True)
class Explanation:
    option: str
    value: str
    wanted: str | None
    summary: str
    reasons: list[Reason]
    menu: list[str] | None  # where the option is, if it has a prompt
    # Whether other options stand in the way: of the wanted value, or with none, of any change.
    blocked: bool
    # The other options' values that the reasons rest on, also those too obvious to tell, such as the
    # selectors that are off. If the option is blocked, these alone keep it so.
    facts: dict[str, str]


def explain(
    configuration: Configuration, name: str, wanted: str | None = None, surroundings: Surroundings = NOWHERE
) -> Explanation:
    """Why an option has its value, or does not have the wanted one. It needs no solver."""
    option = configuration.model.options[name]
    causes = Causes(configuration, surroundings)
    if wanted is not None and Goal(name, wanted).holds(configuration):
        wanted = None
    tell = _logical if option.is_logical else _number_or_string
    blocked, reasons = tell(causes, option, wanted)
    state = configuration.state(name)
    if state.unmet:
        reasons += causes.unmet(option)
    menu = causes.menu(option) if option.prompts else None
    summary = _summary(configuration, option, wanted, blocked)
    causes.facts.pop(name, None)
    return Explanation(name, state.value, wanted, summary, reasons, menu, blocked, causes.facts)


def _logical(causes: Causes, option: Option, wanted: str | None) -> tuple[bool, list[Reason]]:
    level = causes.configuration.level(option.name)
    possible = causes.possible_levels(option)
    if wanted is not None:
        target = LEVELS[wanted]
        if target in possible:
            return False, causes.origin(option)
        if target == M and (reasons := causes.no_module(option)):
            return True, reasons
        if target > level:
            return True, causes.held_below(option, target)
        return True, causes.held_at_least(option, target + 1)
    free = len(possible) > 1
    reasons = causes.origin(option) if free else []
    highest, lowest = max(possible), min(possible)
    # That an option is m needs no excuse unless something stops it from being y.
    if highest == N or (highest == M and (free or causes.configuration.state(option.name).visibility == M)):
        reasons += causes.held_below(option, highest + 1)
    if lowest > N:
        reasons += causes.held_at_least(option, lowest)
    if not free and level == M and highest < Y:
        causes.rely_on_inputs(option)
    return not free, reasons


def _number_or_string(causes: Causes, option: Option, wanted: str | None) -> tuple[bool, list[Reason]]:
    configuration = causes.configuration
    if not configuration.is_changeable(option):
        return True, causes.held_text(option)
    if wanted is not None and configuration.violated_bound(option, wanted):
        return True, causes.out_of_range(option, wanted)
    return False, causes.origin(option)


def _summary(configuration: Configuration, option: Option, wanted: str | None, blocked: bool) -> str:
    model = configuration.model
    state = configuration.state(option.name)
    now = f"{option.name} is {shown(model, option.name, state.value)}"
    if not option.is_logical and not state.written and option.is_stored:
        now = f"{option.name} has no value"
    if wanted is None:
        return f"{now}, and you {'cannot change it here' if blocked else 'can change it'}."
    change = f"set it to {shown(model, option.name, wanted)}"
    return f"{now}, and you cannot {change} here." if blocked else f"{now}, and you can {change}."
