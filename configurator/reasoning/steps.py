"""The parts that a trace is made of, and how they quote lines of Kconfig."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from configurator.language.diagnostics import Location
from configurator.language.expressions import Expr, Probe, atoms, conjuncts
from configurator.model.configuration import Configuration
from configurator.model.model import Condition, Conditions, Default, Option, Range, Select
from configurator.model.values import LETTERS, N, Y
from configurator.reasoning.goals import shown
from configurator.reasoning.reasons import inline_condition, spelled

_KEYWORDS = {
    "depends on": "depends on",
    "if": "inside if",
    "menu": "the menu depends on",
    "choice": "the choice depends on",
    "choice mode": "no higher than",
    "visible if": "the menu shows only if",
    "inline if": "prompt if",
}
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|\$\(.*\)|\w+')


class Evidence(NamedTuple):
    """A line of Kconfig that a rule looks at."""

    at: Location
    text: str
    holds: str  # how far its conditions hold: n, m or y
    decides: bool = False


@dataclass(frozen=True)
class Step:
    rule: str
    gives: str | None  # what this rule comes to by itself, if it has anything to say
    text: str
    evidence: Sequence[Evidence] = ()
    so_far: str | None = None  # the option's value if the later rules did not exist
    decides: bool = False


class Quoter:
    """Lines of Kconfig, with the values that the options in them have."""

    def __init__(self, configuration: Configuration) -> None:
        self._configuration = configuration

    def valued(self, expr: Expr) -> str:
        configuration, model = self._configuration, self._configuration.model
        probes = {atom.macro: atom for atom in atoms(expr) if isinstance(atom, Probe)}

        def with_value(token: re.Match[str]) -> str:
            word = token[0]
            if word in probes:
                return f"{word} [={configuration.text(probes[word])}]"
            known = model.type_of(word) != "unknown"
            return f"{word} [={shown(model, word, configuration.value(word))}]" if known else word

        return _TOKEN.sub(with_value, spelled(expr))

    def weakest(self, conditions: Conditions) -> str:
        """The one part of some conditions that holds least."""
        level = self._configuration.level
        parts = ((each, part) for each in conditions for part in conjuncts(each.expr))
        condition, part = min(parts, key=lambda pair: level(pair[1]))
        return f"{_KEYWORDS[condition.origin]} {self.valued(part)}"

    def conditions(self, conditions: Iterable[Condition], deciding: int | None) -> list[Evidence]:
        """Those that are at the level `deciding` decide."""
        levels = {each: self._configuration.level(each.expr) for each in conditions}
        return [
            Evidence(
                each.at,
                f"{_KEYWORDS[each.origin]} {self.valued(each.expr)}",
                LETTERS[level],
                level == deciding,
            )
            for each, level in levels.items()
        ]

    def limits(self, conditions: Conditions) -> list[Evidence]:
        """The inherited conditions that keep a property from holding in full."""
        level = self._configuration.all_of(conditions)
        inherited = (each for each in conditions if each.origin != "inline if")
        return [each for each in self.conditions(inherited, level) if each.decides and level != Y]

    def default(self, default: Default, decides: bool = False) -> Evidence:
        return self._property(f"default {self.valued(default.value)}", default, decides)

    def range(self, limits: Range, decides: bool = False) -> Evidence:
        return self._property(f"range {self.valued(limits.low)} {self.valued(limits.high)}", limits, decides)

    def select(self, verb: str, select: Select, decides: bool = False) -> Evidence:
        quoted = self._property(f"{self.valued(select.by)} {verb} it", select, decides)
        return quoted._replace(holds=LETTERS[self._configuration.strength(select)])

    def _property(self, text: str, line: Default | Range | Select, decides: bool) -> Evidence:
        if own := inline_condition(line.conditions):
            text += f" if {self.valued(own)}"
        return Evidence(line.at, text, LETTERS[self._configuration.all_of(line.conditions)], decides)

    def promotion(self, option: Option) -> tuple[str, list[Evidence]]:
        """Why an option cannot be m, and the lines that say so."""
        model = self._configuration.model
        if option.type == "bool":
            return "a bool turns m into y", []
        if model.modules is None or self._configuration.level(model.modules) != N:
            return "m becomes y without modules", []
        switch = Evidence(
            model.options[model.modules].at, f"modules: {self.valued(model.modules)}", "n", True
        )
        return f"m becomes y, as {model.modules} is n", [switch]
