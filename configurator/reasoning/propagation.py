"""What can still become of each option, given the user's decisions."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from configurator.model.circuit import FALSE
from configurator.model.configuration import Configuration
from configurator.model.inputs import valid_configurations
from configurator.model.model import Entry, Model, Option
from configurator.reasoning.goals import Goal, named_values
from configurator.reasoning.solver import Deadline, Solver

Prospect = Literal["changeable", "reachable", "locked", "never"]

# A solution assigns every variable, so a formula that has outgrown the rows on screen is slow for nothing.
_MOST_CLAUSES = 400_000


class Verdict(NamedTuple):
    """Whether an option can have another value than now.

    changeable: by setting it.  reachable: only by changing other options too.
    locked: only by going back on the decisions named.  never: not with this architecture and toolchain.
    """

    prospect: Prospect
    decisions: tuple[str, ...] = ()


class Propagator:
    """Keeps one solver for all questions. Use it from one thread at a time."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._named: dict[str, list[str]] = {}
        self._start()

    def _start(self) -> None:
        self._encoder = valid_configurations(self._model, self._named)
        self._solver = Solver(self._encoder.circuit)

    def verdicts(
        self,
        configuration: Configuration,
        decisions: Mapping[str, str],
        names: Iterable[str],
        deadline: Deadline,
    ) -> Iterator[tuple[str, Verdict]]:
        """The quick ones first. An option's own decision, or its choice's, does not lock it.

        `decisions` are values that hold in the configuration. Raises OutOfTimeError when cancelled.
        """
        model = self._model
        decided = set(model.upstream(*decisions))
        open_questions = []
        for name in dict.fromkeys(names):
            if (
                name not in decided
                and not self._decided_by_choice(name, decided)
                and self._is_free(configuration, name)
            ):
                yield name, Verdict("changeable")
            else:
                open_questions.append(name)
        goals = [Goal(name, value) for name, value in decisions.items()]
        self._prepare([*goals, *(Goal(name, configuration.value(name)) for name in open_questions)])
        differing = {}
        for name in open_questions:
            deadline.check()
            differing[name] = -self._encoder.has_value(name, configuration.value(name))
            if differing[name] == FALSE:
                yield name, Verdict("never")
                del differing[name]
        held = {goal.option: goal.literal(self._encoder) for goal in goals} if differing else {}
        while differing:
            name = next(iter(differing))
            others = {other: holds for other, holds in held.items() if not self._same_question(name, other)}
            self._solver.prefer(list(differing.values()))
            if not self._solver.satisfiable([differing[name], *others.values()], deadline):
                yield name, self._refusal(differing.pop(name), others, deadline)
                continue
            # One solution usually shows the way for many rows.
            solution = self._solver.solution()
            keeps_all = len(others) == len(held)
            for shown in [
                each
                for each, differs in differing.items()
                if each == name or (keeps_all and differs in solution)
            ]:
                del differing[shown]
                yield shown, Verdict("changeable" if self._is_free(configuration, shown) else "reachable")

    def can_show(self, entry: Entry, deadline: Deadline) -> bool:
        """Whether any configuration shows a menu or a choice."""
        shows = self._encoder.all_of((*entry.conditions, *entry.visible_if)).on
        return self._solver.satisfiable([shows], deadline)

    def _prepare(self, goals: list[Goal]) -> None:
        """The encoder tells apart only the numbers and strings that it was told of."""
        named = named_values(self._model, goals).items()
        unknown = [
            (name, text) for name, texts in named for text in texts if text not in self._named.get(name, ())
        ]
        for name, text in unknown:
            self._named.setdefault(name, []).append(text)
        domains = self._encoder.inputs.domains
        if (
            any(text not in domains.of(name) and text for name, text in unknown)
            or len(self._encoder.circuit.clauses) > _MOST_CLAUSES
        ):
            self._start()

    def _refusal(self, differs: int, held: Mapping[str, int], deadline: Deadline) -> Verdict:
        if not held or not self._solver.satisfiable([differs], deadline):
            return Verdict("never")
        core = self._solver.minimal_core([*held.values(), differs], deadline)
        by_literal = {holds: name for name, holds in held.items()}
        return Verdict("locked", tuple(name for holds, name in by_literal.items() if holds in core))

    def _same_question(self, one: str, other: str) -> bool:
        choice_of = self._model.choice_of
        return choice_of.get(one, one) == choice_of.get(other, other)

    def _decided_by_choice(self, name: str, decided: set[str]) -> bool:
        return self._model.choice_of.get(name) in decided

    def _is_free(self, configuration: Configuration, name: str) -> bool:
        return is_free(configuration, self._model.options[name])


def is_free(configuration: Configuration, option: Option) -> bool:
    """Whether one edit changes an option: its own, or picking another member of its choice."""
    if configuration.is_changeable(option):
        return True
    if not option.choice or configuration.state(option.choice).chosen != option.name:
        return False
    return len(configuration.candidates(configuration.model.options[option.choice])) > 1
