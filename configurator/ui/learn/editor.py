"""Textual's TextArea for Kconfig, taking its keys from the screen so that Esc cannot overtake them."""

import re
from collections.abc import Callable, Sequence

from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widgets import TextArea

from configurator.language.text import displayable
from configurator.lessons.specimen import Problem
from configurator.render.highlighting import highlighted
from configurator.ui.learn.source import mark_of
from configurator.ui.learn.spotlight import Spotlight
from configurator.ui.widgets.line_editor import run_binding
from configurator.ui.widgets.panes import strip_of

_OPENS_ENTRY = re.compile(r"(config|menuconfig|choice)\b")


class SourceEditor(TextArea):
    """`clicked` is called once a click has placed the cursor."""

    def __init__(self, text: str, clicked: Callable[[], None]) -> None:
        self._lines = highlighted(text, displayable)
        self._lit = Spotlight()
        self._problems: dict[int | None, Problem] = {}
        self._has_keys = False
        self._clicked = clicked
        super().__init__(
            text, soft_wrap=False, show_line_numbers=True, highlight_cursor_line=False, id="source"
        )
        self.cursor_blink = self.match_cursor_bracket = False
        self.border_title = " Kconfig "

    def show(self, source: str, spotlight: Spotlight, problems: Sequence[Problem]) -> None:
        if [line.plain for line in self._lines] != source.split("\n"):
            self._lines = highlighted(source, displayable)
            self.notify_style_update()  # a key can recolour other lines, as `help` does
        self._lit = spotlight
        self._problems = {problem.line: problem for problem in reversed(problems)}
        if spotlight.relevant and not self._has_keys:
            self.scroll_to_region(Region(0, spotlight.relevant[0] - 1, 1, 4), animate=False)
        self.refresh()

    def give_keys(self, has_keys: bool) -> None:
        self._has_keys = has_keys
        self.screen.set_focus(self if has_keys else None, scroll_visible=False)
        if has_keys:
            self.scroll_cursor_visible()

    def get_line(self, line_index: int) -> Text:
        plain = displayable(self.document.get_line(line_index))
        spans = self._lines[line_index].spans if line_index < len(self._lines) else []
        return Text(plain, end="", no_wrap=True, spans=list(spans))

    def render_line(self, y: int) -> Strip:
        """The mark goes between the line's number and its text."""
        strip, number, column = super().render_line(y), self.scroll_offset.y + y + 1, self.gutter_width - 1
        mark = mark_of(number in self._lit.lit, self._problems.get(number))
        return Strip.join(
            [strip.crop(0, column), strip_of(self, mark, 1, self.rich_style), strip.crop(column + 1)]
        )

    def on_click(self) -> None:
        self.app.call_later(self._clicked)

    def press(self, key: str) -> bool:
        """Whether the key was one for editing."""
        if typed := key if len(key) == 1 else {"space": " ", "tab": "\t"}.get(key):
            self.type_in(typed)
        elif key == "enter":
            self._break_line()
        elif key in ("ctrl+home", "ctrl+end"):
            self.move_cursor(self.document.end if key == "ctrl+end" else (0, 0))
        elif key == "ctrl+k":  # TextArea's own action for it waits its turn
            (self.action_delete_right if self.cursor_at_end_of_line else self.action_delete_to_end_of_line)()
        else:
            return key != "ctrl+c" and run_binding(self, key)
        return True

    def type_in(self, text: str) -> None:
        lines = re.sub(r"\r\n?", "\n", text)
        printable = "".join(each for each in lines if each.isprintable() or each in "\t\n")
        self.replace(printable, *self.selection, maintain_selection_offset=False)

    def _break_line(self) -> None:
        """Attributes are indented. Enter on a line with nothing but its indent ends the entry."""
        row, column = self.cursor_location
        line = self.document.get_line(row)[:column]
        if line.isspace():
            self.replace("\n", (row, 0), (row, column), maintain_selection_offset=False)
        else:
            self.type_in(
                "\n" + ("\t" if _OPENS_ENTRY.match(line) else line[: len(line) - len(line.lstrip())])
            )
