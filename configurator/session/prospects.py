"""The solver's verdicts on rows, kept for as long as they are true."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from configurator.errors import ConfiguratorError
from configurator.model.evaluator import Configuration
from configurator.model.model import Entry
from configurator.session.session import Session

if TYPE_CHECKING:
    from configurator.reasoning.propagation import Propagator, Verdict
    from configurator.reasoning.sat.solver import Deadline


class RowQuery(NamedTuple):
    configuration: Configuration
    decisions: Mapping[str, str]
    entries: Sequence[Entry]


class RowVerdict(NamedTuple):
    question: RowQuery
    subject: str | int  # an option's name, or the id of a menu or choice
    verdict: "Verdict | None"  # None for a menu or choice that can show, or if the solver has no answer


class Prospects:
    """`answer` runs in a worker, one at a time. All else belongs to the interface's thread."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._propagator: Propagator | None = None
        self._verdicts: dict[str | int, Verdict | None] = {}
        self._question = RowQuery(session.configuration, session.decisions, ())

    def of(self, entry: Entry) -> "Verdict | None":
        return self._current().get(_subject(entry))

    def is_hopeless(self, entry: Entry) -> bool:
        verdict = self.of(entry)
        return verdict is not None and verdict.prospect == "never"

    def question(self, entries: Iterable[Entry]) -> RowQuery | None:
        """What is still to be found out about some entries."""
        known, session = self._current(), self._session
        unknown = [entry for entry in entries if entry.kind != "comment" and _subject(entry) not in known]
        return RowQuery(session.configuration, session.decisions, unknown) if unknown else None

    def is_current(self, question: RowQuery) -> bool:
        session = self._session
        return question.configuration is session.configuration and question.decisions is session.decisions

    def answer(self, question: RowQuery, deadline: "Deadline") -> Iterator[RowVerdict]:
        from configurator.reasoning.propagation import Propagator, Verdict

        configuration, decisions, entries = question
        propagator = self._propagator = self._propagator or Propagator(configuration.model)
        names = [subject for subject in map(_subject, entries) if isinstance(subject, str)]
        unanswered = set(map(_subject, entries))
        try:
            for name, verdict in propagator.verdicts(configuration, decisions, names, deadline):
                unanswered.discard(name)
                yield RowVerdict(question, name, verdict)
            for entry in (entry for entry in entries if entry.id in unanswered):
                can_show = configuration.shows(entry) or propagator.can_show(entry, deadline)
                yield RowVerdict(question, entry.id, None if can_show else Verdict("never"))
        except ConfiguratorError:
            # A recursive dependency has no formula. The rows stay unclassed, as they are in menuconfig.
            self._propagator = None
            yield from (RowVerdict(question, subject, None) for subject in unanswered)

    def record(self, finding: RowVerdict) -> None:
        if self.is_current(finding.question):
            self._current()[finding.subject] = finding.verdict

    def _current(self) -> "dict[str | int, Verdict | None]":
        if not self.is_current(self._question):
            self._question = RowQuery(self._session.configuration, self._session.decisions, ())
            self._verdicts = {
                subject: verdict
                for subject, verdict in self._verdicts.items()
                if verdict and verdict.prospect == "never"
            }
        return self._verdicts


def _subject(entry: Entry) -> str | int:
    return entry.option if entry.option and entry.kind != "choice" else entry.id
