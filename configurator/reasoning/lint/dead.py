"""Why an option can never be on.

Nearly always each way to turn it on has one condition that never holds, and naming those is both
quicker and shorter than an unsatisfiable core. The core is for conditions that only fail together.
"""

from collections.abc import Iterator, Sequence

from configurator.language.expressions import And, Compare, Expr, Not, Or, conjuncts
from configurator.model.circuit import FALSE
from configurator.model.model import Conditions, Default, Option, Select
from configurator.model.values import LEVELS
from configurator.reasoning.lint.prover import Prover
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

_DEEPEST = 3
_MOST_TOLD = 3


class DeadEnds:
    """One explanation. It tells of each option once."""

    def __init__(self, prover: Prover, surroundings: Surroundings) -> None:
        self._prover = prover
        self._encoder = prover.encoder
        self._model = prover.encoder.model
        self._surroundings = surroundings
        self._told: set[str] = set()
        self._depth = 0

    def of(self, option: Option) -> list[Reason] | None:
        """None if some way to turn it on has no single obstacle."""
        self._told.add(option.name)
        pushes = () if option.choice or not option.is_logical else (*option.selected_by, *option.implied_by)
        if not (option.prompts or option.defaults or pushes):
            return [stranded(option, self._surroundings)]
        reasons: dict[str, Reason] = {}
        for reason in self._obstacles(option, pushes):
            if reason is None:
                return None
            reasons.setdefault(reason.text, reason)
        return list(reasons.values())

    def unfulfilled(self, subject: str, conditions: Conditions) -> Reason | None:
        """The first conjunct that never holds."""
        parts = [(each, part) for each in conditions for part in conjuncts(each.expr)]
        # The encoder folds most of them to a constant, and those need no solver.
        for condition, part in sorted(parts, key=lambda each: self._encoder.level(each[1]).on != FALSE):
            if self._never(part):
                text = requirement(subject, condition, [part])
                return Reason(text, condition.origin, at=condition.at, because=self.about([part]))
        return None

    def about(self, exprs: Sequence[Expr]) -> list[Reason]:
        """What holds still in some expressions that never hold."""
        culprits = [each for expr in exprs for each in self._culprits(expr)]
        names = [each for each in culprits if isinstance(each, str) and each not in self._told]
        names = [name for name in dict.fromkeys(names) if name not in LEVELS]
        missing = [name for name in names if self._model.type_of(name) == "unknown"]
        dead = [name for name in names if name not in missing]
        self._told.update(names)
        reasons = [undefined(missing, self._surroundings)] if missing else []
        if len(dead) > _MOST_TOLD or (dead and self._depth >= _DEEPEST):
            reasons.append(Reason(f"{listing(dead)} can never be on either", "dead", dead[0]))
        else:
            reasons += (reason for name in dead for reason in self._also_dead(self._model.options[name]))
        return reasons + [self._constant(each) for each in culprits if not isinstance(each, str)]

    def _never(self, expr: Expr) -> bool:
        return not self._prover.is_possible(self._encoder.level(expr).on)

    def _culprits(self, expr: Expr) -> Iterator[Expr]:
        """The smallest parts that never hold either."""
        match expr:
            case Or(operands):
                for operand in operands:
                    yield from self._culprits(operand)
            case And(operands):
                never = next(filter(self._never, operands), None)
                yield from [expr] if never is None else self._culprits(never)
            case Compare(str(name), "=", "y" | "m") | Compare(str(name), "!=", "n") if self._model.type_of(
                name
            ) in ("bool", "tristate", "unknown") and self._never(name):
                yield name
            case _:
                yield expr

    def _constant(self, expr: Expr) -> Reason:
        if isinstance(expr, Not) and isinstance(expr.operand, str) and expr.operand in self._model.types:
            option = self._model.options[expr.operand]
            architecture = self._surroundings.architecture
            where = f" on {architecture}" if architecture else ""
            return Reason(f"{option.name} is always y{where}", "constant", option.name, option.at)
        return Reason(f"{spelled(expr)} never holds", "constant")

    def _also_dead(self, option: Option) -> list[Reason]:
        if not option.is_logical:
            return [Reason(f"{option.name} is of type {option.type}, which counts as n", "type", option.name)]
        self._depth += 1
        reasons = self.of(option)
        self._depth -= 1
        return reasons or [Reason(f"{title(option)} can never be on either", "dead", option.name, option.at)]

    def _obstacles(self, option: Option, pushes: Sequence[Select]) -> Iterator[Reason | None]:
        for prompt in option.prompts:
            yield self.unfulfilled(title(option), prompt.conditions)
        for default in () if option.is_choice else option.defaults:
            inherited = tuple(each for each in default.conditions if each.origin != "inline if")
            yield self.unfulfilled(option.name, inherited) or self._idle(option, default)
        if any(self._prover.is_possible(self._encoder.strength(each).on) for each in pushes):
            # It must be an imply, which unlike a select gives way to dependencies.
            yield from (self.unfulfilled(option.name, each.conditions) for each in option.definitions)
        elif pushes:
            yield self._unpushed(option, pushes)

    def _idle(self, option: Option, default: Default) -> Reason | None:
        own = inline_condition(default.conditions)
        exprs = [*([own] if own else []), *([default.value] if option.is_logical else [])]
        never = next(filter(self._never, exprs), None)
        if never is None:
            return None
        lead = option.name if option.prompts else f"{option.name} has no prompt, and"
        text = f"{lead} defaults to {spelled(default.value)}" + (f" if {spelled(own)}" if own else "")
        return Reason(text, "default", option.name, default.at, because=self.about([never]))

    def _unpushed(self, option: Option, pushes: Sequence[Select]) -> Reason:
        lead = option.name if option.prompts or option.defaults else f"{option.name} has no prompt, and"
        verbs = ["selected"] * bool(option.selected_by) + ["implied"] * bool(option.implied_by)
        text = f"{lead} is {' or '.join(verbs)} only by {listing(list(dict.fromkeys(p.by for p in pushes)))}"
        if len(pushes) == 1 and (own := inline_condition(pushes[0].conditions)):
            text += f", if {spelled(own)}"
        needs = [And((push.by, *(each.expr for each in push.conditions))) for push in pushes]
        return Reason(text, "select", option.name, pushes[0].at, because=self.about(needs))
