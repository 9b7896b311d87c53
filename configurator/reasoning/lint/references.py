"""The defects that show in what a model's lines name, without a solver."""

from collections.abc import Container, Iterable, Iterator, Sequence

from configurator.language.diagnostics import Location
from configurator.language.expressions import Compare, Expr, leaves
from configurator.model.model import Conditions, Link, Model, is_choice
from configurator.model.values import LEVELS, as_number, is_valid
from configurator.reasoning.lint.findings import Defect, defect_in

_ENCLOSING = {"if": "an `if`", "menu": "a menu", "choice": "a choice", "visible if": "a menu"}


def recursive_dependencies(cycles: Iterable[Sequence[Link]]) -> Iterator[Defect]:
    """Each cycle starts at its first name, so that it is the same one wherever the search entered it."""
    for cycle in cycles:
        start = min(
            range(len(cycle)), key=lambda place: (is_choice(cycle[place].option), cycle[place].option)
        )
        links = [*cycle[start:], *cycle[:start]]
        names = " -> ".join(link.option for link in links if not is_choice(link.option))
        yield Defect("recursive-dependency", links[0].option, links[0].option, links[0].at, names, links)


def selects_of_members(model: Model) -> Iterator[Defect]:
    for name in model.choice_of:
        member = model.options[name]
        for select in (*member.selected_by, *member.implied_by):
            yield defect_in(member, "select-of-choice", select.at, select.by, select)


def undefined_references(model: Model, defined_elsewhere: Container[str]) -> Iterator[Defect]:
    """One for each line and name. The subject is what the line belongs to."""
    seen = set()
    for name, at, user in _references(model):
        if name not in model.types and name not in LEVELS and (name, at) not in seen:
            seen.add((name, at))
            if not _is_number(name) and name not in defined_elsewhere:
                yield Defect("undefined", name, name, at, user)


def _is_number(word: str) -> bool:
    return (
        word.lstrip("-").isdigit()
        or as_number(word, "string") is not None
        or (word[:2].lower() == "0x" and is_valid("hex", word))
    )


def _references(model: Model) -> Iterator[tuple[str, Location, str]]:
    def within(conditions: Conditions, user: str) -> Iterator[tuple[str, Location, str]]:
        for each in conditions:
            for name in _names(model, each.expr):
                yield name, each.at, _ENCLOSING.get(each.origin, user)

    for entry in model.entries:
        if entry.option is None:
            yield from within(entry.conditions + entry.visible_if, f"a {entry.kind}")
    for option in model.options.values():
        user = "a choice" if option.is_choice else option.name
        yield from within(tuple(option.own_conditions()), user)
        for select in (*option.selects, *option.implies):
            yield select.target, select.at, user
            yield from within(select.conditions, user)
        for value, at in option.own_values():
            names = _names(model, value)
            yield from ((name, at, user) for name in names if not _is_hex_for(option.type, name))


def _names(model: Model, expr: Expr) -> Iterator[str]:
    for leaf in leaves(expr):
        if isinstance(leaf, str):
            yield leaf
        elif isinstance(leaf, Compare):
            for one, other in ((leaf.left, leaf.right), (leaf.right, leaf.left)):
                if isinstance(one, str) and not _is_hex_for(model.type_of(other), one):
                    yield one


def _is_hex_for(kind: str, word: str) -> bool:
    """To a hex option, C000 is a number."""
    return kind == "hex" and is_valid("hex", word)
