"""A minimal unsatisfiable core of Kconfig lines, told as a chain of sentences."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from configurator.language.diagnostics import Location
from configurator.language.expressions import Compare, Expr, Probe, Quoted, conjuncts, leaves, unparse, words
from configurator.model.circuit import FALSE, TRUE
from configurator.model.encoder import Encoder, Level, Signal
from configurator.model.inputs import SavedValues
from configurator.model.model import Conditions, Model, Option, Select
from configurator.model.values import LEVELS
from configurator.reasoning.goals import Goal, named_values
from configurator.reasoning.reasons import (
    Reason,
    Surroundings,
    inline_condition,
    listing,
    requirement,
    spelled,
    stranded,
    title,
    undefined,
)
from configurator.reasoning.solver import Deadline, Solver

_MOST_SELECTORS = 3
_DEEPEST = 30


class _Part(NamedTuple):
    """One conjunct of a condition."""

    expr: Expr
    at: Location


_Rule = str | _Part | Select


class _Switchable(Encoder):
    """Each option, select and conjunct holds only while a switch of its own is on; otherwise it is free."""

    def __init__(self, model: Model, goals: Sequence[Goal], any_toolchain: bool) -> None:
        super().__init__(model, SavedValues(model, named_values(model, goals)), None if any_toolchain else {})
        self.switches: dict[_Rule, int] = {}
        self._switched: dict[_Rule, Level] = {}

    def _switchable(self, rule: _Rule, level: Level, whole: bool = False) -> Level:
        circuit = self.circuit
        if rule not in self._switched:
            switch = self.switches[rule] = circuit.variable()
            on = circuit.variable()
            free = self._switched[rule] = Level(on, on if whole else circuit.variable())
            circuit.require(-free.yes, free.on)
            for literal, true_literal in zip(free, level, strict=True):
                circuit.equate(literal, true_literal, given=switch)
        return self._switched[rule]

    def _compute(self, name: str) -> Signal:
        signal = super()._compute(name)
        kind = self.model.type_of(name)
        if kind == "unknown":
            return signal
        level = self._switchable(name, signal.level, whole=kind == "bool")
        texts = [*signal.cases, *(self.inputs.domains.of(name) if name in self.model.peers else ())]
        cases = {text: self.circuit.variable() for text in dict.fromkeys(texts)}
        for text, holds in cases.items():
            self.circuit.equate(holds, signal.cases.get(text, FALSE), given=self.switches[name])
        if name in self.model.peers:
            self.circuit.at_most_one(list(cases.values()))
            self.circuit.require(*cases.values())
            level = signal.level
        return Signal(level, cases, signal.visible)

    def all_of(self, conditions: Conditions) -> Level:
        parts = [_Part(part, each.at) for each in conditions for part in conjuncts(each.expr)]
        return self.lowest(
            [self._switched.get(part) or self._switchable(part, self.level(part.expr)) for part in parts]
        )

    def strength(self, select: Select) -> Level:
        return self._switchable(select, super().strength(select))


def forbidding_rules(
    model: Model, goals: Sequence[Goal], deadline: Deadline, surroundings: Surroundings
) -> list[Reason]:
    encoder = _Switchable(model, goals, any_toolchain=True)
    for goal in goals:
        encoder.circuit.require(goal.literal(encoder))
    solver = Solver(encoder.circuit)
    switches = [TRUE, *encoder.switches.values()]
    if solver.satisfiable(switches, deadline):
        return []
    needed = set(solver.minimal_core(switches, deadline))
    core = {rule for rule, switch in encoder.switches.items() if switch in needed}
    # A number or string can fail by having no line at all, which takes none of its own rules.
    core.update(goal.option for goal in goals if goal.option in model.peers)
    return _Teller(model, core, surroundings).about(goal.option for goal in goals)


class _Teller:
    """Each sentence states a rule, and so is true whichever way the core uses it."""

    def __init__(self, model: Model, core: set[_Rule], surroundings: Surroundings) -> None:
        self._model = model
        self._core = core
        self._surroundings = surroundings
        self._told: set[_Rule] = set()
        self._depth = 0

    def about(self, names: Iterable[str]) -> list[Reason]:
        reasons = []
        self._depth += 1
        for name in names:
            if name in self._told or name in LEVELS or self._depth > _DEEPEST:
                continue
            self._told.add(name)
            if name in self._core:
                reasons += self._option(self._model.options[name])
            elif self._model.type_of(name) == "unknown":
                reasons.append(undefined([name], self._surroundings))
        self._depth -= 1
        return reasons

    def _within(self, exprs: Iterable[Expr]) -> list[Reason]:
        reasons = []
        for leaf in (leaf for expr in exprs for leaf in leaves(expr)):
            if isinstance(leaf, Compare):
                reasons += self.about(name for name in words(leaf) if name in self._model.types)
                architecture = self._surroundings.architecture
                if architecture and Quoted(architecture) in (leaf.left, leaf.right):
                    reasons.append(Reason(f'"{architecture}" is the architecture', "architecture"))
            elif not isinstance(leaf, Probe):
                reasons += self.about(words(leaf))
        return reasons

    def _conditions(self, option: Option, conditions: Conditions, inline: bool = True) -> list[Reason]:
        reasons = []
        for condition in conditions:
            parts = [_Part(part, condition.at) for part in conjuncts(condition.expr)]
            untold = [part for part in parts if part in self._core and part not in self._told]
            if untold and (inline or condition.origin != "inline if"):
                self._told.update(untold)
                exprs = [part.expr for part in untold]
                text = requirement(title(option), condition, exprs)
                reasons.append(
                    Reason(text, condition.origin, option.name, condition.at, because=self._within(exprs))
                )
        return reasons

    def _option(self, option: Option) -> list[Reason]:
        reasons = []
        for conditions in (
            *(each.conditions for each in option.definitions),
            *(each.conditions for each in option.prompts),
        ):
            reasons += self._conditions(option, conditions)
        if option.choice:
            reasons += self.about([option.choice])
            return reasons + self._modules(option, alone=not reasons) or [self._stranded(option)]
        if option.is_choice:
            return reasons + self._choice(option)
        if not reasons or self._needs_defaults(option):
            reasons += self._defaults(option)
        reasons += self._ranges(option) + self._selectors(option)
        return reasons + self._modules(option, alone=not reasons) or [self._stranded(option)]

    def _needed(self, conditions: Conditions) -> list[Expr]:
        """The conjuncts of a property's own `if` that are in the core."""
        own = inline_condition(conditions)
        return (
            [part for part in conjuncts(own) if _Part(part, conditions[-1].at) in self._core] if own else []
        )

    def _needs_defaults(self, option: Option) -> bool:
        """Failed dependencies leave no room for defaults; a hidden prompt does."""
        if any(self._needed(prompt.conditions) for prompt in option.prompts):
            return True
        return any(
            self._needed(default.conditions) or not self._core.isdisjoint(words(default.value))
            for default in option.defaults
        )

    def _defaults(self, option: Option) -> list[Reason]:
        reasons: list[Reason] = []
        always_settable = any(not prompt.conditions for prompt in option.prompts)
        rule = "architecture" if self._belongs_to_architecture(option) else "default"
        for default in () if always_settable else option.defaults:
            lead = option.name if option.prompts or reasons else f"{option.name} has no prompt, and"
            text = f"{lead} defaults to {spelled(default.value)}{_if(default.conditions)}"
            value = [default.value] if option.is_logical or default.value in self._model.types else []
            because = self._within([*value, *self._needed(default.conditions)])
            reasons.append(Reason(text, rule, option.name, default.at, because=because))
        return reasons

    def _belongs_to_architecture(self, option: Option) -> bool:
        return bool(self._surroundings.architecture) and option.at.file.startswith("arch/")

    def _ranges(self, option: Option) -> list[Reason]:
        return [
            Reason(
                f"{option.name} has the range {unparse(limits.low)} to {unparse(limits.high)}",
                "range",
                option.name,
                limits.at,
                because=self.about(
                    name for bound in (limits.low, limits.high) for name in words(bound) if name in self._core
                ),
            )
            for limits in option.ranges
        ]

    def _selectors(self, option: Option) -> list[Reason]:
        pushes = [("select", "selects", each) for each in option.selected_by if each in self._core]
        pushes += [("imply", "implies", each) for each in option.implied_by if each in self._core]
        reasons = []
        for rule, verb, select in pushes[:_MOST_SELECTORS]:
            selector = self._model.options[select.by]
            because = self.about([select.by]) + self._conditions(selector, select.conditions, inline=False)
            because += self._within(self._needed(select.conditions))
            text = f"{select.by} {verb} {option.name}{_if(select.conditions)}"
            reasons.append(Reason(text, rule, select.by, select.at, because=because))
        if rest := [select.by for _, _, select in pushes[_MOST_SELECTORS:]]:
            reasons.append(Reason(f"It is likewise with {listing(rest)}", "select", option.name))
        if reasons and not option.prompts and not option.defaults:
            text = f"{option.name} has no prompt, so it is on only when selected"
            return [Reason(text, "prompt", option.name, option.at, because=reasons)]
        return reasons

    def _modules(self, option: Option, alone: bool) -> list[Reason]:
        modules = self._model.modules
        if option.type != "tristate" or (modules and modules not in self._core):
            return []
        if modules and modules not in self._told:
            text = f"{option.name} can be m only while {modules} is on"
            return [Reason(text, "modules", option.name, option.at, because=self.about([modules]))]
        if alone and option.prompts:
            why = (
                f"only while {modules} is on" if modules else "only with a modules option, and there is none"
            )
            return [Reason(f"{option.name} can be m {why}", "modules", option.name, option.at)]
        return []

    def _choice(self, choice: Option) -> list[Reason]:
        members = [name for name in choice.members if name in self._core]
        text = f"Exactly one visible member of {title(choice)} is y"
        because = []
        for member in (self._model.options[name] for name in choice.members):
            because += [
                each for prompt in member.prompts for each in self._conditions(member, prompt.conditions)
            ]
        text += f", and that has {listing(members)}" if len(members) > 1 else ""
        return [Reason(text, "choice", choice.name, choice.at, because=because)]

    def _stranded(self, option: Option) -> Reason:
        if option.prompts or option.defaults or option.selected_by or option.implied_by:
            text = f"{option.name} can be nothing else under these rules"
            return Reason(text, "type", option.name, option.at)
        return stranded(option, self._surroundings)


def _if(conditions: Conditions) -> str:
    own = inline_condition(conditions)
    return f" if {spelled(own)}" if own else ""
