"""The Kconfig text, with the lines that decide lit up; and the same as an editor."""

from collections.abc import Callable, Collection, Sequence
from typing import ClassVar

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual import events
from textual.geometry import Size
from textual.strip import Strip

from configurator.lessons.specimen import Problem
from configurator.render.highlighting import as_shown, highlighted
from configurator.render.styles import BAD, CAUTION, NAME, PLACE
from configurator.ui.learn.buffer import Buffer
from configurator.ui.learn.spotlight import Spotlight
from configurator.ui.widgets.panes import Pane, strip_of

LIT_MARK = Text("┃", CAUTION + NAME)


class SourcePane(Pane):
    """Without the keys it cannot be scrolled, so if it is short of room it shows the lines that matter."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"source--lit"}

    def __init__(self) -> None:
        super().__init__(id="source")
        self.has_keys = False
        self.lit: Collection[int] = ()
        self.numbers: Sequence[int] = ()  # of the lines that it has room for
        self._source: str | None = None
        self._lines: list[Text] = []
        self._relevant: Sequence[int] = ()
        self._problems: dict[int | None, Problem] = {}

    def show(self, source: str, spotlight: Spotlight, problems: Sequence[Problem]) -> None:
        if source != self._source:
            self._source, self._lines = source, highlighted(source)
        self.lit, self._relevant = spotlight
        self._problems = {problem.line: problem for problem in reversed(problems)}
        self._choose_lines()

    def give_keys(self, has_keys: bool) -> None:
        super().give_keys(has_keys)
        self._choose_lines()

    def on_resize(self) -> None:
        self._choose_lines()

    def _choose_lines(self) -> None:
        every = range(1, len(self._lines) + 1)
        filled = [number for number in every if self._lines[number - 1].plain.strip()]
        if self.has_keys or max(filled, default=0) <= self.page:
            self.numbers = every
        else:
            anchor = self._relevant[0] if self._relevant else 1
            nearest = sorted(filled, key=lambda number: abs(number - anchor))
            ranked = (number for number in (*self._relevant, *nearest) if number in every)
            wanted = dict.fromkeys(each for number in ranked for each in (self._heading_of(number), number))
            self.numbers = sorted(list(wanted)[: self.page])
        left_out = len(set(filled).difference(self.numbers))
        self.border_title = f" Kconfig · Tab shows {left_out} more " if left_out else " Kconfig "
        self.scroll_lines(0 if self.has_keys else -self.top)

    def _heading_of(self, number: int) -> int:
        """An attribute means little without the `config` line that it belongs to."""
        above = (each for each in range(number, 0, -1) if self._lines[each - 1].plain[:1].strip())
        return next(above, number)

    @property
    def length(self) -> int:
        return len(self.numbers) if self.has_keys else min(len(self.numbers), self.page)

    @property
    def gutter_width(self) -> int:
        return max(len(str(len(self._lines))), 2) + 2

    def get_content_width(self, container: Size, viewport: Size) -> int:
        return max((line.cell_len for line in self._lines), default=0) + self.gutter_width + 2

    def text_of(self, number: int, width: int) -> Text:
        return self._lines[number - 1]

    def line(self, index: int, width: int) -> Strip:
        number = self.numbers[index]
        is_lit, problem = number in self.lit, self._problems.get(number)
        if problem:
            mark = Text("✗", BAD + NAME) if problem.fatal else Text("!", CAUTION + NAME)
        else:
            mark = LIT_MARK if is_lit else Text(" ")
        gutter = Text.assemble(mark, (f"{number:>{self.gutter_width - 2}} ", "" if is_lit else PLACE))
        style = self.get_component_rich_style("source--lit") if is_lit else self.rich_style
        return strip_of(self, gutter + self.text_of(number, width - self.gutter_width), width, style)


class SourceEditor(SourcePane):
    """`clicked` is called once a click has placed the caret."""

    def __init__(self, text: str, clicked: Callable[[], None]) -> None:
        super().__init__()
        self.buffer = Buffer(text)
        self._clicked = clicked

    def follow_caret(self) -> None:
        if self.has_keys:
            self.bring_into_sight(self.buffer.row)

    def on_resize(self) -> None:
        self.call_later(self.follow_caret)

    def _scrolled_off(self, number: int, width: int) -> int:
        """Only the caret's line scrolls sideways. This is how many characters of it are out of sight."""
        passed = as_shown(self.buffer.before_caret) if self.has_keys and number == self.buffer.row + 1 else ""
        start = max(len(passed) - width, 0)
        while start < len(passed) and cell_len(passed[start:]) > width - 2:
            start += 1
        return start

    def text_of(self, number: int, width: int) -> Text:
        text = super().text_of(number, width)
        if not self.has_keys or number != self.buffer.row + 1:
            return text
        caret = len(as_shown(self.buffer.before_caret))
        text = text + " "
        text.stylize(Style(reverse=True), caret, caret + 1)
        return text[self._scrolled_off(number, width) :]

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is None or offset.x >= self.line_width:
            return
        number = self.numbers[min(self.top + offset.y, len(self.numbers) - 1)]
        line = self.buffer.text.split("\n")[number - 1]
        cell = offset.x - self.gutter_width + self._scrolled_off(number, self.line_width - self.gutter_width)
        self.buffer.place(
            number - 1, sum(cell_len(as_shown(line[: end + 1])) <= cell for end in range(len(line)))
        )
        self.app.call_later(self._clicked)
