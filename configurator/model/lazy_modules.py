"""Where Kconfiglib never finishes: it asks whether modules are on each time that it meets an m.

So the modules option may depend on a tristate at m only as long as its own value does not need that one's.
"""

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace

from configurator.language.diagnostics import KconfigError
from configurator.language.expressions import And, Expr, Not, Or, words
from configurator.model.evaluator import Configuration, State
from configurator.model.model import Conditions, Option, Select, reachable
from configurator.model.values import M, N, Y

# The library tests a line's own conditions first. Those of the blocks around it come last.
_TURN = {"inline if": 0, "visible if": 1, "depends on": 2}


def refuse_endless_recursion(configuration: Configuration) -> None:
    model, modules = configuration.model, configuration.model.modules
    if not (modules and model.dialect.lazy_modules):
        return
    if all(model.types[name] != "tristate" for name in model.before_modules):
        return
    with_m = Configuration(
        replace(model, before_modules=frozenset()), configuration.user, known={modules: State("y", Y)}
    )
    for name in sorted(reachable([modules], _Needs(with_m).of)):
        if _meets_m(with_m, option := model.options[name]):
            raise KconfigError(
                option.at,
                f"{name}=m is not followed: whether it can be m depends on {modules}, which in turn "
                "depends on it. Make it y or n.",
            )


class _Needs:
    """What the library evaluates for an option. It skips what cannot matter; where unsure, we name more."""

    def __init__(self, configuration: Configuration) -> None:
        self._now = configuration
        self._model = configuration.model

    def of(self, name: str) -> Iterable[str]:
        option = self._model.options[name]
        if option.type == "unknown":
            return ()
        if not option.is_logical or option.is_choice or option.choice or self._now.compute(name).unmet:
            return self._model.reads[name]
        return set(self._of_logical(option)).intersection(self._model.reads[name])

    def _of_logical(self, option: Option) -> Iterator[str]:
        now = self._now
        for prompt in option.prompts:
            yield from self._of_conditions(prompt.conditions)
        is_pushed = yield from self._of_selects(option.selected_by)
        if now.visibility(option) == N or option.name not in now.user:
            for default in option.defaults:
                yield from self._of_conditions(default.conditions)
                if now.all_of(default.conditions):
                    yield from self._of_expr(default.value)
                    break
            is_pushed |= yield from self._of_selects(option.implied_by)
        for definition in option.definitions if is_pushed else ():
            yield from self._of_conditions(definition.conditions)

    def _of_selects(self, selects: Sequence[Select]) -> Generator[str, None, bool]:
        """Also say whether any is active."""
        level = N
        for select in selects:
            yield select.by
            if self._now.level(select.by):
                yield from self._of_conditions(select.conditions)
            if (level := max(level, self._now.strength(select))) == Y:
                break
        return level != N

    def _of_conditions(self, conditions: Conditions) -> Iterator[str]:
        for turn in range(len(_TURN) + 1):
            together = tuple(each for each in conditions if _TURN.get(each.origin, len(_TURN)) == turn)
            for condition in together:
                yield from self._of_expr(condition.expr)
            if self._now.all_of(together) == N:
                return

    def _of_expr(self, expr: Expr) -> Iterator[str]:
        if isinstance(expr, And | Or):
            for operand in expr.operands:
                yield from self._of_expr(operand)
                if self._now.level(operand) == (N if isinstance(expr, And) else Y):
                    return
        else:
            yield from self._of_expr(expr.operand) if isinstance(expr, Not) else words(expr)


def _meets_m(configuration: Configuration, option: Option) -> bool:
    if option.type != "tristate":
        return False
    state = configuration.compute(option.name)
    if M in (state.level, state.visibility):
        return True
    if option.is_choice or option.choice:
        return False
    # An imply at y then raises it, but only after the library has asked.
    preferred, _ = configuration.preferred(option, state.visibility, configuration.implied(option))
    return max(preferred, configuration.selected(option)) == M
