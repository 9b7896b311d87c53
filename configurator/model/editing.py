"""Editing a configuration: which values an option can be given, and what follows from an edit."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from configurator.model.evaluator import Configuration
from configurator.model.model import Option, is_choice
from configurator.model.right_of_way import foreground
from configurator.model.user_values import Edit, UserValues
from configurator.model.values import LETTERS, LEVELS, M, N, Y


class Change(NamedTuple):
    option: str
    old: str
    new: str


class Outcome(NamedTuple):
    configuration: Configuration
    changes: list[Change]  # every option whose value differs, each after those that it depends on
    newly_unmet: list[str]


def apply_edits(before: Configuration, edits: Iterable[Edit]) -> Outcome:
    """Apply edits, and evaluate again only the options that read something that changed."""
    edits = list(edits)
    model = before.model
    if model.cycles:
        return outcome_of(before, before.with_edits(edits), model.options)
    states = before.known_states()
    after = Configuration(model, before.user.edited(edits), before.toolchain, states)
    queued = model.with_early_tristates(name for name, _ in edits)
    queued.update([model.choice_of[name] for name in queued if name in model.choice_of])
    queue = sorted((model.rank[name], name) for name in queued)
    differing = []
    while queue:
        if foreground.is_busy:
            foreground.give_way()
        _, name = heapq.heappop(queue)
        old = before.state(name)
        new = states[name] = after.compute(name)
        if new == old:
            continue
        differing.append(name)
        if new.value != old.value or new.chosen != old.chosen:
            for reader in model.readers[name]:
                if reader not in queued:
                    queued.add(reader)
                    heapq.heappush(queue, (model.rank[reader], reader))
    return outcome_of(before, after, differing)


def outcome_of(before: Configuration, after: Configuration, names: Iterable[str] | None = None) -> Outcome:
    """Find what differs between two configurations of one model. `names` are all that can."""
    names = before.model.rank if names is None else names
    states = [(name, before.state(name), after.state(name)) for name in names if not is_choice(name)]
    changes = [
        Change(name, old.value, new.value)
        for name, old, new in states
        if old.value != new.value and (old.written or new.written)
    ]
    return Outcome(after, changes, [name for name, old, new in states if new.unmet and not old.unmet])


def chained(before: Configuration, *steps: Outcome) -> Outcome:
    """Join the outcomes of successive edits, without evaluating anything again."""
    names = {change.option for step in steps for change in step.changes}
    names.update(name for step in steps for name in step.newly_unmet)
    return outcome_of(before, steps[-1].configuration, sorted(names, key=before.model.rank.__getitem__))


def assignable(configuration: Configuration, option: Option) -> list[str]:
    """The values that a bool or tristate can be given right now, its own among them."""
    state = configuration.state(option.name)
    if option.choice and option.is_stored:
        return _assignable_to_member(configuration, option)
    if state.visibility == N or not option.is_stored or configuration.select_is_void(option):
        return [state.value]
    lowest = configuration.selected(option)
    no_m = not configuration.allows_m(option) or configuration.imply_forbids_m(option)
    levels = {
        Y if level == M and no_m else level for level in range(lowest, max(lowest, state.visibility) + 1)
    }
    return [LETTERS[level] for level in sorted(levels | {state.level})]


def _assignable_to_member(configuration: Configuration, member: Option) -> list[str]:
    state = configuration.state(member.name)
    if configuration.dialect.new_choices:
        return ["n", "y"] if state.visibility and state.level == N else [state.value]

    def lands(letter: str) -> bool:
        """Setting a member of an old choice sets the mode too, so a hidden one may yet take a value."""
        after = configuration.with_edits([(member.name, letter)]).state(member.name)
        judged = state if may_hide_itself(configuration.user, member, letter) else after
        return after.value == letter and judged.visibility != N

    letters = LETTERS if has_modes(configuration.model.options[member.choice or ""]) else ("y",)
    possible = [each for each in letters if (each != "m" or member.type == "tristate") and lands(each)]
    return sorted({state.value, *possible}, key=LEVELS.__getitem__)


def possible_levels(configuration: Configuration, option: Option) -> set[int]:
    """The levels that one edit at this option's prompt, or in its choice, can give it."""
    options = configuration.model.options
    levels = {LEVELS[letter] for letter in assignable(configuration, option)}
    if option.choice and configuration.state(option.name).visibility == Y:
        if len(configuration.candidates(options[option.choice])) > 1:
            levels.add(N)
    elif option.is_choice and not configuration.dialect.new_choices:
        members = (options[name] for name in option.members if options[name].is_logical)
        levels |= {LEVELS[each] for member in members for each in assignable(configuration, member)} - {N}
    return levels


def is_changeable(configuration: Configuration, option: Option) -> bool:
    if option.is_logical:
        return len(assignable(configuration, option)) > 1
    return (
        option.is_stored
        and configuration.state(option.name).visibility != N
        and not configuration.forced(option)
    )


def is_offered(configuration: Configuration, option: Option) -> bool:
    """Whether oldconfig would ask about an option that has no line. A choice's pick counts as well."""
    if not option.is_stored or configuration.state(option.name).visibility == N:
        return False
    return bool(option.choice) or is_changeable(configuration, option)


def has_modes(choice: Option) -> bool:
    """Whether a choice can be anything but "exactly one member is y". Only old ones can."""
    return choice.type == "tristate" or "optional" in choice.flags


def may_hide_itself(user: UserValues, option: Option, value: str) -> bool:
    """Turning off the last member of an optional choice turns the choice off, and so hides the member."""
    is_member = bool(option.choice and option.prompts) and option.is_logical
    return is_member and value == "n" != user.get(option.name, "n")
