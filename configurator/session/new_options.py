"""Going through the options that a file has no line for, as oldconfig does, but in any order."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from configurator.model.editing import Change, is_offered
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.user_values import Edit
from configurator.model.values import is_valid
from configurator.reasoning.compare.renames import Rename
from configurator.reasoning.compare.upgrade import Upgrade
from configurator.session.menus import entry_at
from configurator.session.session import Session


class Replacement(NamedTuple):
    """What a new option stands in for: the losses that it is the root cause of, and its former name."""

    lost: Sequence[Change] = ()
    rename: Rename | None = None


def find_replacements(upgrade: Upgrade) -> dict[str, Replacement]:
    """Those that cause the most losses come first, then the renamed ones whose value did not carry over."""
    report = upgrade.report
    # An option whose line no longer fits its type is asked about like a new one.
    causes = {
        cause.subject.name: lost
        for cause, lost in report.grouped(upgrade.lost)
        if cause.rule in ("user value", "type")
        and cause.subject
        and cause.subject.name not in report.configuration.user
    }
    ordered = sorted(upgrade.renames, key=lambda each: report.configuration.value(each.new) == each.value)
    renames = {each.new: each for each in ordered}
    return {name: Replacement(causes.get(name, ()), renames.get(name)) for name in (*causes, *renames)}


@lru_cache(maxsize=1)
def _unknown_to(origin: Configuration) -> list[Option]:
    """The options with a prompt that a file has no line for. With no file, nothing is new."""
    options = origin.model.options.values() if origin.user else ()
    return [each for each in options if each.prompts and each.name not in origin.user]


class NewOptions:
    """A row is the name of an option, or of a choice with its members below. Answered rows stay listed.

    What is answered is read from the session, so undo and edits made in the menus need no bookkeeping.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.rows: list[str] = []
        self.cursor = 0
        self._revealed_by: dict[str, tuple[str, ...]] = {}  # the chain of answers that led to a row
        self._replacements: dict[Configuration, Mapping[str, Replacement]] = {}
        self._origin = session.origin

    @property
    def replacements(self) -> Mapping[str, Replacement]:
        return self._replacements.get(self._origin, {})

    def note_replacements(self, origin: Configuration, replacements: Mapping[str, Replacement]) -> None:
        """They are kept for each loaded file, since loading can be undone."""
        self._replacements[origin] = replacements

    def question_of(self, row: str) -> str:
        return self.session.model.choice_of.get(row, row)

    def depth(self, row: str) -> int:
        question = self.question_of(row)
        return len(self._revealed_by.get(question, ())) + (question != row)

    def is_unanswered(self, row: str) -> bool:
        """A choice is one question, unless it is in mode m. Then each of its members is one."""
        session, options = self.session, self.session.model.options
        now, option = session.configuration, options[row]
        if option.is_choice:
            is_untouched = now.user.lines_in(row) == self._origin.user.lines_in(row)
            return is_untouched and bool(now.state(row).chosen)
        is_radio = option.choice and option.is_logical and now.state(option.choice).chosen
        return not is_radio and session.is_new(option)

    @property
    def unanswered(self) -> list[str]:
        return list(filter(self.is_unanswered, self.rows))

    def refresh(self, answered: str | None = None) -> None:
        """List the rows again. Those that an answer has just revealed go right below it."""
        session = self.session
        if self._origin is not session.origin:
            self._origin, self.rows, self._revealed_by = session.origin, [], {}
        now = session.configuration
        visible = (each for each in _unknown_to(self._origin) if now.state(each.name).visibility)
        questions = {each.choice or each.name for each in visible if is_offered(now, each)}
        if answered:
            parent = self.question_of(answered)
            for name in questions.difference(self.rows):
                self._revealed_by[name] = (*self._revealed_by.get(parent, ()), parent)
        # The cursor stays on its row, or if that has gone, on the nearest above.
        above = self.rows[self.cursor :: -1]
        self.rows = [row for name in self._in_order(questions) for row in (name, *self._members(name))]
        self.cursor = next((self.rows.index(row) for row in above if row in self.rows), 0)

    def _members(self, name: str) -> list[str]:
        now, options = self.session.configuration, self.session.model.options
        return [member for member in options[name].members if is_offered(now, options[member])]

    def _in_order(self, questions: Iterable[str]) -> list[str]:
        first = list(dict.fromkeys(map(self.question_of, self.replacements)))

        def rank(name: str) -> int:
            return first.index(name) - len(first) if name in first else entry_at(self._origin, name).id

        return sorted(questions, key=lambda name: [*map(rank, self._revealed_by.get(name, ())), rank(name)])

    def advance(self) -> None:
        """Move to the next unanswered row, and from the last one round to any that were skipped."""
        onward = (*range(self.cursor + 1, len(self.rows)), *range(self.cursor))
        self.cursor = next((index for index in onward if self.is_unanswered(self.rows[index])), self.cursor)

    def keeping_edits(self, rows: Iterable[str]) -> list[Edit]:
        """Edits that answer these rows with the values that they have. A number with none is left out."""
        now, types = self.session.configuration, self.session.model.types
        values = {name: now.value(name) for row in rows for name in self._members(row) or [row]}
        edits = [(name, value) for name, value in values.items() if is_valid(types[name], value)]
        return sorted(edits, key=lambda edit: edit[1] != "n")  # a choice goes by its last line
