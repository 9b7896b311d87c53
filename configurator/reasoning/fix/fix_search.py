"""Finding the least harmful sets of edits that reach some goals.

The formula starts as the goals' upstream cone alone, so its cheapest solution is only a lower bound.
The evaluator replays each solution, and whatever harm the formula did not know of is added to it for
the next round. A fix is the best once the bound has caught up with it.
"""

from collections.abc import Container, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from configurator.model.cnf.circuit import FALSE, TRUE
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.inputs import Edits
from configurator.model.editing import Outcome, apply_edits
from configurator.model.evaluator import Configuration
from configurator.model.model import is_choice
from configurator.model.values import LETTERS
from configurator.reasoning.fix import harm
from configurator.reasoning.fix.trimming import Assignments, Trimmer
from configurator.reasoning.goals import Goal, lasts, named_values
from configurator.reasoning.sat.optimizer import Optimizer
from configurator.reasoning.sat.solver import Deadline, ForcedLiterals, Solution, Solver

# Clauses solved and options replayed, summed over the rounds, after which the best fix so far will do.
# Unlike a limit on time, it gives the same answer on every machine.
_EFFORT = 500_000
_EFFORT_OF_A_CLAUSE = 3
_MANY_CLAUSES = 5_000  # with fewer, MaxSAT is quick without any help
_MOST_DIFFERENCE = 16
_MANY_MEMBERS = 30


class Candidate(NamedTuple):
    """A search can meet hundreds, so they do not hold on to their configurations."""

    cost: int
    changes: int
    edits: Assignments  # in an order in which they can be made by hand
    unmet: list[str]

    @property
    def options(self) -> set[str]:
        return {name for name, _ in self.edits}

    @property
    def difference(self) -> int:
        """How many of these options another fix must leave alone to count as really different."""
        return min(max(1, len(self.edits) // 4), _MOST_DIFFERENCE)


class Search:
    def __init__(
        self, base: Configuration, goals: Sequence[Goal], deadline: Deadline, frozen: Container[str] = ()
    ) -> None:
        """`frozen` options are not to be edited. Each one spares the solver all that it would switch."""
        self.candidates: list[Candidate] = []  # found, and not yet given out
        self.proved = True  # whether each fix given out was shown to be the best one left
        self._base = base
        self._model = base.model
        self._goals = goals
        self._deadline = deadline
        self._frozen = frozen
        self._harm = harm.Harm(base, goals)
        self._editable = self._options_affecting(goal.option for goal in goals)
        self._trimmer = Trimmer(
            base, goals, {*self._editable, *self._model.upstream(*(name for name, _ in goals))}
        )
        self._given: list[Candidate] = []
        self._excluded = 0  # how many of those the formula knows of
        self._latest: dict[Assignments, Outcome] = {}
        self._harmed: dict[str, None] = {}
        self._unmet: dict[str, None] = {}
        self._encode()

    def next_fix(self, below: int | None = None) -> Candidate | None:
        """The best fix that really differs from the earlier ones, and costs less than `below`."""
        effort = 0
        for given in self._given[self._excluded :]:
            self._exclude_similar(given)
        self._excluded = len(self._given)
        while solved := self._optimizer.cheapest(self._deadline):
            bound, solution = solved
            best = self.best()
            if (best and best.cost <= bound) or (below is not None and bound >= below):
                break
            self._examine(self._edits_in(solution))
            best = self.best()
            if best and best.cost <= bound:
                break
            effort += _EFFORT_OF_A_CLAUSE * len(self._encoder.circuit.clauses) + len(self._model.types)
            if effort > _EFFORT and (self._given or (best and best.cost < harm.SWEEPING)):
                self.proved = self.proved and bool(self._given)
                break
            self._learn()
        best = self.best()
        if best is None or (below is not None and best.cost >= below):
            return None
        self._given.append(best)
        return best

    def best(self) -> Candidate | None:
        """The best fix so far that has not been given out."""
        different = (
            candidate
            for candidate in self.candidates
            if all(len(given.options - candidate.options) >= given.difference for given in self._given)
        )
        return min(different, key=lambda each: (each.cost, each.changes), default=None)

    def rough_fix(self, deadline: Deadline) -> Candidate | None:
        """Find a sound fix by plain SAT, with no edit to spare. It has no bearing on the search."""
        encoder = self._encoder
        variables = self._inputs.variables
        same = [
            encoder.has_value(name, self._base.value(name))
            for name in encoder.encoded()
            if harm.is_sweeping(self._model, name)
        ]
        solver = Solver(encoder.circuit)
        for assumed in (same, []):
            solver.prefer([-edit for edits in variables.values() for edit in edits.values()])
            if solver.satisfiable(assumed, deadline):
                edits = self._edits_in(solver.solution())
                outcome = apply_edits(self._base, edits)
                if lasts(outcome.configuration, self._goals):
                    return self._candidate(edits, outcome, deadline)[0]
        return None

    @property
    def is_hard(self) -> bool:
        return len(self._encoder.circuit.clauses) > _MANY_CLAUSES

    def outcome_of(self, candidate: Candidate) -> Outcome:
        return self._latest.get(candidate.edits) or apply_edits(self._base, candidate.edits)

    # The formula

    def _encode(self) -> None:
        self._inputs = Edits(self._base, named_values(self._model, self._goals), self._editable.__contains__)
        self._encoder = Encoder(self._model, self._inputs, self._base.toolchain)
        self._forced = ForcedLiterals(self._encoder.circuit)
        self._optimizer = Optimizer(self._encoder.circuit, self._forced)
        self._priced_edits: set[str] = set()
        self._priced_values: set[str] = set()
        self._priced_unmet: set[str] = set()
        for goal in self._goals:
            self._deadline.check()
            self._encoder.circuit.require(goal.literal(self._encoder))
        if self.is_hard:
            self._forced.catch_up()
        # Later on, an edit may be forced only because the fixes without it have been excluded.
        edits = self._inputs.variables.items()
        self._necessary = {
            name for name, own in edits if self._encoder.circuit.any(own.values()) in self._forced
        }
        self._price()
        for candidate in self.candidates:
            self._exclude_supersets(candidate)
        for candidate in self._given[: self._excluded]:
            self._exclude_similar(candidate)

    def _options_affecting(self, names: Iterable[str]) -> set[str]:
        """Find the options whose user values can affect these."""
        upstream = self._model.upstream(*names)
        choices = (self._model.options[name] for name in upstream if is_choice(name))
        unfrozen = (name for name in upstream if name not in self._frozen)
        return {*unfrozen, *(member for choice in choices for member in choice.members)}

    def _learn(self) -> None:
        # Mending an unmet dependency can take edits that the goals alone would never need.
        needed = self._options_affecting(self._unmet)
        if needed <= self._editable:
            self._price()
        else:
            self._editable |= needed
            self._encode()

    def _price(self) -> None:
        """Tell the optimizer of all known harm, and of the harm to options that are encoded anyway."""
        encoder, optimizer = self._encoder, self._optimizer
        for name in _new(self._unmet, self._priced_unmet):
            optimizer.penalize(encoder.unmet(self._model.options[name]), harm.UNMET)
        for name in self._harmed:
            self._deadline.check()
            encoder.signal(name)
        if self.is_hard:
            self._forced.catch_up()
        self._penalize(
            (name, value, encoder.has_value(name, value), cost)
            for name in _new(encoder.encoded(), self._priced_values)
            for value in LETTERS
            if (cost := self._harm.of_value(name, value))
        )
        self._penalize(
            (name, value, edit, self._harm.of_edit(name, value))
            for name in _new(self._inputs.variables, self._priced_edits)
            for value, edit in self._inputs.variables[name].items()
        )

    def _penalize(self, prices: Iterable[tuple[str, str, int, int]]) -> None:
        """Only one member of a choice is y. MaxSAT would try each of a thousand boards to learn that."""
        model = self._model
        alike: dict[tuple[str, int], list[int]] = {}
        for name, value, literal, cost in prices:
            choice = model.choice_of.get(name)
            if choice and value == "y" and len(model.options[choice].members) > _MANY_MEMBERS:
                alike.setdefault((choice, cost), []).append(literal)
            else:
                self._optimizer.penalize(literal, cost)
        for (_, cost), literals in alike.items():
            self._optimizer.penalize(self._encoder.circuit.any(literals), cost)

    def _literals(self, edits: Iterable[tuple[str, str]]) -> list[int]:
        return [self._inputs.variables.get(name, {}).get(value, FALSE) for name, value in edits]

    def _exclude_supersets(self, candidate: Candidate) -> None:
        """Block supersets of this fix, but for those that mend a dependency which it leaves unmet."""
        unmet = [self._encoder.unmet(self._model.options[name]) for name in candidate.unmet]
        self._encoder.circuit.require(*(-literal for literal in (*self._literals(candidate.edits), *unmet)))

    def _exclude_exactly(self, edits: Assignments) -> None:
        made = set(self._literals(edits))
        others = [
            edit for each in self._inputs.variables.values() for edit in each.values() if edit not in made
        ]
        self._encoder.circuit.require(*(-literal for literal in made), *others)

    def _exclude_similar(self, candidate: Candidate) -> None:
        circuit = self._encoder.circuit
        variables = self._inputs.variables
        at_least = [TRUE] + [FALSE] * candidate.difference
        for name in (name for name, _ in candidate.edits if name not in self._necessary):
            alone = -circuit.any(variables.get(name, {}).values())
            at_least[1:] = [
                circuit.any((more, circuit.all((fewer, alone)))) for fewer, more in pairwise(at_least)
            ]
        circuit.require(at_least[-1])

    # Replaying solutions

    def _edits_in(self, solution: Solution) -> Assignments:
        variables = self._inputs.variables.items()
        made = ((name, text) for name, edits in variables for text in edits if edits[text] in solution)
        return tuple(sorted(made, key=self._model.edit_order))

    def _candidate(
        self, edits: Assignments, outcome: Outcome, deadline: Deadline
    ) -> tuple[Candidate, Outcome]:
        dearest = sorted(edits, key=lambda edit: -self._harm.of_edit(*edit))
        doubtful = [name for name, _ in dearest if name not in self._necessary]
        needed, trimmed = self._trimmer.trimmed(edits, outcome, doubtful, deadline)
        self._latest = {needed: trimmed}
        return Candidate(
            self._harm.total(needed, trimmed), len(trimmed.changes), needed, trimmed.newly_unmet
        ), trimmed

    def _examine(self, edits: Assignments) -> None:
        outcome = apply_edits(self._base, edits)
        if not lasts(outcome.configuration, self._goals):
            self._exclude_exactly(edits)
            return
        candidate, trimmed = self._candidate(edits, outcome, self._deadline)
        if candidate.edits != edits:
            self._exclude_exactly(edits)
        self.candidates.append(candidate)
        self._exclude_supersets(candidate)
        for each in (outcome, trimmed):
            self._unmet.update(dict.fromkeys(each.newly_unmet))
            harmed = (
                change.option for change in each.changes if self._harm.of_value(change.option, change.new)
            )
            self._harmed.update(dict.fromkeys(harmed))


def _new(names: Iterable[str], seen: set[str]) -> list[str]:
    fresh = [name for name in names if name not in seen]
    seen.update(fresh)
    return fresh
