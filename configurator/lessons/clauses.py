"""The clauses that hold an option, over named options only.

The encoder's own clauses speak of nameless gates. Here those are projected away: the solver lists what
the option can be for each valuation of the options that it reads, and each combination that is missing
is widened into a clause.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.lessons.truth_table import Projection, Values
from configurator.model.model import Model
from configurator.reasoning.sat.solver import Deadline

_MOST_COMBINATIONS = 2000

# A set of values for each option, the constrained one last.
_Cube = list[frozenset[str]]


class Term(NamedTuple):
    """That an option has one of some values."""

    option: str
    values: Values
    domain: Values

    @property
    def excluded(self) -> Values:
        return tuple(each for each in self.domain if each not in self.values)


class Clause(NamedTuple):
    """In every valid configuration where all the premises hold, so does the conclusion."""

    premises: tuple[Term, ...]
    conclusion: Term


def clauses_of(model: Model, name: str, deadline: Deadline | None = None) -> list[Clause]:
    """Together they allow the option exactly the values that it can have, given those that it reads."""
    names = [*neighbours(model, name), name]
    projection = Projection(model, names)
    domains = {each: tuple(projection.domain(each)) for each in names}
    allowed = set(projection.solutions(_MOST_COMBINATIONS + 1, deadline))
    if len(allowed) > _MOST_COMBINATIONS:
        raise ConfiguratorError(f"{name} reads too many options for its clauses to be readable")
    forbidden = sorted({(*row[:-1], value) for row in allowed for value in domains[name]} - allowed)
    cubes: list[_Cube] = []
    for point in forbidden:
        if deadline:
            deadline.check()
        if not any(_covers(cube, point) for cube in cubes):
            cubes.append(_widened(point, list(domains.values()), allowed))
    clauses = [_clause(cube, domains) for cube in _irredundant(cubes, forbidden)]
    return sorted(clauses, key=lambda clause: (len(clause.premises), clause))


def holds(model: Model, clause: Clause, deadline: Deadline | None = None) -> bool:
    """Whether a clause, which may be of another model, is true of all valid configurations of this one."""
    breach = {term.option: term.values for term in clause.premises}
    breach[clause.conclusion.option] = clause.conclusion.excluded
    is_known = all(model.type_of(name) != "unknown" for name in breach)
    return is_known and not Projection(model, list(breach)).allows(breach, deadline)


def neighbours(model: Model, name: str) -> list[str]:
    """The options that one reads, seen through those that have no line; and its fellows in a choice."""
    seen = [name]
    for each in seen:
        option = model.options[each]
        if each == name or not option.is_stored:
            seen += [
                other for other in dict.fromkeys([*model.reads[each], *option.members]) if other not in seen
            ]
    return [each for each, option in model.options.items() if each in seen[1:] and option.is_stored]


def _covers(cube: _Cube, point: Values) -> bool:
    return all(value in values for value, values in zip(point, cube, strict=True))


def _widened(point: Values, domains: Sequence[Values], allowed: set[Values]) -> _Cube:
    """Whole options are let go first, for a short clause reads best."""
    cube = [frozenset([value]) for value in point]
    wholly = [(index, domain) for index, domain in enumerate(domains[:-1])]
    by_value = [(index, (value,)) for index in reversed(range(len(domains))) for value in domains[index]]
    for index, more in wholly + by_value:
        wider = [*cube[:index], cube[index].union(more), *cube[index + 1 :]]
        if wider != cube and not any(_covers(wider, row) for row in allowed):
            cube = wider
    return cube


def _irredundant(cubes: list[_Cube], forbidden: Sequence[Values]) -> list[_Cube]:
    kept = list(cubes)
    for cube in cubes:
        others = [other for other in kept if other is not cube]
        if all(any(_covers(other, point) for other in others) for point in forbidden if _covers(cube, point)):
            kept = others
    return kept


def _clause(cube: _Cube, domains: Mapping[str, Values]) -> Clause:
    *premises, forbidden = (
        Term(name, tuple(each for each in domain if each in values), domain)
        for (name, domain), values in zip(domains.items(), cube, strict=True)
    )
    conclusion = forbidden._replace(values=forbidden.excluded)
    return Clause(tuple(term for term in premises if term.excluded), conclusion)
