"""Which lines of the source matter to a menu entry."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from configurator.language.text import logical_lines
from configurator.model.model import Entry, Model
from configurator.reasoning.explain.trace import Trace

_BEGINS_ENTRY = re.compile(r"(config|menuconfig|comment|(menu|choice))\b")


class Spotlight(NamedTuple):
    lit: Collection[int] = ()  # the lines that decide
    relevant: Sequence[int] = ()  # all those to keep in sight, the most important first


def spotlight(source: str, model: Model, entry: Entry, trace: Trace | None) -> Spotlight:
    if trace:
        lit = {at.line for at in trace.deciding_lines}
        read = [each.at.line for step in trace.steps for each in step.evidence]
        read += [each.at.line for each in model.options[trace.option].definitions]
    else:
        lit, read = {each.at.line for each in (*entry.conditions, *entry.visible_if)}, []
    lit = {*lit, *_block_dependencies(source, lit)}
    return Spotlight(lit, [entry.at.line, *sorted(lit), *read])


def _block_dependencies(source: str, lit: Collection[int]) -> Iterator[int]:
    """The model places the dependencies of a menu or choice at its first line. These are their own lines."""
    in_lit_block = False
    for number, statement, _ in logical_lines(source):
        if beginning := _BEGINS_ENTRY.match(statement):
            in_lit_block = number in lit and beginning[2] is not None
        elif in_lit_block and statement.startswith("depends"):
            yield number
