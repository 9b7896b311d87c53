"""A small set of samples in which every feasible pair of values of some options occurs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.values import LETTERS
from configurator.reasoning.sampling.space import Space

# Rows tried for each one kept. More gain little.
_TRIES = 10


class Covering(NamedTuple):
    samples: list[Configuration]
    pairs: int  # those that are feasible, and so covered
    infeasible: int


def cover_pairs(
    space: Space,
    options: Sequence[Option],
    base: Configuration,
    seed: int,
    progress: Callable[[str], None] = lambda _: None,
) -> Covering:
    """All other options stay as in `base`, as far as they can."""
    return _Coverer(space, options, base, Random(seed), progress).covering()


class _Coverer:
    """Each value of each option has a number, and a set of values is an int with those bits.

    A value counts as paired with itself, so that a lone option is covered too.
    """

    def __init__(
        self,
        space: Space,
        options: Sequence[Option],
        base: Configuration,
        random: Random,
        progress: Callable[[str], None],
    ) -> None:
        self._space = space
        logical = (option.name for option in base.model.stored_options() if option.is_logical)
        self._base_values = {**base.user, **{name: base.value(name) for name in logical}}
        self._random = random
        self._progress = progress
        self._values: list[tuple[str, str]] = []
        self._columns: list[range] = []
        for option in options:
            letters = LETTERS if option.type == "tristate" else ("n", "y")
            self._columns.append(range(len(self._values), len(self._values) + len(letters)))
            self._values += ((option.name, letter) for letter in letters)
        self._literals = [space.literal(*value) for value in self._values]
        self._feasible = [0] * len(self._values)  # for each value, those that can go with it

    def covering(self) -> Covering:
        self._find_feasible()
        uncovered = self._feasible.copy()
        rows: dict[int, Configuration] = {}
        while left := _count_pairs(uncovered) or sum(map(bool, uncovered)):
            self._progress(f"{len(rows):,} samples, {left:,} pairs left to cover")
            first = max(range(len(uncovered)), key=lambda value: uncovered[value].bit_count())
            second = self._random.choice(list(_members(uncovered[first])))
            tries = (self._greedy_row(first, second, uncovered) for _ in range(_TRIES))
            best = max(tries, key=lambda row: _gain(_set_of(row), uncovered))
            sample = self._realised(best, {first, second})
            row = self._row_of(sample) if sample else 1 << first | 1 << second
            for value in _members(row):
                uncovered[value] &= ~row
            if sample:
                rows[row] = sample
        kept = self._without_spares(list(rows))
        covered = _count_pairs(self._pairs_in(kept))
        sizes = [len(column) for column in self._columns]
        conceivable = (sum(sizes) ** 2 - sum(size**2 for size in sizes)) // 2
        return Covering([rows[row] for row in kept], covered, conceivable - covered)

    # Which pairs are feasible

    def _find_feasible(self) -> None:
        everything = (1 << len(self._values)) - 1
        refuted = [0] * len(self._values)
        for column in self._columns:
            for value in column:
                refuted[value] = _set_of(column) & ~(1 << value)
        for value in range(len(self._values)):
            if not self._feasible[value] and not self._try([value]):
                everything &= ~(1 << value)
        for value in _members(everything):
            self._progress(f"Finding the feasible pairs: value {value + 1:,} of {len(self._values):,}")
            while undecided := everything & ~self._feasible[value] & ~refuted[value]:
                for other in self._try_with(value, undecided):
                    refuted[value] |= 1 << other
                    refuted[other] |= 1 << value

    def _try(self, values: Sequence[int]) -> bool:
        """A solution shows all the pairs in it to be feasible."""
        if not self._space.allows([self._literals[value] for value in values]):
            return False
        solution = self._space.solution()
        row = _set_of(value for value, literal in enumerate(self._literals) if literal in solution)
        for value in _members(row):
            self._feasible[value] |= row
        return True

    def _try_with(self, value: int, others: int) -> Iterator[int]:
        """Try it with as many of the others as go together, and give those that it rules out alone."""
        batch = [value, *_members(others)]
        while len(batch) > 1 and not self._try(batch):
            blamed = self._blamed(batch)
            batch.remove(blamed[-1])
            if len({self._literals[each] for each in blamed} - {self._literals[value]}) == 1:
                yield blamed[-1]

    def _blamed(self, values: Sequence[int]) -> list[int]:
        core = set(self._space.conflicting([self._literals[value] for value in values]))
        return [value for value in values if self._literals[value] in core]

    # Covering them

    def _greedy_row(self, first: int, second: int, uncovered: list[int]) -> list[int]:
        """Values that are feasible two by two, which nearly always makes them feasible together."""
        row = list(dict.fromkeys((first, second)))
        chosen = _set_of(row)
        allowed = self._feasible[first] & self._feasible[second]
        for column in self._random.sample(self._columns, len(self._columns)):
            candidates = [value for value in column if allowed >> value & 1]
            if candidates and first not in column and second not in column:
                best = max(
                    candidates,
                    key=lambda each: (
                        (uncovered[each] & chosen).bit_count(),
                        (uncovered[each] & allowed).bit_count(),
                    ),
                )
                row.append(best)
                chosen |= 1 << best
                allowed &= self._feasible[best]
        return row

    def _realised(self, row: list[int], pair: set[int]) -> Configuration | None:
        """The pair for certain, and as much of the rest of the row as fits."""

        def has_pair(sample: Configuration) -> bool:
            return _set_of(pair) & ~self._row_of(sample) == 0

        while True:
            literals = [self._literals[value] for value in row]
            if self._space.allows(literals):
                wished = {**self._base_values, **dict(self._values[value] for value in row)}
                if sample := self._space.near(wished, self._random, has_pair, literals):
                    return sample
            elif spare := [value for value in self._blamed(row) if value not in pair]:
                row.remove(spare[-1])
            else:
                return None

    def _row_of(self, sample: Configuration) -> int:
        return _set_of(value for value, (name, text) in enumerate(self._values) if sample.value(name) == text)

    def _pairs_in(self, rows: Iterable[int]) -> list[int]:
        pairs = [0] * len(self._values)
        for row in rows:
            for value in _members(row):
                pairs[value] |= row
        return pairs

    def _without_spares(self, rows: list[int]) -> list[int]:
        """Later rows may cover all that an early one was made for."""
        for row in rows.copy():
            others = self._pairs_in(each for each in rows if each != row)
            if all(row & ~others[value] == 0 for value in _members(row)):
                rows.remove(row)
        return rows


def _set_of(values: Iterable[int]) -> int:
    return sum(1 << value for value in values)


def _members(values: int) -> Iterator[int]:
    while values:
        lowest = values & -values
        yield lowest.bit_length() - 1
        values ^= lowest


def _count_pairs(partners: Sequence[int]) -> int:
    return sum((each & ~(1 << value)).bit_count() for value, each in enumerate(partners)) // 2


def _gain(row: int, uncovered: Sequence[int]) -> int:
    return sum((uncovered[value] & row).bit_count() for value in _members(row))
