"""Members of a choice that conf takes for visible although a change has just hidden them.

It does not look at every member again, so it lists such a one and writes "is not set" for it, until it
is next run. No value depends on this, but the bytes of .config do.
"""

from collections.abc import Sequence

from configurator.cli.standin import lookup
from configurator.model.configuration import Configuration
from configurator.model.evaluator import State
from configurator.model.model import Entry, Option
from configurator.model.values import N, Y


class WithLeftovers(Configuration):
    """One round of evaluation, given the members that were visible in the round before."""

    def __init__(self, actual: Configuration, before: "WithLeftovers | None") -> None:
        super().__init__(actual.model, actual.user, actual.toolchain)
        self._actual = actual
        visible = {name for name in self.model.choice_of if actual.state(name).visibility != N}
        self._visible = visible
        self._doubtful: set[str] = (before._visible | before._doubtful) - visible if before else set()
        # Before 4.16, a member that had been marked for writing stayed so.
        self._left_over: set[str] = set()
        if before and lookup.release(self.dialect) < (4, 16):
            self._left_over = (before._left_over | self._doubtful) - visible

    def _compute(self, name: str) -> State:
        return self._actual.state(name)

    def state(self, name: str) -> State:
        state = self._actual.state(name)
        if name not in self._left_over:
            return state
        return state._replace(written=True, visibility=Y if self.dialect.new_choices else N)

    def shows(self, entry: Entry) -> bool:
        return (self.dialect.new_choices and entry.option in self._left_over) or super().shows(entry)

    def watched(self) -> set[str]:
        """The options whose turn to be evaluated decides what is left over."""
        choices = {self.model.choice_of[name] for name in self._doubtful}
        if not self.dialect.new_choices:
            return choices
        return {name for choice in choices for name in self.model.options[choice].members}

    def evaluating(self, option: Option, asker: str) -> None:
        if option.is_choice and not self.dialect.new_choices:
            self._evaluating_old_choice(option, asker)
        elif option.choice and option.name not in self._left_over:
            self._doubtful.discard(option.name)
            self.deciding(self.model.options[option.choice])

    def deciding(self, choice: Option) -> None:
        self._doubtful.difference_update(self._searched(choice))
        self._left_over |= self._doubtful.intersection(choice.members)

    def _searched(self, choice: Option) -> Sequence[str]:
        """conf looks at the members by priority, and stops at the first that is visible and asked for."""
        by_priority = self.user.by_priority(choice.name)
        for index, name in enumerate(by_priority):
            if name in self._visible and self.user[name] == "y":
                return by_priority[:index]
        return choice.members

    def _evaluating_old_choice(self, choice: Option, asker: str) -> None:
        """It marks its visible members for writing, and the one that asked for it is only half done."""
        state = self.state(choice.name)
        if asker in self._doubtful and asker in choice.members and state.visibility != N and state.level != Y:
            self._left_over.add(asker)
        self._doubtful -= set(choice.members)
