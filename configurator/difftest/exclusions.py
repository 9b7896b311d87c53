"""Where conf has no one answer to be compared with. docs/validation.md has an example of each.

Those that take a configuration are asked only once conf and we have differed on it.
"""

from collections.abc import Iterable

from configurator.difftest.oracle import ConfRun
from configurator.language.expressions import Compare, leaves
from configurator.model.accidents import as_conf_writes
from configurator.model.building.graph import BOUNDED_BY, IMPLIED_BY
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Option
from configurator.model.values import M, N, Y

RECURSION = "recursive dependency"
RANGE_CYCLE = "cycle through the bounds of ranges"
CRASH = "conf crashes"
STRAY_POINTER = "conf follows a stray pointer for `BOOL != y`"
EARLY_TRISTATE = "the modules option is or reads a tristate at m"
FOREIGN_DEFAULT = "a choice defaults to a visible option outside it"
COPIED_MEMBER = "a number or string copies a member of a choice"
OUTSIDE_PROMPT = "a member shows only by a prompt outside its choice"
EMPTY_RANGE = "another option reads a number whose range is empty"


def of_run(answer: ConfRun) -> str | None:
    if answer.status < 0:
        return CRASH
    return (
        STRAY_POINTER if "Oops! How to" in answer.messages or "expr_calc_value:" in answer.messages else None
    )


def unchecked_cycle(model: Model) -> str | None:
    """A cycle of a kind that conf does not look for."""
    relations = {link.relation for cycle in model.cycles for link in cycle}
    if BOUNDED_BY in relations:
        return RANGE_CYCLE
    return RECURSION if IMPLIED_BY in relations else None


def of_evaluation(configuration: Configuration) -> str | None:
    if _tests_bool_against_y(configuration.model):
        return STRAY_POINTER
    if _has_early_module(configuration):
        return EARLY_TRISTATE
    for option in configuration.model.options.values():
        if option.is_choice and _defaults_outside(configuration, option):
            return FOREIGN_DEFAULT
        if not option.is_logical and _copies_member(configuration, option):
            return COPIED_MEMBER
        if option.choice and _shows_outside(configuration, option, option.choice):
            return OUTSIDE_PROMPT
    return None


def of_validity(configurations: Iterable[Configuration]) -> str | None:
    for configuration in configurations:
        if reason := of_evaluation(configuration):
            return reason
        if any(_read_in_empty_range(configuration, each) for each in configuration.model.options.values()):
            return EMPTY_RANGE
    return None


def _tests_bool_against_y(model: Model) -> bool:
    """conf mostly gives this away by a message or a crash, but not in the condition of a menu or comment."""
    tests = (
        leaf
        for entry in model.entries
        if entry.option is None and model.dialect.constants_folded
        for condition in entry.conditions
        for leaf in leaves(condition.expr)
        if isinstance(leaf, Compare)
    )
    return any((model.type_of(each.left), each.relation, each.right) == ("bool", "!=", "y") for each in tests)


def _has_early_module(configuration: Configuration) -> bool:
    """conf takes these for bools at first, and for tristates if nothing changed and it evaluates again."""
    again = as_conf_writes(configuration, "savedefconfig")
    return any(again.level(name) == M for name in configuration.model.before_modules)


def _defaults_outside(configuration: Configuration, choice: Option) -> bool:
    """conf takes such a default only if it happens to have evaluated that option already."""
    return any(
        isinstance(default.value, str)
        and default.value not in choice.members
        and configuration.all_of(default.conditions) != N
        and configuration.state(default.value).visibility != N
        for default in choice.defaults
    )


def _copies_member(configuration: Configuration, option: Option) -> bool:
    """Of a new choice's visible members, only the one that conf evaluates first has a text to copy."""
    default, bounds = configuration.active_default(option), configuration.active_range(option)
    copied = [*([default.value] if default else []), *([bounds.low, bounds.high] if bounds else [])]
    members = [each for each in copied if isinstance(each, str) and each in configuration.model.choice_of]
    return configuration.dialect.new_choices and any(configuration.state(each).visibility for each in members)


def _shows_outside(configuration: Configuration, member: Option, choice: str) -> bool:
    """With no prompt inside, nothing makes conf evaluate the choice first. Before 4.16, whether it is
    written while the choice is not y also depends on what an earlier evaluation left behind."""
    if configuration.dialect.new_choices or configuration.state(member.name).visibility == N:
        return False
    inside = [any(each.origin == "choice mode" for each in prompt.conditions) for prompt in member.prompts]
    left_behind = configuration.dialect.written_by_choice and configuration.level(choice) != Y
    return not any(inside) or (left_behind and not all(inside))


def _read_in_empty_range(configuration: Configuration, option: Option) -> bool:
    """Before 6.8, conf then writes one end of the range and lets the readers see the other."""
    if configuration.dialect.clamp_user_values or not configuration.model.readers[option.name]:
        return False
    state = configuration.state(option.name)
    return state.visibility != N and configuration.violated_bound(option, state.value) is not None
