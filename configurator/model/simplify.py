"""The rewriting that conf does to conditions, for the few places where it can change a result."""

from collections.abc import Callable

from configurator.language.expressions import And, Atom, Compare, Expr, Not, Or, Probe, words

TypeOf = Callable[[Atom], str]

_OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_TRISTATE = frozenset("nmy")


def substitute(expr: Expr, replace: Callable[[Expr], Expr]) -> Expr:
    """The expression with each operand of its logical operators replaced."""
    if isinstance(expr, And | Or):
        return type(expr)(tuple(substitute(operand, replace) for operand in expr.operands))
    return Not(substitute(expr.operand, replace)) if isinstance(expr, Not) else replace(expr)


def needing_modules(expr: Expr, modules: str | None) -> Expr:
    """In a condition, a bare `m` holds only while modules are on."""
    if "m" not in words(expr):
        return expr
    return substitute(expr, lambda leaf: And(("m", modules or "n")) if leaf == "m" else leaf)


def is_off(expr: Expr) -> Expr:
    """The test that `depends on X if Y` makes of Y: in it, m counts as on, also under `!`."""
    match expr:
        case And(operands):
            return Or(tuple(map(is_off, operands)))
        case Or(operands):
            return And(tuple(map(is_off, operands)))
        case Not(operand):
            return simplified(Not(is_off(operand)), lambda _: "unknown")
        case Compare():
            return Not(expr)
    return Compare(expr, "=", "n")


def narrowed(expr: Expr, type_of: TypeOf) -> Expr:
    """Before 6.10, `T != n` in a property of anything but a tristate meant T, and so could be m."""

    def narrow(leaf: Expr) -> Expr:
        match leaf:
            case Compare(left, "!=", "n") if type_of(left) == "tristate":
                return left
        return leaf

    return substitute(expr, narrow)


def simplified(expr: Expr, type_of: TypeOf, negate: bool = False) -> Expr:
    """An equal expression with `!` pushed inwards, constants folded and tests of one option merged."""
    match expr:
        case Not(operand):
            return simplified(operand, type_of, not negate)
        case And(operands) | Or(operands):
            kind = And if isinstance(expr, And) != negate else Or
            return _joined(kind, [simplified(operand, type_of, negate) for operand in operands], type_of)
        case Compare(left, "=" | "!=" as relation, "n" | "m" | "y" as right) if type_of(left) == "bool":
            plain = "n" if right == "m" else left
            return simplified(plain, type_of, negate ^ (relation == "!=") ^ (right == "n"))
        case Compare(left, relation, right):
            return Compare(left, _OPPOSITE[relation], right) if negate else expr
        case Probe(text) if text in _TRISTATE:
            return simplified(text, type_of, negate)
        case "n" | "m" | "y":
            return {"n": "y", "m": "m", "y": "n"}[expr] if negate else expr
    return Not(expr) if negate else expr


def _joined(kind: type[And] | type[Or], operands: list[Expr], type_of: TypeOf) -> Expr:
    neutral, absorbing = ("y", "n") if kind is And else ("n", "y")
    kept: list[Expr] = []
    for operand in operands:
        for part in operand.operands if isinstance(operand, kind) else (operand,):
            for earlier in list(kept):
                if (merged := _merged(kind, earlier, part, type_of)) is not None:
                    kept.remove(earlier)
                    part = merged
            if part != neutral:
                kept.append(part)
    if absorbing in kept:
        return absorbing
    return kind(tuple(kept)) if len(kept) > 1 else kept[0] if kept else neutral


def _merged(kind: type[And] | type[Or], first: Expr, second: Expr, type_of: TypeOf) -> Expr | None:
    """One operand that says what these two do, if conf knows of one."""
    if first == second:
        return first
    for one, other in ((first, second), (second, first)):
        match one, other:
            case str(), Not(operand) if kind is Or and operand == one and type_of(one) == "bool":
                return "y"
            case str(), Compare(left, relation, right) if kind is And and left == one:
                if type_of(one) == "tristate" and (relation, right) in (("=", "y"), ("!=", "m"), ("!=", "n")):
                    return one if right == "n" else Compare(one, "=", "y")
            case Compare(left, relation, str(a)), Compare(_, _, str(b)) if left == other.left:
                if type_of(left) != "tristate" or not {a, b} <= _TRISTATE:
                    return None
                relations = (kind, relation, other.relation)
                if relations == (And, "=", "!="):
                    return "n" if a == b else one
                if relations in ((And, "!=", "!="), (Or, "=", "=")):
                    return Compare(left, _OPPOSITE[relation], min(_TRISTATE - {a, b}))
    return None
