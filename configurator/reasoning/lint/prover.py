"""Deciding, for a great many literals, whether any .config makes them true."""

from collections.abc import Callable, Iterable, Sequence

from configurator.model.cnf.circuit import FALSE, TRUE
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.inputs import Edits, ExtraValues
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.user_values import UserValues
from configurator.reasoning.sat.solver import Deadline, Solver

# Fewer literals at once take more solutions to get through; more, and they mostly clash with each other.
_BATCH = 100


def edits_from_nothing(model: Model, extra: ExtraValues | None = None) -> Edits:
    """Edits of an empty .config reach all that conf can write, even what it would not keep."""
    return Edits(Configuration(model, UserValues(model)), extra or {})


class Prover:
    """A solution settles every literal that is true in it, so a whole kernel takes a few dozen."""

    def __init__(
        self, model: Model, deadline: Deadline, *, any_toolchain: bool, extra: ExtraValues | None = None
    ) -> None:
        self.encoder = Encoder(model, edits_from_nothing(model, extra), None if any_toolchain else {})
        self._solver = Solver(self.encoder.circuit)
        self._deadline = deadline
        self._possible = {TRUE}
        self._impossible = {FALSE}

    def is_possible(self, literal: int) -> bool:
        self.decide([literal])
        return literal in self._possible

    def is_settled(self, literal: int) -> bool:
        return literal in self._possible or literal in self._impossible

    def decide(self, literals: Iterable[int], progress: Callable[[int], None] = lambda _: None) -> None:
        """`progress` is told how many are still open."""
        undecided = self._undecided(dict.fromkeys(literals))
        size = _BATCH
        while undecided:
            progress(len(undecided))
            # Each clash costs a call, and among the members of a long choice there is nothing else.
            size = min(2 * self._decide_some(undecided[:size]), _BATCH)
            undecided = self._undecided(undecided)
            self._solver.prefer(undecided)

    def needed(self, given: int, assumptions: Sequence[int]) -> list[int]:
        """Of assumptions that rule out `given`, those that the solver uses to see so.

        The list is not proved minimal, which would take a whole solution for each.
        """
        if not self.is_possible(given) or self._solver.satisfiable([given, *assumptions], self._deadline):
            return []
        return self._solver.conflicting(assumptions)

    def _undecided(self, literals: Iterable[int]) -> list[int]:
        return [each for each in literals if not self.is_settled(each)]

    def _decide_some(self, batch: list[int]) -> int:
        """Say how many were decided. The first always is; one that clashes with those before it waits."""
        asked = list(batch)
        self.encoder.signal("y")  # finishes the old choices met so far
        while batch:
            if self._solver.satisfiable(batch, self._deadline):
                self._possible.update(batch, self._solver.solution())
                break
            blamed = self._solver.conflicting(batch)
            if len(blamed) == 1:
                self._impossible.update(blamed)
            batch.remove(blamed[-1])
        return sum(map(self.is_settled, asked))
