"""Guards as Kconfig expressions, which the evaluator and the encoder understand."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from configurator.kbuild.guards import BUILT_IN, MODULE, OFF, ON, Cube, Guard
from configurator.kbuild.make_inputs import Doubt
from configurator.language.diagnostics import Location
from configurator.language.expressions import And, Compare, Expr, Not, Or, Quoted
from configurator.model.model import Conditions, Model

_COMPARISONS = {
    BUILT_IN: ("=", "y"),
    MODULE: ("=", "m"),
    OFF: ("=", "n"),
    ON: ("!=", "n"),
    OFF | MODULE: ("!=", "y"),
    OFF | BUILT_IN: ("!=", "m"),
}


class Requirement(NamedTuple):
    """What one line asks of the options. Both expressions are always y or n, and without doubts the same."""

    expr: Expr  # if this is y, the line is satisfied
    at: Location
    at_best: Expr  # if this is n, it is not, however the doubts turn out
    doubts: tuple[Doubt, ...] = ()


def requirement(model: Model, guard: Guard, at: Location, doubts: Sequence[Doubt]) -> Requirement:
    """`doubts` are those that the guard's undecided literals refer to by number."""
    numbers = sorted({int(subject[1:]) for cube in guard for subject, _ in cube if subject[0] == "?"})
    at_best = disjunction(_cube(model, cube) for cube in guard)
    if not numbers:
        return Requirement(at_best, at, at_best)
    decided = (cube for cube in guard if all(subject[0] != "?" for subject, _ in cube))
    surely = disjunction(_cube(model, cube) for cube in decided)
    return Requirement(surely, at, at_best, tuple(dict.fromkeys(doubts[number] for number in numbers)))


def conjunction(operands: Iterable[Expr]) -> Expr:
    kept = tuple(dict.fromkeys(operand for operand in operands if operand != "y"))
    return "n" if "n" in kept else And(kept) if len(kept) > 1 else kept[0] if kept else "y"


def disjunction(operands: Iterable[Expr]) -> Expr:
    kept = tuple(dict.fromkeys(operand for operand in operands if operand != "n"))
    return "y" if "y" in kept else Or(kept) if len(kept) > 1 else kept[0] if kept else "n"


def negation(expr: Expr) -> Expr:
    return (
        expr.operand if isinstance(expr, Not) else "n" if expr == "y" else "y" if expr == "n" else Not(expr)
    )


def is_written(model: Model, name: str) -> Expr:
    """Say when .config has a line for a number or string: when it has a visible prompt or a default."""

    def met(conditions: Conditions) -> Expr:
        return conjunction(_is_above(model, each.expr, "n") for each in conditions)

    option = model.options[name]
    lines = [each.conditions for each in option.prompts] + [each.conditions for each in option.defaults]
    return disjunction(map(met, lines))


def _is_above(model: Model, expr: Expr, level: str) -> Expr:
    """Make the y-or-n expression for a tristate one being more than n, or more than m."""
    if isinstance(expr, And | Or):
        join = conjunction if isinstance(expr, And) else disjunction
        return join(_is_above(model, operand, level) for operand in expr.operands)
    if isinstance(expr, Not):
        return negation(_is_above(model, expr.operand, "m" if level == "n" else "n"))
    if expr == "m" or (isinstance(expr, str) and model.type_of(expr) == "tristate"):
        return Compare(expr, *_COMPARISONS[ON if level == "n" else BUILT_IN])
    return expr


def _cube(model: Model, cube: Cube) -> Expr:
    return conjunction(_literal(model, subject, values) for subject, values in cube if subject[0] != "?")


def _literal(model: Model, subject: str, values: int) -> Expr:
    name, is_text_test, text = subject.partition("=")
    if model.type_of(name) == "tristate":
        return Compare(name, *_COMPARISONS[values])
    if is_text_test:
        holds = _has_text(model, name, text)
    elif values in (MODULE, OFF | BUILT_IN):
        # Only an option that is not defined here gets this far. It is n, but does not compare equal to n.
        holds = Compare(name, "=", "m")
    else:
        holds = name
    return negation(holds) if values & OFF else holds


def _has_text(model: Model, name: str, text: str) -> Expr:
    same = Compare(name, "=", Quoted(text))
    if model.type_of(name) == "string":
        return same
    # A number without a line is empty to make, but may be 0 to Kconfig.
    if not text:
        return negation(is_written(model, name))
    return conjunction([same, is_written(model, name)]) if text in ("0", "0x0") else same
