"""Strips of a line or two: titles, messages and the keys."""

from collections.abc import Callable, Sequence

from rich.style import Style
from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget

from configurator.model.phrases import count
from configurator.render.details import HEADING
from configurator.ui.actions import Action
from configurator.ui.widgets.panes import strip_of


def button(text: str | Text, action: str, style: Style | None = None) -> Text:
    """Text that performs an action when it is clicked."""
    return Text.assemble(text, style=Style(meta={"action": action}) + style)


def counted(mark: str, number: int, noun: str, briefly: bool) -> str:
    return f"{mark} {number:,}" if briefly else f"{mark} {count(number, noun)}"


def key_hint(key: str, word: str, action: str) -> Text:
    return button(Text.assemble((key, HEADING), " ", word), action)


class Bar(Widget):
    """It asks for its lines, given its width, whenever it is drawn."""

    def __init__(self, lines: Callable[[int], Sequence[Text]], id: str | None = None) -> None:
        super().__init__(id=id)
        self.lines = lines

    def render_line(self, y: int) -> Strip:
        width = self.size.width
        lines = self.lines(width)
        return strip_of(self, lines[y] if y < len(lines) else Text(), width, self.rich_style)


class KeyBar(Bar):
    """Textual's Footer mounts a widget for each key: 27 ms of CPU at each change, against 8 for this."""

    def __init__(self, actions: Callable[[], Sequence[Action]]) -> None:
        super().__init__(lambda width: [_hints(actions(), width)])


def _hints(actions: Sequence[Action], width: int) -> Text:
    def room(hinted: list[Action]) -> int:
        return sum(len(action.key_labels[0]) + len(action.hint) + 3 for action in hinted) - 2

    hinted = [action for action in actions if action.hint]
    while len(hinted) > 1 and room(hinted) > width:
        hinted.remove(max(hinted, key=lambda action: action.rank))
    return Text("  ").join(key_hint(action.key_labels[0], action.hint, action.name) for action in hinted)
