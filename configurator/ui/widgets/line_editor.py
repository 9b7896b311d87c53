"""One line of typed text, with the shell's editing keys.

Textual's Input takes keys through a queue of its own, where those typed ahead can overtake each other.
"""

import re
from collections.abc import Callable

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual import events
from textual.strip import Strip
from textual.widget import Widget

from configurator.render.details import HEADING
from configurator.render.rows import one_line
from configurator.render.styles import PLACE
from configurator.ui.widgets.panes import strip_of

_PROMPT = "› "


class LineEditor(Widget):
    def __init__(self, text: str, changed: Callable[[], None], placeholder: str = "") -> None:
        super().__init__()
        self.text = text
        self._caret = len(text)
        self._changed = changed
        self._placeholder = placeholder
        self._selected = False

    def select_all(self) -> None:
        """What is typed first then replaces the text."""
        self._selected = bool(self.text)

    def replace(self, text: str) -> None:
        self._splice(0, len(self.text), text)

    def insert(self, text: str) -> None:
        start, end = (0, len(self.text)) if self._selected else (self._caret, self._caret)
        self._splice(start, end, "".join(filter(str.isprintable, text)))

    def press(self, key: str) -> bool:
        caret, end = self._caret, len(self.text)
        left, right = max(caret - 1, 0), min(caret + 1, end)
        moves = {"left": left, "right": right, "home": 0, "ctrl+a": 0, "end": end, "ctrl+e": end}
        cuts = {
            "backspace": (left, caret),
            "delete": (caret, right),
            "ctrl+u": (0, caret),
            "ctrl+k": (caret, end),
            "ctrl+w": (len(re.sub(r"[^\s/]*[\s/]*$", "", self.text[:caret])), caret),
        }
        if key in moves:
            self._caret, self._selected = moves[key], False
            self.refresh()
        elif key in cuts:
            self._splice(*cuts[key], "")
        elif len(key) == 1 or key == "space":
            self.insert(" " if key == "space" else key)
        else:
            return False
        return True

    def _splice(self, start: int, end: int, text: str) -> None:
        self.text = self.text[:start] + text + self.text[end:]
        self._caret, self._selected = start + len(text), False
        self.refresh()
        self._changed()

    @property
    def _first_shown(self) -> int:
        room = max(self.size.width - len(_PROMPT) - 2, 1)
        start = max(self._caret - room, 0)
        while cell_len(self.text[start : self._caret]) > room:
            start += 1
        return start

    def render_line(self, y: int) -> Strip:
        start = self._first_shown
        text = Text(one_line(self.text[start:]) + " ") if self.text else Text(self._placeholder or " ", PLACE)
        if self._selected:
            text.stylize(Style(underline=True), 0, -1)
        text.stylize(Style(reverse=True), self._caret - start, self._caret - start + 1)
        return strip_of(self, Text.assemble((_PROMPT, HEADING), text), self.size.width, self.rich_style)

    def on_click(self, event: events.Click) -> None:
        if offset := event.get_content_offset(self):
            self._caret = max(min(self._first_shown + offset.x - len(_PROMPT), len(self.text)), 0)
            self._selected = False
            self.refresh()
