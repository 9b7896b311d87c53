"""Members of a choice that conf takes for visible although a change has just hidden them.

It does not look at every member again, so it lists such a one and writes "is not set" for it, until it
is next run. No value depends on this, but the bytes of .config do.
"""

from collections.abc import Sequence

from configurator.model.evaluator import Configuration
from configurator.model.model import Entry, Option
from configurator.model.values import N, Y


class Leftovers:
    """One round of evaluation, given the members that were visible in the round before."""

    def __init__(self, actual: Configuration, before: "Leftovers | None") -> None:
        self.configuration = actual  # with the leftovers marked
        self._model = actual.model
        self._new_choices = actual.dialect.new_choices
        self._visible = {name for name in self._model.choice_of if actual.state(name).visibility != N}
        self._doubtful: set[str] = (before._visible | before._doubtful) - self._visible if before else set()
        self._left_over: set[str] = set()
        if before and actual.dialect.written_by_choice:
            # A member that had been marked for writing stayed so.
            self._leave((before._left_over | self._doubtful) - self._visible)

    def _leave(self, members: set[str]) -> None:
        if members:
            now, visibility = self.configuration, Y if self._new_choices else N
            marked = {name: now.state(name)._replace(written=True, visibility=visibility) for name in members}
            self.configuration = Configuration(now.model, now.user, known=now.known_states() | marked)
            self._left_over |= members

    def shows(self, entry: Entry) -> bool:
        return (self._new_choices and entry.option in self._left_over) or self.configuration.shows(entry)

    def watched(self) -> set[str]:
        """The options whose turn to be evaluated decides what is left over."""
        choices = {self._model.choice_of[name] for name in self._doubtful}
        if not self._new_choices:
            return choices
        return {name for choice in choices for name in self._model.options[choice].members}

    def evaluating(self, option: Option, asker: str) -> None:
        if option.is_choice and not self._new_choices:
            self._evaluating_old_choice(option, asker)
        elif option.choice and option.name not in self._left_over:
            self._doubtful.discard(option.name)
            self.deciding(self._model.options[option.choice])

    def deciding(self, choice: Option) -> None:
        self._doubtful.difference_update(self._searched(choice))
        self._leave(self._doubtful.intersection(choice.members))

    def _searched(self, choice: Option) -> Sequence[str]:
        """conf looks at the members by priority, and stops at the first that is visible and asked for."""
        by_priority = self.configuration.user.by_priority(choice.name)
        for index, name in enumerate(by_priority):
            if name in self._visible and self.configuration.user[name] == "y":
                return by_priority[:index]
        return choice.members

    def _evaluating_old_choice(self, choice: Option, asker: str) -> None:
        """It marks its visible members for writing, and the one that asked for it is only half done."""
        state = self.configuration.state(choice.name)
        if asker in self._doubtful and asker in choice.members and state.visibility != N and state.level != Y:
            self._leave({asker})
        self._doubtful -= set(choice.members)
