"""Changes of value: summed up in a line or two, or one to a line."""

from rich.style import Style
from rich.text import Text

from configurator.model.editing import Change
from configurator.model.evaluator import Configuration
from configurator.model.phrases import format_value
from configurator.reasoning.compare.changes import ChangeKind, kind_of
from configurator.render.rows import link, one_line, prompt_of
from configurator.render.styles import BAD, CAUTION, GOOD, MENU, NAME, PLACE

# A sign for those who see no colour, and a style.
KINDS: dict[str, tuple[str, Style]] = {
    "turned off": ("-", BAD),
    "lowered": ("↓", CAUTION),
    "turned on": ("+", GOOD),
    "changed": ("~", MENU),
    "dropped": ("-", PLACE),
    "internal": ("·", PLACE),
}
_MOST_NAMES = 24


def label(kind: ChangeKind) -> str:
    return {"dropped": "hidden and cleared", "internal": "set automatically"}.get(kind, kind)


def tally(groups: dict[ChangeKind, list[Change]]) -> Text:
    return Text(", ").join(
        Text(f"{len(group):,} {label(kind)}", KINDS[kind][1]) for kind, group in groups.items()
    )


def first_names(groups: dict[ChangeKind, list[Change]]) -> Text:
    """As many as could fit on a line."""
    parts = []
    room = _MOST_NAMES
    for kind, group in groups.items():
        if names := [link(change.option) for change in group[:room]]:
            parts.append(
                Text.assemble((f"{label(kind).capitalize()}: ", KINDS[kind][1]), Text(", ").join(names))
            )
            room -= len(names)
    return Text("  ").join(parts)


def change_text(before: Configuration, after: Configuration, change: Change, name_width: int) -> Text:
    model = after.model
    is_logical = model.options[change.option].is_logical
    sign, style = KINDS[kind_of(after, change)]
    old, new = (
        one_line(format_value(model, change.option, value))
        if is_logical or side.state(change.option).written
        else "none"
        for side, value in ((before, change.old), (after, change.new))
    )
    return Text.assemble(
        (f"{sign} " if old != new else "= ", style),
        (change.option.ljust(name_width), NAME),
        (f"  {old} → " if old != new else "  stays ", PLACE),
        (new, style),
        (f"  {prompt_of(model, change.option)}", PLACE),
    )
