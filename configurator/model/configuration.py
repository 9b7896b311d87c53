"""A configuration: a model, its user values, and all that follows from them."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from configurator.model.evaluator import Evaluator, State
from configurator.model.model import Option
from configurator.model.user_values import UserValues
from configurator.model.values import LETTERS, LEVELS, M, N, Y

Edit = tuple[str, str | None]
"""An option and its new user value. None takes the user value away."""


class Change(NamedTuple):
    option: str
    old: str
    new: str


class Outcome(NamedTuple):
    """What some edits come to."""

    configuration: "Configuration"
    changes: list[Change]  # every option whose value differs, each after those that it depends on
    newly_unmet: list[str]


class Configuration(Evaluator):
    """It never changes: edits give a new one. Values are worked out when first asked for."""

    def value(self, name: str) -> str:
        return self.result(name).value

    def stored_options(self) -> list[Option]:
        return [option for option in self.model.options.values() if option.is_stored]

    def edited(self, edits: Iterable[Edit]) -> Outcome:
        """Apply edits, and evaluate again only the options that read something that changed."""
        edits = list(edits)
        model = self.model
        after = Configuration(model, self.user.edited(edits), self.toolchain)
        if model.cycles:
            return self._outcome(after, list(model.options))
        after._known = self._known.copy()
        queued = {name for name, _ in edits}
        queued.update([model.choice_of[name] for name in queued if name in model.choice_of])
        queue = sorted((model.rank[name], name) for name in queued)
        differing = []
        while queue:
            _, name = heapq.heappop(queue)
            old = self.result(name)
            new = after._known[name] = after._compute(name)
            if new == old:
                continue
            differing.append(name)
            if new.value != old.value or new.chosen != old.chosen:
                for reader in model.readers[name]:
                    if reader not in queued:
                        queued.add(reader)
                        heapq.heappush(queue, (model.rank[reader], reader))
        return self._outcome(after, differing)

    def compared_with(self, other: "Configuration") -> Outcome:
        """The outcome of going from this configuration to any other of the same model."""
        return self._outcome(other, list(self.model.rank))

    def chained(self, first: Outcome, second: Outcome) -> Outcome:
        """The outcome of two steps from this configuration, without evaluating anything again."""
        steps = (first, second)
        names = {change.option for step in steps for change in step.changes}
        names.update(name for step in steps for name in step.newly_unmet)
        return self._outcome(second.configuration, sorted(names, key=self.model.rank.__getitem__))

    def _outcome(self, after: "Configuration", names: list[str]) -> Outcome:
        states = [(name, self.result(name), after.result(name)) for name in names if name[0] != "<"]
        changes = [
            Change(name, old.value, new.value)
            for name, old, new in states
            if old.value != new.value and (old.written or new.written)
        ]
        return Outcome(after, changes, [name for name, old, new in states if new.unmet and not old.unmet])

    def assignable(self, option: Option) -> list[str]:
        """The values that a bool or tristate can be given right now, its own among them."""
        state = self.result(option.name)
        if option.choice and option.is_stored:
            return self._assignable_to_member(option, state)
        if state.visibility == N or not option.is_stored:
            return [state.value]
        lowest = self.selected(option)
        no_m = not self.allows_m(option) or (not self.dialect.capped_imply and self.implied(option) == Y)
        levels = {
            Y if level == M and no_m else level for level in range(lowest, max(lowest, state.visibility) + 1)
        }
        return [LETTERS[level] for level in sorted(levels | {state.level})]

    def _assignable_to_member(self, member: Option, state: State) -> list[str]:
        if self.dialect.new_choices:
            return ["n", "y"] if state.visibility and state.level == N else [state.value]

        def lands(letter: str) -> bool:
            """Setting a member of an old choice sets the mode too, so a hidden one may yet take a value."""
            after = Evaluator(self.model, self.user.edited([(member.name, letter)]), self.toolchain)
            shown = state if may_hide_itself(self.user, member, letter) else after.state(member.name)
            return after.state(member.name).value == letter and shown.visibility != N

        letters = LETTERS if has_modes(self.model.options[member.choice or ""]) else ("y",)
        possible = [each for each in letters if (each != "m" or member.type == "tristate") and lands(each)]
        return sorted({state.value, *possible}, key=LEVELS.__getitem__)

    def is_changeable(self, option: Option) -> bool:
        if option.is_logical:
            return len(self.assignable(option)) > 1
        return option.is_stored and self.result(option.name).visibility != N


def has_modes(choice: Option) -> bool:
    """Whether a choice can be anything but "exactly one member is y". Only old ones can."""
    return choice.type == "tristate" or "optional" in choice.flags


def may_hide_itself(user: UserValues, option: Option, value: str) -> bool:
    """Turning off the last member of an optional choice turns the choice off, and so hides the member."""
    is_member = bool(option.choice and option.prompts) and option.is_logical
    return is_member and value == "n" != user.get(option.name, "n")
