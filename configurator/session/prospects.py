"""The solver's verdicts on rows and their prices, kept for as long as they are true."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from configurator.errors import ConfiguratorError
from configurator.model.evaluator import Configuration
from configurator.model.model import Entry
from configurator.session.session import Session

if TYPE_CHECKING:
    from configurator.reasoning.prices import Price, Pricer
    from configurator.reasoning.propagation import Propagator, Verdict
    from configurator.reasoning.sat.solver import Deadline


class RowQuery(NamedTuple):
    configuration: Configuration
    decisions: Mapping[str, str]
    entries: Sequence[Entry]
    for_prices: bool = False  # which are asked for once every row has its verdict


class RowVerdict(NamedTuple):
    question: RowQuery
    subject: str | int  # an option's name, or the id of a menu or choice
    verdict: "Verdict | None"  # None for a menu or choice that can show, or if the solver has no answer
    price: "Price | None" = None


class Prospects:
    """`answer` runs in a worker, one at a time. All else belongs to the interface's thread."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._propagator: Propagator | None = None
        self._verdicts: dict[str | int, Verdict | None] = {}
        self._prices: dict[str | int, Price] = {}
        self._pricer: Pricer | None = None
        self._question = RowQuery(session.configuration, session.decisions, ())

    def of(self, entry: Entry) -> "Verdict | None":
        return self._current().get(_subject(entry))

    def price_of(self, entry: Entry) -> "Price | None":
        """Only a reachable option has one, and not until it has been worked out."""
        return self._prices.get(_subject(entry)) if self.of(entry) else None

    def is_hopeless(self, entry: Entry) -> bool:
        verdict = self.of(entry)
        return verdict is not None and verdict.prospect == "never"

    def question(self, entries: Sequence[Entry]) -> RowQuery | None:
        """What is still to be found out about some entries."""
        known, session = self._current(), self._session
        unknown = [entry for entry in entries if entry.kind != "comment" and _subject(entry) not in known]
        if unknown:
            return RowQuery(session.configuration, session.decisions, unknown)
        reachable = (
            each for each in entries if (verdict := self.of(each)) and verdict.prospect == "reachable"
        )
        unpriced = [entry for entry in reachable if _subject(entry) not in self._prices]
        return RowQuery(session.configuration, session.decisions, unpriced, True) if unpriced else None

    def is_current(self, question: RowQuery) -> bool:
        session = self._session
        return question.configuration is session.configuration and question.decisions is session.decisions

    def answer(self, question: RowQuery, deadline: "Deadline") -> Iterator[RowVerdict]:
        from configurator.reasoning.propagation import Propagator, Verdict

        configuration, decisions, entries, _ = question
        propagator = self._propagator = self._propagator or Propagator(configuration.model)
        names = [subject for subject in map(_subject, entries) if isinstance(subject, str)]
        if question.for_prices:
            yield from self._priced(question, names, propagator, deadline)
            return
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

    def _priced(
        self, question: RowQuery, names: list[str], propagator: "Propagator", deadline: "Deadline"
    ) -> Iterator[RowVerdict]:
        from configurator.reasoning.prices import Price, Pricer
        from configurator.reasoning.propagation import Verdict

        pricer = self._pricer
        if not (pricer and pricer.is_for(question.configuration, question.decisions)):
            pricer = self._pricer = Pricer(question.configuration, question.decisions, propagator)
        unpriced = set(names)
        try:
            for name, price in pricer.prices(names, deadline):
                unpriced.discard(name)
                yield RowVerdict(question, name, Verdict("reachable"), price)
        except ConfiguratorError:
            self._propagator = self._pricer = None
            yield from (
                RowVerdict(question, name, Verdict("reachable"), Price("unknown")) for name in unpriced
            )

    def record(self, finding: RowVerdict) -> None:
        if self.is_current(finding.question):
            self._current()[finding.subject] = finding.verdict
            if finding.price:
                self._prices[finding.subject] = finding.price

    def _current(self) -> "dict[str | int, Verdict | None]":
        if not self.is_current(self._question):
            self._question = RowQuery(self._session.configuration, self._session.decisions, ())
            self._prices = {}
            self._verdicts = {
                subject: verdict
                for subject, verdict in self._verdicts.items()
                if verdict and verdict.prospect == "never"
            }
        return self._verdicts


def _subject(entry: Entry) -> str | int:
    return entry.option if entry.option and entry.kind != "choice" else entry.id
