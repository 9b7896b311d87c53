"""Changes of value: summed up in a line or two, or one to a line."""

from collections.abc import Sequence

from rich.style import Style
from rich.text import Text

from configurator.model.configuration import Change, Configuration
from configurator.model.values import LEVELS
from configurator.reasoning.goals import shown
from configurator.reasoning.harm import is_loss
from configurator.render.rows import link, one_line, prompt_of
from configurator.render.text import BAD, CAUTION, GOOD, MENU, NAME, PLACE

# In the order in which they are told: a label, a sign for those who see no colour, and a style.
KINDS: dict[str, tuple[str, Style]] = {
    "turned off": ("-", BAD),
    "lowered": ("↓", CAUTION),
    "turned on": ("+", GOOD),
    "changed": ("~", MENU),
    "dropped": ("-", PLACE),
    "internal": ("·", PLACE),
}
_MOST_NAMES = 24


def kind_of(after: Configuration, change: Change) -> str:
    option = after.model.options[change.option]
    if is_loss(after.model, change):
        return "turned off"
    if change.new == "n" if option.is_logical else not after.state(option.name).written:
        return "dropped"
    if not option.prompts:
        return "internal"
    if option.is_logical and LEVELS[change.new] < LEVELS[change.old]:
        return "lowered"
    return "turned on" if option.is_logical and change.old == "n" else "changed"


def by_kind(after: Configuration, changes: Sequence[Change]) -> dict[str, list[Change]]:
    """Losses first."""
    groups: dict[str, list[Change]] = {kind: [] for kind in KINDS}
    for change in changes:
        groups[kind_of(after, change)].append(change)
    return {kind: group for kind, group in groups.items() if group}


def tally(groups: dict[str, list[Change]]) -> Text:
    return Text(", ").join(Text(f"{len(group):,} {kind}", KINDS[kind][1]) for kind, group in groups.items())


def first_names(groups: dict[str, list[Change]]) -> Text:
    """As many as could fit on a line."""
    parts = []
    room = _MOST_NAMES
    for kind, group in groups.items():
        if names := [link(change.option) for change in group[:room]]:
            parts.append(Text.assemble((f"{kind.capitalize()}: ", KINDS[kind][1]), Text(", ").join(names)))
            room -= len(names)
    return Text("  ").join(parts)


def change_text(before: Configuration, after: Configuration, change: Change, name_width: int) -> Text:
    model = after.model
    is_logical = model.options[change.option].is_logical
    sign, style = KINDS[kind_of(after, change)]
    old, new = (
        one_line(shown(model, change.option, value))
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
