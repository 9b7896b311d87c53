"""Automatic submenus: the entries right after an option that depend on it go under it."""

from configurator.language.expressions import Compare, Expr, Not, conjuncts, words
from configurator.model.building.blocks import Block
from configurator.model.building.simplify import TypeOf, as_conf_keeps, is_off, simplified

# Past this, an option's dependents stay beside it. A chain of them would otherwise nest without end.
_DEEPEST = 50


def arranged(blocks: list[Block], type_of: TypeOf, folding: bool) -> list[Block]:
    """Siblings as a menu shows them: with submenus made, and `if` blocks dissolved into their contents."""
    result: list[Block] = []
    parents: list[tuple[Block, list[Block]]] = []
    for block in blocks:
        while parents and not _belongs_under(block, parents[-1][0], type_of, folding):
            parents.pop()
        siblings = parents[-1][1] if parents else result
        if block.kind == "if":
            siblings += arranged(block.children, type_of, folding)
            continue
        siblings.append(block)
        if block.kind in ("menu", "choice"):
            block.children = arranged(block.children, type_of, folding)
        elif block.name:
            # Nobody could open an option that has no prompt, so its dependents stay at its level.
            opens = block.prompt is not None and len(parents) < _DEEPEST
            parents.append((block, block.children if opens else siblings))
    return result


def _belongs_under(block: Block, parent: Block, type_of: TypeOf, folding: bool) -> bool:
    name = parent.name
    conditions = block.depends if block.prompt is None else block.shown
    for condition in reversed(conditions):
        if condition.expr == name:
            return True
    if not any(name in words(condition.expr) for condition in conditions):
        return False
    needed = as_conf_keeps(conditions, type_of, folding)
    if name not in words(needed):
        return False
    for part in conjuncts(needed):
        match part:
            case Compare(left, "=", "y" | "m") | Compare(left, "!=", "n") | left if left == name:
                return True
    # It only mentions the option. That will do if it can show only where the option does.
    if parent.prompt is None or not parent.shown:
        return True
    parent_needs = as_conf_keeps(parent.shown, type_of, folding)
    return set(_tests(parent_needs, type_of)) <= set(_tests(needed, type_of))


def _tests(expr: Expr, type_of: TypeOf) -> tuple[Expr, ...]:
    """The parts of a condition, each as a test for being on. To conf, even a plain y is one."""
    return conjuncts(simplified(Not(is_off(expr)), type_of))
