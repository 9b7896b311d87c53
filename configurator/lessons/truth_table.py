"""The valid configurations of a small model, one by one."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.model.cnf.circuit import FALSE
from configurator.model.cnf.inputs import valid_configurations
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.user_values import UserValues
from configurator.model.values import LEVELS, as_number, is_valid
from configurator.reasoning.sat.solver import Deadline, Solver

MOST_ROWS = 1024
_MOST_COLUMNS = 40

Values = tuple[str, ...]

# Only some dialects give these to a number with no default. Tables are comparable if all try them.
_ZEROS = {"int": ["0"], "hex": ["0x0"]}


class TableRow(NamedTuple):
    values: tuple[str | None, ...]  # None for a number or string that .config has no line for
    unmet: tuple[str, ...]


class TruthTable(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[TableRow]
    complete: bool


class Projection:
    """The solutions of a model's formula, as far as some of its options go.

    A number or string takes only the few values that stand for all others: see model/cnf/domains.py.
    """

    def __init__(self, model: Model, names: Sequence[str]) -> None:
        zeros = {name: _ZEROS.get(model.types[name], []) for name in model.peers}
        self._model = model
        self._encoder = valid_configurations(model, zeros)
        for name in names:
            self._encoder.signal(name)
        self._cases = [self._encoder.cases(name) for name in names]

    def domain(self, name: str) -> list[str]:
        """Every value that is tried for an option, valid or not, in order."""
        kind = self._model.types[name]
        if kind in ("bool", "tristate"):
            return [letter for letter in LEVELS if is_valid(kind, letter)]
        reached = (text for text, holds in self._encoder.cases(name).items() if holds != FALSE)
        texts = {*self._encoder.inputs.domains.of(name), *reached}
        return sorted(texts, key=lambda text: value_order(kind, text))

    def allows(self, values: Mapping[str, Collection[str]], deadline: Deadline | None = None) -> bool:
        """Whether some solution gives each of these options one of its values."""
        circuit, cases = self._encoder.circuit, self._encoder.cases
        wanted = [circuit.any(cases(name).get(text, FALSE) for text in values[name]) for name in values]
        return Solver(circuit).satisfiable(wanted, deadline)

    def solutions(self, most: int, deadline: Deadline | None = None) -> list[Values]:
        """Each is ruled out once it is found, so nothing can be asked after this."""
        circuit = self._encoder.circuit
        solver = Solver(circuit)
        found: list[Values] = []
        while len(found) < most and solver.satisfiable((), deadline):
            solution = solver.solution()
            true = [next(case for case in cases.items() if case[1] in solution) for cases in self._cases]
            found.append(tuple(text for text, _ in true))
            circuit.require(*(-holds for _, holds in true))
        return found


def value_order(kind: str, text: str | None) -> tuple[bool, int, str]:
    number = None if text is None or kind == "string" else as_number(text, kind)
    return number is not None, number or 0, text or ""


def row_order(model: Model, columns: Sequence[str], row: TableRow) -> list[tuple[bool, int, str]]:
    return [value_order(model.types[name], text) for name, text in zip(columns, row.values, strict=True)]


def row_of(configuration: Configuration, columns: Sequence[str]) -> TableRow:
    options = configuration.model.options
    states = {name: configuration.state(name) for name in columns}
    return TableRow(
        tuple(
            state.value if state.written or options[name].is_logical else None
            for name, state in states.items()
        ),
        tuple(name for name, state in states.items() if state.unmet),
    )


def truth_table(model: Model, deadline: Deadline | None = None) -> TruthTable:
    columns = [name for name, option in model.options.items() if option.is_stored]
    if len(columns) > _MOST_COLUMNS:
        raise ConfiguratorError(f"a table has room for {_MOST_COLUMNS} options, and here are {len(columns)}")
    solutions = Projection(model, columns).solutions(MOST_ROWS + 1, deadline)
    rows = {_replayed(model, columns, values) for values in solutions[:MOST_ROWS]}
    ordered = sorted(rows, key=lambda row: row_order(model, columns, row))
    return TruthTable(columns, ordered, len(solutions) <= MOST_ROWS)


def _replayed(model: Model, columns: Sequence[str], values: Values) -> TableRow:
    """The formula has the values. The evaluator adds which of them are written, and which are unmet."""
    lines = [line for line in zip(columns, values, strict=True) if is_valid(model.types[line[0]], line[1])]
    replayed = row_of(Configuration(model, UserValues(model, lines)), columns)
    kept = (None if seen is None else text for text, seen in zip(values, replayed.values, strict=True))
    return TableRow(tuple(kept), replayed.unmet)
