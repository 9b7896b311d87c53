"""Following a claim about an expression down to the options in it.

Two claims do all the work for bool and tristate: that something is held below a level, and that it is
held at a level or above. A chain ends at an option that the user can change in the right direction.
causes.py has the rules that say why any other option is held where it is.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence

from configurator.language.expressions import And, Compare, Expr, Not, Or, Probe, Quoted, conjuncts, words
from configurator.model.configuration import Configuration
from configurator.model.model import Conditions, Default, Definition, Option, Prompt, Range, Select
from configurator.model.values import LEVELS, M, N, Y
from configurator.reasoning.goals import shown
from configurator.reasoning.reasons import (
    Reason,
    Surroundings,
    listing,
    menu_of,
    probed,
    requirement,
    spelled,
    title,
    undefined,
)

Claim = Callable[[Expr, int], list[Reason]]

_MOST_ALTERNATIVES = 4
_DEEPEST = 12


class Claims(ABC):
    def __init__(self, configuration: Configuration, surroundings: Surroundings) -> None:
        self.configuration = configuration
        self.model = configuration.model
        self.surroundings = surroundings
        self.facts: dict[str, str] = {}
        self.depth = 0  # 0 while we speak of the option that was asked about
        self._told: dict[str, set[tuple[str, int]]] = {}

    @abstractmethod
    def held_below(self, option: Option, level: int) -> list[Reason]: ...

    @abstractmethod
    def held_at_least(self, option: Option, level: int) -> list[Reason]: ...

    @abstractmethod
    def held_text(self, option: Option) -> list[Reason]: ...

    # What the user can do

    def possible_levels(self, option: Option) -> set[int]:
        """The levels that one edit at this option's prompt, or in its choice, can give it."""
        configuration = self.configuration
        levels = {LEVELS[letter] for letter in configuration.assignable(option)}
        if option.choice and configuration.state(option.name).visibility == Y:
            if len(configuration.candidates(self.model.options[option.choice])) > 1:
                levels.add(N)
        elif option.is_choice and not self.model.dialect.new_choices:
            members = (self.model.options[name] for name in option.members if self._is_logical(name))
            levels |= {LEVELS[each] for member in members for each in configuration.assignable(member)} - {N}
        return levels

    def menu(self, option: Option) -> list[str]:
        visible = (each.entry for each in option.prompts if self.configuration.all_of(each.conditions))
        return menu_of(self.model, option, next(visible, None))

    # Claims about expressions

    def below(self, expr: Expr, level: int) -> list[Reason]:
        configuration = self.configuration
        match expr:
            case And(operands):
                low = [each for each in operands if configuration.level(each) < level]
                return _each(self._blamed(low), self.below, level)
            case Or(operands):
                return self._all_needed(operands, self.below, level)
            case Not(operand):
                return self.at_least(operand, Y + 1 - level)
            case str(name) if self._is_logical(name):
                option = self.model.options[name]
                if option.type == "bool":
                    level = M
                free = max(self.possible_levels(option)) >= level
                return self._cause(option, ("below", level), free, lambda: self.held_below(option, level))
        return self._constant(expr)

    def at_least(self, expr: Expr, level: int) -> list[Reason]:
        configuration = self.configuration
        match expr:
            case And(operands):
                return self._all_needed(operands, self.at_least, level)
            case Or(operands):
                high = [each for each in operands if configuration.level(each) >= level]
                return _each(self._blamed(high), self.at_least, level)
            case Not(operand):
                return self.below(operand, Y + 1 - level)
            case str(name) if self._is_logical(name):
                option = self.model.options[name]
                if option.type == "bool":
                    level = M
                free = min(self.possible_levels(option)) < level
                return self._cause(
                    option, ("at least", level), free, lambda: self.held_at_least(option, level)
                )
        return self._constant(expr)

    def exactly(self, expr: Expr) -> list[Reason]:
        """Why an expression has the very value that it has."""
        if isinstance(expr, str) and expr in self.model.peers:
            option = self.model.options[expr]
            free = self.configuration.is_changeable(option)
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
            # A line whose causes have all been told adds nothing.
            repeats = reasons or (self.depth and any(self._defined(words(part)) for part in parts))
            if parts and (because or not repeats):
                text = requirement(title(option), condition, parts)
                reasons.append(Reason(text, condition.origin, option.name, condition.at, because=because))
        return reasons

    def _cause(
        self, option: Option, claim: tuple[str, int], free: bool, expand: Callable[[], list[Reason]]
    ) -> list[Reason]:
        """Nothing if it has been told, a leaf if the user can change it, and otherwise its reasons."""
        name = option.name
        told = self._told.setdefault(name, set())
        if claim in told or (free and ("leaf", N) in told):
            return []
        told.add(("leaf", N) if free else claim)
        if free or self.depth >= _DEEPEST:
            self.rely_on([name])
            now = f"{title(option)} is {shown(self.model, name, self.configuration.value(name))}"
            if free:
                return [
                    Reason(f"{now}, and you can change it", "user value", name, option.at, self.menu(option))
                ]
            return [Reason(f"{now}; ask about it to go further", "more", name, option.at)]
        self.depth += 1
        reasons = expand()
        self.depth -= 1
        return reasons

    def _constant(self, expr: Expr) -> list[Reason]:
        if isinstance(expr, Compare):
            return self._compared(expr)
        if isinstance(expr, Probe):
            return [probed(expr, self.configuration.text(expr))]
        return self._undefined([expr]) if isinstance(expr, str) and self._is_undefined(expr) else []

    def _undefined(self, names: list[str]) -> list[Reason]:
        untold = [name for name in names if name not in self._told]
        self._told.update({name: set() for name in untold})
        return [undefined(untold, self.surroundings)] if untold else []

    def _compared(self, compare: Compare) -> list[Reason]:
        architecture = self.surroundings.architecture
        match compare:
            case Compare(Quoted(one), _, Quoted(other)) if architecture in (one, other):
                return [Reason(f'"{architecture}" is the architecture', "architecture")]
            case Compare(str(name), "=" | "!=", "n" | "y" as end) if self._is_logical(name):
                # A test for one end of the scale needs the option held on one side only.
                edge = M if end == "n" else Y
                return (self.below if self.configuration.level(name) < edge else self.at_least)(name, edge)
        probes = [side for side in (compare.left, compare.right) if isinstance(side, Probe)]
        sides: list[Expr] = [*self._defined(words(compare)), *probes]
        return [reason for side in sides for reason in self.exactly(side)]

    def _all_needed(self, exprs: Sequence[Expr], why: Claim, level: int) -> list[Reason]:
        """The claim rests on every one of these. The handiest are told; undefined ones together, last."""
        missing = [each for each in exprs if isinstance(each, str) and self._is_undefined(each)]
        present = [each for each in exprs if each not in missing]
        if len(present) > _MOST_ALTERNATIVES + 1:
            present.sort(key=self._length_of_story)
            rest = present[_MOST_ALTERNATIVES:]
            self.rely_on(rest)
            likewise = Reason(f"It is likewise with {listing([spelled(each) for each in rest])}", "more")
            return [*_each(present[:_MOST_ALTERNATIVES], why, level), likewise, *self._undefined(missing)]
        return _each(present, why, level) + self._undefined(missing)

    def _blamed(self, exprs: list[Expr]) -> list[Expr]:
        """Any one of these would do. The question deserves them all; a step on the way, the handiest."""
        return exprs if self.depth == 0 else [min(exprs, key=self._length_of_story)]

    def _length_of_story(self, expr: Expr) -> int:
        names = self._defined(words(expr))
        if not names:
            return 0  # it can never change, which is the thing to know
        if all(name in self._told for name in names):
            return 1
        return 2 if all(self.configuration.state(name).visibility for name in names) else 3

    def _is_logical(self, name: str) -> bool:
        return self.model.type_of(name) in ("bool", "tristate")

    def _is_undefined(self, word: str) -> bool:
        return word not in LEVELS and self.model.type_of(word) == "unknown"

    def _defined(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if self.model.type_of(name) != "unknown"]

    # Facts that are relied on without being told

    def rely_on(self, exprs: Iterable[Expr | None]) -> None:
        for name in self._defined(name for expr in exprs if expr for name in words(expr)):
            self.facts[name] = self.configuration.value(name)

    def rely_on_conditions(
        self, properties: Iterable[Definition | Prompt | Default | Range | Select]
    ) -> None:
        self.rely_on(condition.expr for each in properties for condition in each.conditions)

    def rely_on_inputs(self, option: Option) -> None:
        for name in filter(None, (option.name, option.choice)):
            self.rely_on(each for each in self.model.reads[name] if each != option.choice)
        if not self.model.dialect.new_choices:
            self.rely_on([option.choice])


def _each(exprs: Iterable[Expr], why: Claim, level: int) -> list[Reason]:
    return [reason for expr in exprs for reason in why(expr, level)]
