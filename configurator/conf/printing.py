"""Conditions as conf prints them: simplified, and with each option's value beside it."""

from collections.abc import Sequence

from configurator.conf.sources import Sources
from configurator.language.expressions import And, Atom, Compare, Expr, Not, Or, spelling
from configurator.model.building.simplify import as_conf_keeps
from configurator.model.evaluator import Configuration
from configurator.model.model import Conditions, Model, Option, Select, is_choice
from configurator.model.values import LETTERS, LEVELS


def merged(conditions: Conditions, model: Model) -> Expr:
    """All of a property's conditions as one. Those of `visible if` come last, the innermost menu's first."""
    own = [each for each in conditions if each.origin != "visible if"]
    of_menus = [each for each in conditions if each.origin == "visible if"]
    return as_conf_keeps((*own, *of_menus[::-1]), model.type_of, model.dialect.constants_folded)


def dependencies(option: Option, model: Model) -> Expr:
    return Or(tuple(merged(each.conditions, model) for each in option.definitions if each.conditions))


def select_terms(selects: Sequence[Select], model: Model, sources: Sources) -> list[Expr]:
    """For each select or imply, what has to hold for it to act."""
    return [
        And((select.by, merged(select.conditions, model))) if select.conditions else select.by
        for select in sorted(selects, key=lambda select: sources.block_of[select.at])
    ]


def written_name(name: str) -> str | None:
    """An option's name in the Kconfig files. A choice seldom has one."""
    if not is_choice(name):
        return name
    label = name.removeprefix("<choice ").removesuffix(">")
    return None if label.isdigit() else label


def show(expr: Expr, configuration: Configuration) -> str:
    def operand(part: Expr, loose: tuple[type, ...]) -> str:
        text = show(part, configuration)
        return f"({text})" if isinstance(part, loose) else text

    match expr:
        case And(operands):
            return " && ".join(operand(each, (Or,)) for each in operands)
        case Or(operands):
            return " || ".join(operand(each, ()) for each in operands)
        case Not(negated):
            return "!" + operand(negated, (And, Or))
        case Compare(left, relation, right):
            return _atom(left, configuration) + relation + _atom(right, configuration)
    return _atom(expr, configuration)


def _atom(atom: Atom, configuration: Configuration) -> str:
    name = spelling(atom)
    if configuration.model.type_of(atom) != "unknown":
        return f"{label} [={configuration.value(name)}]" if (label := written_name(name)) else "<choice>"
    return f"{name} [={name}]" if name in LEVELS and configuration.dialect.typed_constants else name


def by_level(title: str, terms: Sequence[Expr], levels: Sequence[int], configuration: Configuration) -> str:
    text = ""
    for level in levels:
        lines = [f"  - {show(term, configuration)}\n" for term in terms if configuration.level(term) == level]
        if lines:
            text += f"{title} [{LETTERS[level]}]:\n" + "".join(lines)
    return text
