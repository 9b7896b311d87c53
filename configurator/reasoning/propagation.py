"""What can still become of each option, given the user's decisions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from configurator.model.cnf.circuit import FALSE
from configurator.model.cnf.domains import Domains
from configurator.model.cnf.inputs import valid_configurations
from configurator.model.editing import assignable, is_changeable
from configurator.model.evaluator import Configuration
from configurator.model.model import Entry, Model, Option
from configurator.model.user_input import same_value
from configurator.model.values import N
from configurator.reasoning.goals import Goal, named_values, unrelated
from configurator.reasoning.sat.solver import Deadline, Solver

Prospect = Literal["changeable", "reachable", "locked", "never"]

# A solution assigns every variable, so the clauses of rows that have long left the screen cost time
# as well as memory. The formula is begun again when it has grown by this many.
_SPARE_CLAUSES = 50_000


class Verdict(NamedTuple):
    """Whether an option can have another value than now.

    changeable: by one edit, which keeps the decisions.
    reachable: while keeping the decisions, but only by changing other options too.
    locked: only by going back on one of the decisions named, none of which is named for nothing.
    never: not with this architecture and toolchain.
    """

    prospect: Prospect
    decisions: tuple[str, ...] = ()


class Propagator:
    """Keeps one solver for all questions. Use it from one thread at a time."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._named: dict[str, list[str]] = {}
        self._cones: dict[str, bytearray] = {}
        self._start()

    def _start(self) -> None:
        self._encoder = valid_configurations(self._model, self._named)
        self._solver = Solver(self._encoder.circuit)
        self._most_clauses = _SPARE_CLAUSES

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
        goals = [Goal(name, value) for name, value in decisions.items()]
        self._cones = {name: self._cones.get(name) or _cone(model, name) for name in decisions}
        stuck = []
        for name in dict.fromkeys(names):
            deadline.check()
            ranks = model.rank[name], model.rank[model.choice_of.get(name, name)]
            at_stake = [
                goal
                for goal in unrelated(self._model, goals, [name])
                if any(self._cones[goal.option][each] for each in ranks)
            ]
            if _one_edit_changes(configuration, model.options[name], at_stake):
                yield name, Verdict("changeable")
            else:
                stuck.append(Goal(name, configuration.value(name)))
        if stuck:
            self._prepare([*goals, *stuck])
            yield from self._solved(stuck, goals, deadline)
            self._solver.take_over_clauses()

    def can_show(self, entry: Entry, deadline: Deadline) -> bool:
        """Whether any configuration shows a menu or a choice."""
        shows = self._encoder.all_of((*entry.conditions, *entry.visible_if)).on
        return self._solver.satisfiable([shows], deadline)

    def _solved(
        self, stuck: Sequence[Goal], goals: Sequence[Goal], deadline: Deadline
    ) -> Iterator[tuple[str, Verdict]]:
        held = self._held(goals, deadline)
        differing = {}
        for name, value in stuck:
            deadline.check()
            if (differs := self._differs(name, value or "")) == FALSE:
                yield name, Verdict("never")
            else:
                differing[name] = differs
        while differing:
            name = next(iter(differing))
            others = {goal.option: held[goal] for goal in unrelated(self._model, goals, [name])}
            self._solver.prefer(list(differing.values()))
            if not self._solver.satisfiable([differing[name], *others.values()], deadline):
                yield name, self._refusal(differing.pop(name), others, deadline)
                continue
            # One solution usually shows the way for many rows.
            solution = self._solver.solution()
            broken = [goal for goal in goals if held[goal] not in solution]
            for each, differs in list(differing.items()):
                if each == name or (differs in solution and not unrelated(self._model, broken, [each])):
                    del differing[each]
                    yield each, Verdict("reachable")

    def _held(self, goals: Sequence[Goal], deadline: Deadline) -> dict[Goal, int]:
        """Every question needs the decisions' clauses, so they do not count towards beginning again."""
        before = len(self._encoder.circuit.clauses)
        held = {}
        try:
            for goal in goals:
                deadline.check()
                held[goal] = goal.literal(self._encoder)
        finally:
            self._most_clauses += len(self._encoder.circuit.clauses) - before
        return held

    def _differs(self, name: str, value: str) -> int:
        option = self._model.options[name]
        self._encoder.signal(name)
        cases = self._encoder.cases(name).items()
        return self._encoder.circuit.any(
            [holds for text, holds in cases if not same_value(option, text, value)]
        )

    def _prepare(self, goals: Sequence[Goal]) -> None:
        """Give the encoder the goals' numbers and strings. If it is too late for that, start anew."""
        domains = self._encoder.inputs.domains
        unknown = [
            (name, text)
            for name, texts in named_values(self._model, goals).items()
            for text in texts
            if text not in self._named.get(name, ())
        ]
        for name, text in unknown:
            self._named.setdefault(name, []).append(text)
        too_late = any(text and text not in domains.of(name) for name, text in unknown)
        if too_late or len(self._encoder.circuit.clauses) > self._most_clauses:
            self._start()

    def _refusal(self, differs: int, held: Mapping[str, int], deadline: Deadline) -> Verdict:
        if not held or not self._solver.satisfiable([differs], deadline):
            return Verdict("never")
        core = self._solver.minimal_core([*held.values(), differs], deadline)
        by_literal = {holds: name for name, holds in held.items()}
        return Verdict("locked", tuple(name for holds, name in by_literal.items() if holds in core))


def _cone(model: Model, name: str) -> bytearray:
    """By rank, whether an option can affect this one."""
    cone = bytearray(len(model.rank))
    for other in model.upstream(name):
        cone[model.rank[other]] = True
    return cone


def _one_edit_changes(configuration: Configuration, option: Option, goals: Sequence[Goal]) -> bool:
    if not option.is_stored or configuration.state(option.name).visibility == N:
        return False
    if option.is_logical and not option.choice and not goals:
        return is_changeable(configuration, option)
    now = Goal(option.name, configuration.value(option.name))
    for edit in _single_edits(configuration, option):
        # Unlike `edited`, this works out only what is asked of it.
        after = configuration.with_edits([edit])
        if not now.holds(after) and all(goal.holds(after) for goal in (Goal(*edit), *goals)):
            return True
    return False


def _single_edits(configuration: Configuration, option: Option) -> Iterator[tuple[str, str]]:
    """Those of the option itself, and for a member that is on, picking another."""
    model, value = configuration.model, configuration.value(option.name)
    if option.is_logical:
        texts = assignable(configuration, option)
    else:
        texts = Domains(model, {option.name: [value]}).of(option.name)
    yield from ((option.name, text) for text in texts if text != value)
    if option.choice and option.is_logical and value != "n":
        members = configuration.candidates(model.options[option.choice])
        yield from ((name, "y") for name in members if name != option.name and model.options[name].is_logical)
