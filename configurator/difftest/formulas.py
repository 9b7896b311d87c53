"""A model's CNF, as something that can be asked about rows."""

from collections.abc import Iterable, Mapping
from random import Random

from configurator.language.text import unescape
from configurator.model.cnf.circuit import FALSE, Circuit
from configurator.model.cnf.dimacs import dimacs, module_variable
from configurator.model.cnf.inputs import ExtraValues, valid_configurations
from configurator.model.model import Model
from configurator.reasoning.sat.solver import Solver

OptionValues = Mapping[str, str]
"""A value for each option that a .config can hold."""

# For each value of each option, the literals that are all true when it has that value.
_Meanings = dict[str, dict[str, tuple[int, ...]]]


class Formula:
    def __init__(self, circuit: Circuit, meanings: _Meanings) -> None:
        self._circuit = circuit
        self._solver = Solver(circuit)
        self._meanings = meanings

    def allows(self, row: OptionValues) -> bool:
        """Whether some solution has these values. Options that the row leaves out may have any."""
        return self._solver.satisfiable(
            [literal for name, value in row.items() for literal in self._meanings[name].get(value, (FALSE,))]
        )

    def some_row(self, random: Random) -> OptionValues | None:
        self._solver.prefer([random.choice((v, -v)) for v in range(1, self._circuit.variables + 1)])
        if not self._solver.satisfiable():
            return None
        solution = self._solver.solution()
        return {
            name: value
            for name, meanings in self._meanings.items()
            for value, literals in meanings.items()
            if all(literal in solution for literal in literals)
        }


def encoded(model: Model, extra: ExtraValues) -> Formula:
    """The formula that also tells these values of numbers and strings apart."""
    encoder = valid_configurations(model, extra)
    meanings: _Meanings = {}
    for name in model.rank:
        if model.options[name].is_stored:
            encoder.signal(name)
            meanings[name] = {value: (literal,) for value, literal in encoder.cases(name).items()}
    return Formula(encoder.circuit, meanings)


def exported(model: Model) -> Formula:
    """The formula as a reader of `configurator export` has it."""
    circuit, variables = read_dimacs(dimacs(model))
    meanings: _Meanings = {name: {} for name, option in model.options.items() if option.is_stored}
    for name, values in meanings.items():
        if model.types[name] == "bool":
            values.update(n=(-variables[name],), y=(variables[name],))
        elif model.types[name] == "tristate":
            yes, module = variables[name], variables[module_variable(model, name)]
            values.update(n=(-yes, -module), m=(module,), y=(yes,))
    for label, variable in variables.items():
        name, equals, value = label.partition("=")
        if equals and model.is_scalar(name) and name in meanings:
            meanings[name][unescape(value[1:-1]) if model.types[name] == "string" else value] = (variable,)
    return Formula(circuit, meanings)


def read_dimacs(lines: Iterable[str]) -> tuple[Circuit, dict[str, int]]:
    """The clauses, and the variables that have names."""
    circuit = Circuit()
    circuit.clauses.clear()
    variables = {}
    for line in lines:
        if line.startswith("c "):
            _, number, label = line.rstrip("\n").split(" ", 2)
            if number.isdigit():
                variables[label] = int(number)
        elif line.startswith("p "):
            circuit.variables = int(line.split()[2])
        else:
            circuit.clauses.append([int(word) for word in line.split()[:-1]])
    return circuit, variables
