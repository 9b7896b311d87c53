"""Explaining the level of an expression by the options in it.

Two claims do all the work for bool and tristate: that something is held below a level, and that it is
held at a level or above. A chain ends at an option that the user can change in the right direction.
causes.py has the rules that say why any other option is held where it is.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence

from configurator.language.expressions import And, Compare, Expr, Not, Or, Probe, Quoted, conjuncts, words
from configurator.model.editing import is_changeable, possible_levels
from configurator.model.evaluator import Configuration
from configurator.model.model import Conditions, Option
from configurator.model.values import LEVELS, M, N, Y
from configurator.reasoning.explain.reasons import Reason, requirement, undefined

Claim = Callable[[Expr, int], list[Reason]]

_MOST_ALTERNATIVES = 4
_DEEPEST = 12


class ExpressionCauses(ABC):
    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration
        self.model = configuration.model
        self.depth = 0  # 0 while we speak of the option that was asked about
        self._explained: dict[str, set[tuple[str, int]]] = {}

    @abstractmethod
    def held_below(self, option: Option, level: int) -> list[Reason]: ...

    @abstractmethod
    def held_at_least(self, option: Option, level: int) -> list[Reason]: ...

    @abstractmethod
    def held_text(self, option: Option) -> list[Reason]: ...

    def menu(self, option: Option) -> list[str]:
        visible = (each.entry for each in option.prompts if self.configuration.all_of(each.conditions))
        return self.model.menu_path(self.model.entries[next(visible, self.model.home(option).id)])

    # ExpressionCauses about expressions

    def below(self, expr: Expr, level: int) -> list[Reason]:
        match expr:
            case And(operands):
                low = [each for each in operands if self.configuration.level(each) < level]
                return _each(self._blamed(low), self.below, level)
            case Or(operands):
                return self._all_needed(operands, self.below, level)
            case Not(operand):
                return self.at_least(operand, Y + 1 - level)
            case str(name) if self.model.is_logical(name):
                return self._held(self.model.options[name], "below", level)
        return self._constant(expr)

    def at_least(self, expr: Expr, level: int) -> list[Reason]:
        match expr:
            case And(operands):
                return self._all_needed(operands, self.at_least, level)
            case Or(operands):
                high = [each for each in operands if self.configuration.level(each) >= level]
                return _each(self._blamed(high), self.at_least, level)
            case Not(operand):
                return self.below(operand, Y + 1 - level)
            case str(name) if self.model.is_logical(name):
                return self._held(self.model.options[name], "at least", level)
        return self._constant(expr)

    def _held(self, option: Option, side: str, level: int) -> list[Reason]:
        level = M if option.type == "bool" else level
        free = any(
            (each >= level) == (side == "below") for each in possible_levels(self.configuration, option)
        )
        expand = self.held_below if side == "below" else self.held_at_least
        return self._cause(option, (side, level), free, lambda: expand(option, level))

    def exactly(self, expr: Expr) -> list[Reason]:
        """Why an expression has the very value that it has."""
        if isinstance(expr, str) and self.model.is_scalar(expr):
            option = self.model.options[expr]
            free = is_changeable(self.configuration, option)
            return self._cause(option, ("is", N), free, lambda: self.held_text(option))
        level = self.configuration.level(expr)
        floor = self.at_least(expr, level) if level > N else []
        return floor + (self.below(expr, level + 1) if level < Y else [])

    def failing(self, option: Option, conditions: Conditions, level: int) -> list[Reason]:
        """The lines of a condition that fall short, each with only the conjuncts that do."""
        short = [
            (condition, part)
            for condition in conditions
            for part in conjuncts(condition.expr)
            if self.configuration.level(part) < level
        ]
        blamed = self._blamed([part for _, part in short]) if short else []
        reasons: list[Reason] = []
        for condition in dict.fromkeys(condition for condition, _ in short):
            parts = [part for each, part in short if each == condition and part in blamed]
            because = _each(parts, self.below, level)
            # A line whose causes have all been explained adds nothing.
            repeats = reasons or (self.depth and any(self._defined(words(part)) for part in parts))
            if parts and (because or not repeats):
                reasons.append(requirement(option, condition, parts, because))
        return reasons

    def _cause(
        self, option: Option, claim: tuple[str, int], free: bool, expand: Callable[[], list[Reason]]
    ) -> list[Reason]:
        """Give nothing if it was explained before, a leaf if the user can change it, or else its reasons."""
        name = option.name
        told = self._explained.setdefault(name, set())
        if claim in told or (free and ("leaf", N) in told):
            return []
        told.add(("leaf", N) if free else claim)
        value = self.configuration.value(name)
        if free:
            return [Reason("user value: changeable", option, option.at, value=value, menu=self.menu(option))]
        if self.depth >= _DEEPEST:
            return [Reason("more: ask", option, option.at, value=value)]
        self.depth += 1
        reasons = expand()
        self.depth -= 1
        return reasons

    def _constant(self, expr: Expr) -> list[Reason]:
        if isinstance(expr, Compare):
            return self._compared(expr)
        if isinstance(expr, Probe) and expr.variable:
            return [Reason("environment", expr=expr, names=[expr.variable])]
        if isinstance(expr, Probe):
            return [Reason("toolchain", expr=expr, names=[self.model.project.tool_of(expr)])]
        return self._undefined([expr]) if isinstance(expr, str) and self._is_undefined(expr) else []

    def _undefined(self, names: list[str]) -> list[Reason]:
        unexplained = [name for name in names if name not in self._explained]
        self._explained.update({name: set() for name in unexplained})
        return [undefined(self.model, unexplained)] if unexplained else []

    def _compared(self, compare: Compare) -> list[Reason]:
        architecture = self.model.project.architecture
        match compare:
            case Compare(Quoted(one), _, Quoted(other)) if architecture in (one, other):
                return [Reason("architecture", value=architecture or "")]
            case Compare(str(name), "=" | "!=", "n" | "y" as end) if self.model.is_logical(name):
                # A test for one end of the scale needs the option held on one side only.
                edge = M if end == "n" else Y
                return (self.below if self.configuration.level(name) < edge else self.at_least)(name, edge)
        probes = [side for side in (compare.left, compare.right) if isinstance(side, Probe)]
        sides: list[Expr] = [*self._defined(words(compare)), *probes]
        return [reason for side in sides for reason in self.exactly(side)]

    def _all_needed(self, exprs: Sequence[Expr], why: Claim, level: int) -> list[Reason]:
        """Explain a claim that needs every one of these: the simplest few, and undefined names last."""
        missing = [each for each in exprs if isinstance(each, str) and self._is_undefined(each)]
        present = [each for each in exprs if each not in missing]
        if len(present) > _MOST_ALTERNATIVES + 1:
            present.sort(key=self._explanation_cost)
            likewise = Reason("more: likewise", expr=Or(tuple(present[_MOST_ALTERNATIVES:])))
            return [*_each(present[:_MOST_ALTERNATIVES], why, level), likewise, *self._undefined(missing)]
        return _each(present, why, level) + self._undefined(missing)

    def _blamed(self, exprs: list[Expr]) -> list[Expr]:
        """Any one of these is a sufficient cause. Keep all for the option asked about, else the simplest."""
        return exprs if self.depth == 0 else [min(exprs, key=self._explanation_cost)]

    def _explanation_cost(self, expr: Expr) -> int:
        """Rank an expression by how much it would take to explain."""
        names = self._defined(words(expr))
        if not names:
            return 0  # it can never change, which is the thing to know
        if all(name in self._explained for name in names):
            return 1
        return 2 if all(self.configuration.state(name).visibility for name in names) else 3

    def _is_undefined(self, word: str) -> bool:
        return word not in LEVELS and self.model.type_of(word) == "unknown"

    def _defined(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if self.model.type_of(name) != "unknown"]


def _each(exprs: Iterable[Expr], why: Claim, level: int) -> list[Reason]:
    return [reason for expr in exprs for reason in why(expr, level)]
