"""Why an option can never be on.

Nearly always each way to turn it on has one condition that never holds, and naming those is both
quicker and shorter than an unsatisfiable core. The core is for conditions that only fail together.
"""

from collections.abc import Iterator, Sequence

from configurator.language.expressions import And, Compare, Expr, Not, Or, conjuncts
from configurator.model.cnf.circuit import FALSE
from configurator.model.model import Conditions, Default, Option, Select, conditions_without, inline_condition
from configurator.model.values import LEVELS
from configurator.reasoning.explain.reasons import (
    Reason,
    defaulting,
    lead_for,
    requirement,
    stranded,
    undefined,
)
from configurator.reasoning.lint.prover import Prover

_DEEPEST = 3
_MOST_EXPLAINED = 3


class DeadEnds:
    """Builds one explanation, in which each option is explained once."""

    def __init__(self, prover: Prover) -> None:
        self._prover = prover
        self._encoder = prover.encoder
        self._model = prover.encoder.model
        self._explained: set[str] = set()
        self._depth = 0

    def of(self, option: Option) -> list[Reason] | None:
        """None if some way to turn it on has no single obstacle."""
        self._explained.add(option.name)
        pushes = () if option.choice or not option.is_logical else (*option.selected_by, *option.implied_by)
        if not (option.prompts or option.defaults or pushes):
            return [stranded(self._model, option)]
        reasons: dict[object, Reason] = {}
        for reason in self._obstacles(option, pushes):
            if reason is None:
                return None
            reasons.setdefault((reason.kind, reason.expr, reason.condition), reason)
        return list(reasons.values())

    def unfulfilled(self, option: Option, conditions: Conditions) -> Reason | None:
        """The first conjunct that never holds."""
        parts = [(each, part) for each in conditions for part in conjuncts(each.expr)]
        # The encoder folds most of them to a constant, and those need no solver.
        for condition, part in sorted(parts, key=lambda each: self._encoder.level(each[1]).on != FALSE):
            if self._never(part):
                return requirement(option, condition, [part], self.about([part]))
        return None

    def about(self, exprs: Sequence[Expr]) -> list[Reason]:
        """Explain why these expressions are always n."""
        culprits = [each for expr in exprs for each in self._culprits(expr)]
        names = [each for each in culprits if isinstance(each, str) and each not in self._explained]
        names = [name for name in dict.fromkeys(names) if name not in LEVELS]
        missing = [name for name in names if self._model.type_of(name) == "unknown"]
        dead = [name for name in names if name not in missing]
        self._explained.update(names)
        reasons = [undefined(self._model, missing)] if missing else []
        if len(dead) > _MOST_EXPLAINED or (dead and self._depth >= _DEEPEST):
            reasons.append(Reason("dead", names=dead))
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
            case Compare(str(name), "=", "y" | "m") | Compare(str(name), "!=", "n"):
                yield name if not self._model.is_scalar(name) and self._never(name) else expr
            case _:
                yield expr

    def _constant(self, expr: Expr) -> Reason:
        if isinstance(expr, Not) and isinstance(expr.operand, str) and expr.operand in self._model.types:
            option = self._model.options[expr.operand]
            architecture = self._model.project.architecture or ""
            return Reason(
                "constant: y here" if architecture else "constant: y", option, option.at, value=architecture
            )
        return Reason("constant", expr=expr)

    def _also_dead(self, option: Option) -> list[Reason]:
        if not option.is_logical:
            return [Reason("type: counts as n", option, value=option.type)]
        self._depth += 1
        reasons = self.of(option)
        self._depth -= 1
        return reasons or [Reason("dead: option", option, option.at)]

    def _obstacles(self, option: Option, pushes: Sequence[Select]) -> Iterator[Reason | None]:
        for prompt in option.prompts:
            yield self.unfulfilled(option, prompt.conditions)
        for default in () if option.is_choice else option.defaults:
            inherited = conditions_without("inline if", default.conditions)
            yield self.unfulfilled(option, inherited) or self._idle(option, default)
        if any(self._prover.is_possible(self._encoder.strength(each).on) for each in pushes):
            # It must be an imply, which unlike a select gives way to dependencies.
            yield from (self.unfulfilled(option, each.conditions) for each in option.definitions)
        elif pushes:
            yield self._unpushed(option, pushes)

    def _idle(self, option: Option, default: Default) -> Reason | None:
        own = inline_condition(default.conditions)
        exprs = [*([own] if own else []), *([default.value] if option.is_logical else [])]
        never = next(filter(self._never, exprs), None)
        return None if never is None else defaulting(option, default, self.about([never]), lead_for(option))

    def _unpushed(self, option: Option, pushes: Sequence[Select]) -> Reason:
        rules = ["selected"] * bool(option.selected_by) + ["implied"] * bool(option.implied_by)
        needs = [And((push.by, *(each.expr for each in push.conditions))) for push in pushes]
        return Reason(
            "select: only",
            option,
            pushes[0].at,
            self.about(needs),
            condition=inline_condition(pushes[0].conditions) if len(pushes) == 1 else None,
            value=" or ".join(rules),
            names=list(dict.fromkeys(push.by for push in pushes)),
            lead="" if option.defaults else lead_for(option),
        )
