"""Textual's Input, taking its keys from the screen so that those typed ahead stay in order."""

from collections.abc import Callable

from rich.text import Text
from textual.actions import parse
from textual.binding import Binding
from textual.widget import Widget
from textual.widgets import Input

from configurator.render.rows import one_line

_LEFT_TO_THE_DIALOG = ("enter", "ctrl+c")


def run_binding(widget: Widget, key: str) -> bool:
    """Do now what a widget's own bindings would do in its turn, by when Esc or Enter may have overtaken."""
    for binding in Binding.make_bindings(type(widget).BINDINGS):
        if binding.key == key:
            _, name, arguments = parse(binding.action)
            getattr(widget, f"action_{name}")(*arguments)
            return True
    return False


class LineEditor(Input):
    """`changed` is called before the next key is looked at."""

    def __init__(self, text: str, changed: Callable[[], None], placeholder: str = "") -> None:
        self._changed = changed
        super().__init__(text, placeholder, select_on_focus=False)
        self.cursor_blink = False

    def on_mount(self) -> None:
        self.select_all()  # so that typing replaces the text
        self.screen.set_focus(self, scroll_visible=False)

    @property
    def _value(self) -> Text:
        """Show a string's control characters and stray bytes, rather than send them to the terminal."""
        return Text(one_line(self.value), no_wrap=True, overflow="ignore", end="")

    def retype(self, text: str) -> None:
        self.select_all()
        self.type_in(text)

    def type_in(self, text: str) -> None:
        self.replace("".join(filter(str.isprintable, text)), *self.selection)
        self._changed()

    def press(self, key: str) -> bool:
        if len(key) == 1 or key == "space":
            self.type_in(" " if key == "space" else key)
            return True
        before = self.value
        taken = key not in _LEFT_TO_THE_DIALOG and run_binding(self, key)
        if self.value != before:
            self._changed()
        return taken
