"""The truth table and the clauses of one Kconfig text, as several releases have them."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from configurator.errors import ConfiguratorError
from configurator.lessons.clauses import Clause, clauses_of, holds
from configurator.lessons.truth_table import TableRow, TruthTable, row_order, truth_table
from configurator.model.model import Model
from configurator.reasoning.sat.solver import Deadline

Item = TypeVar("Item", bound=Hashable)
Answer = TypeVar("Answer")

Models = Mapping[str, Model | None]
"""By release. None for one that refuses the text."""


class ByRelease(NamedTuple, Generic[Item]):
    items: Mapping[Item, Collection[str]]  # each with the releases that have it
    compared: Sequence[str]
    left_out: Sequence[str]  # the releases that have no comparable answer

    @property
    def differs(self) -> bool:
        return any(len(releases) < len(self.compared) for releases in self.items.values())


class Tables(NamedTuple):
    table: TruthTable
    rows: ByRelease[TableRow]


def compared_tables(models: Models, own: str, deadline: Deadline | None = None) -> Tables:
    """Parts of tables cannot be compared, so one that was cut short stands alone."""
    model = models[own]
    assert model is not None
    table = truth_table(model, deadline)
    others = _others(models, own, lambda other: truth_table(other, deadline)) if table.complete else {}
    tables = {name: each for name, each in others.items() if each.complete and each.columns == table.columns}
    tables[own] = table
    # Releases differ in when they warn, which does not make two configurations of one.
    first = {row.values: row for each in tables.values() for row in each.rows}
    rows = {name: {first[row.values] for row in each.rows} for name, each in tables.items()}
    ordered = sorted(first.values(), key=lambda row: row_order(model, table.columns, row))
    return Tables(table, _comparison(models, ordered, rows))


def compared_clauses(
    models: Models, own: str, names: Sequence[str], deadline: Deadline | None = None
) -> ByRelease[Clause]:
    def clauses(model: Model) -> list[Clause]:
        stored = (name for name in names if name in model.options and model.options[name].is_stored)
        return [clause for name in stored for clause in clauses_of(model, name, deadline)]

    model = models[own]
    assert model is not None
    mine = clauses(model)
    # Each release words its clauses in its own way. Those that hold here as well add nothing.
    theirs = [clause for each in _others(models, own, clauses).values() for clause in each]
    every = list(dict.fromkeys(mine + [clause for clause in theirs if not holds(model, clause, deadline)]))
    holding = _others(models, own, lambda other: [each for each in every if holds(other, each, deadline)])
    return _comparison(models, every, {own: mine, **holding})


def _others(models: Models, own: str, ask: Callable[[Model], Answer]) -> dict[str, Answer]:
    answers = {}
    for name, model in models.items():
        try:
            if model and name != own:
                answers[name] = ask(model)
        except ConfiguratorError:
            continue  # such as a recursive dependency, which an old release takes but no formula can
    return answers


def _comparison(
    models: Models, items: Sequence[Item], found: Mapping[str, Collection[Item]]
) -> ByRelease[Item]:
    compared = [name for name in models if name in found]
    having = {item: [name for name in compared if item in found[name]] for item in items}
    return ByRelease(having, compared, [name for name in models if name not in found])
