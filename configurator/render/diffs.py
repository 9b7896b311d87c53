"""The difference between two configurations: each edit, with what followed from it underneath."""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from configurator.model.phrases import count, format_value, join_names, with_prompt
from configurator.reasoning.compare.diff import Difference
from configurator.render.fixes import changes_json, effects_text
from configurator.render.styles import NAME, PLACE, Line, sentence

_MOST_EDITS = 40
_MOST_WITH_EFFECTS = 8
_MOST_NAMES = 12


def difference_text(difference: Difference, *, in_full: bool = False) -> Iterator[RenderableType]:
    comparison, consequences, unexplained = difference
    model, edits = comparison.after.model, comparison.edits
    if difference.is_empty:
        yield Text("The two configurations are the same.")
        return
    yield Text(
        f"{count(len(edits), 'edit')}, and {count(len(comparison.effects), 'change')} that followed.", NAME
    )
    # A short list is in the order in which it can be made. Of a long one, the weightiest come first.
    is_long = len(edits) > _MOST_WITH_EFFECTS and not in_full
    ranked = sorted(edits, key=lambda edit: -len(consequences[edit.option])) if is_long else edits
    for place, (name, old, new) in enumerate(ranked if in_full else ranked[:_MOST_EDITS]):
        values = (
            f"stays {format_value(model, name, new)}"
            if old == new
            else " -> ".join(format_value(model, name, each) for each in (old, new))
        )
        effects = consequences[name]
        is_folded = is_long and place >= _MOST_WITH_EFFECTS
        note = Text(f"and {len(effects):,} followed", PLACE) if is_folded and effects else None
        yield Line(sentence(model, f"{with_prompt(model, name)}: {values}"), note, hang="    ")
        if not is_folded:
            yield effects_text(comparison.after, effects, in_full=in_full, most=4 if is_long else _MOST_NAMES)
    if len(edits) > _MOST_EDITS and not in_full:
        yield Text(f"And {count(len(edits) - _MOST_EDITS, 'more edit')}; --verbose lists them.", PLACE)
    if unexplained:
        yield Text(
            f"\nNo edit explains {len(unexplained):,} more, which come from another release or toolchain.",
            NAME,
        )
        names = [
            f"{name} ({old or 'none'} -> {new or 'none'})" if in_full else name
            for name, old, new in unexplained
        ]
        yield Line(sentence(model, join_names(names, len(names) if in_full else _MOST_NAMES)), lead="  ")


def difference_json(difference: Difference) -> dict[str, Any]:
    comparison, consequences, unexplained = difference
    cause_of = {change.option: edit for edit, changes in consequences.items() for change in changes}
    return {
        "edits": changes_json(comparison.edits),
        "effects": changes_json(comparison.effects),
        "followed_from": cause_of,
        "unexplained": changes_json(unexplained),
    }
