"""Scrolling panes: one of rows with a cursor, and one of text with links.

These stay our own for the sake of each key's 50 ms. Textual's OptionList makes every row before it draws
any: showing 1,000 search results takes it 200 ms of CPU, and ItemList 10. Static is as quick as TextPane
(15 ms against 19 for a page of help), but its links can be followed only with the mouse.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import ClassVar, Generic, NamedTuple, TypeVar

from rich.console import Group, RenderableType
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from configurator.render.details import HEADING
from configurator.render.styles import PLACE

Item = TypeVar("Item")

_WHEEL_LINES = 3
_STRIPS_KEPT = 200
_DIALOG_FRAME = 4  # lines of border and keys, which a pane that sizes itself must leave free
_MARGIN = 2  # rows kept in sight beyond the cursor


def strip_of(widget: Widget, text: Text, width: int, style: Style) -> Strip:
    line = Text.assemble(text, end="")
    line.truncate(width, overflow="ellipsis", pad=True)
    return Strip(Segment.apply_style(line.render(widget.app.console), style)).adjust_cell_length(width, style)


class Pane(Widget):
    """Any number of lines, of which it asks only for those in sight. The last column is a scroll bar."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"pane--cursor", "pane--resting-cursor"}

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.top = 0
        self.has_keys = True
        self.base_style = Style()
        self._extent = 1, 0, 1

    @property
    def length(self) -> int:
        raise NotImplementedError

    def line(self, index: int, width: int) -> Strip:
        raise NotImplementedError

    @property
    def page(self) -> int:
        return max(self.size.height, 1)

    @property
    def line_width(self) -> int:
        return max(self.size.width - 2, 1)

    def give_keys(self, has_keys: bool) -> None:
        self.has_keys = has_keys
        self.refresh()

    def move(self, motion: str) -> None:
        page = max(self.page - 1, 1)
        distances = {"up": -1, "down": 1, "page_up": -page, "page_down": page}
        self.move_by(distances.get(motion) or (self.length if motion == "last" else -self.length))

    def move_by(self, distance: int) -> None:
        self.scroll_lines(distance)

    def scroll_lines(self, distance: int) -> None:
        self.top = max(min(self.top + distance, self.length - self.page), 0)
        self.refresh()

    def bring_into_sight(self, index: int) -> None:
        margin = min(_MARGIN, (self.page - 1) // 2)
        top = min(max(self.top, index + margin + 1 - self.page), index - margin)
        self.scroll_lines(top - self.top)

    def render_lines(self, crop: Region) -> list[Strip]:
        # These are too slow to ask for on every line.
        self.base_style, self._extent = self.rich_style, (self.line_width, self.length, self.page)
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        (width, length, _), index = self._extent, self.top + y
        line = self.line(index, width) if index < length else Strip.blank(width, self.base_style)
        return Strip([*line, Segment(" " + self._bar_at(y), self.base_style + PLACE)], width + 2)

    def _bar_at(self, y: int) -> str:
        _, length, page = self._extent
        if length <= page:
            return " "
        thumb = max(page * page // length, 1)
        start = round((page - thumb) * self.top / (length - page))
        return "┃" if start <= y < start + thumb else " "

    def on_mouse_scroll_down(self) -> None:
        self.scroll_lines(_WHEEL_LINES)

    def on_mouse_scroll_up(self) -> None:
        self.scroll_lines(-_WHEEL_LINES)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        offset = event.get_content_offset(self)
        if offset and offset.x > self.line_width:
            self.capture_mouse()
            self._drag(event)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self.app.mouse_captured is self:
            self._drag(event)

    def on_mouse_up(self) -> None:
        self.release_mouse()

    def _drag(self, event: events.MouseEvent) -> None:
        share = event.get_content_offset_capture(self).y / max(self.page - 1, 1)
        self.scroll_lines(round(share * (self.length - self.page)) - self.top)


class RowPane(Pane):
    """Rows with a cursor. A click moves the cursor, and a click on the cursor's row activates it."""

    def __init__(self, activate: Callable[[], None], id: str | None = None) -> None:
        super().__init__(id)
        self._activate = activate
        self._strips: dict[Hashable, Strip] = {}
        self._cursor = 0

    @property
    def cursor(self) -> int:
        return self._cursor

    def row(self, index: int, width: int) -> Text:
        raise NotImplementedError

    def put_cursor(self, index: int) -> None:
        self._cursor = index
        self.bring_into_sight(index)

    def move_by(self, distance: int) -> None:
        self.put_cursor(max(min(self.cursor + distance, self.length - 1), 0))

    def line(self, index: int, width: int) -> Strip:
        text = Text.assemble("›" if index == self.cursor else " ", self.row(index, width - 1))
        if index != self.cursor:
            # Most rows come out of an edit or a move as they were.
            look = text.plain, tuple(text.spans), width, self.base_style
            if look not in self._strips:
                if len(self._strips) > _STRIPS_KEPT:
                    self._strips.clear()
                self._strips[look] = strip_of(self, text, width, self.base_style)
            return self._strips[look]
        style = self.get_component_rich_style("pane--cursor" if self.has_keys else "pane--resting-cursor")
        # Reversed, the row's own colours would turn into patches of background.
        text.stylize(style + Style(dim=False) if style.reverse else Style(dim=False))
        return strip_of(self, text, width, style)

    def on_resize(self) -> None:
        self.bring_into_sight(self.cursor)

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is None or offset.x >= self.line_width or self.top + offset.y >= self.length:
            return
        # Not in this widget's own turn, for activating a row may remove the widget.
        self.app.call_later(self.click_row, self.top + offset.y, offset.x)

    def click_row(self, index: int, column: int) -> None:
        if not self.screen.is_active or index >= self.length:
            return
        if index == self.cursor:
            self._activate()
        else:
            top = self.top
            self.move_by(index - self.cursor)
            self.scroll_lines(top - self.top)


class Heading(NamedTuple):
    """A row that the cursor passes over."""

    text: str


class ItemList(RowPane, Generic[Item]):
    def __init__(
        self,
        describe: Callable[[Item, int], Text],
        activate: Callable[[], None],
        moved: Callable[[], None] = lambda: None,
        id: str | None = None,
    ) -> None:
        super().__init__(activate, id)
        self.items: Sequence[Item | Heading] = ()
        self._describe = describe
        self._moved = moved

    @property
    def length(self) -> int:
        return len(self.items)

    @property
    def item(self) -> Item | None:
        """The one under the cursor."""
        item = self.items[self.cursor] if self.items else None
        return None if isinstance(item, Heading) else item

    def show(self, items: Sequence[Item | Heading], cursor: int = 0) -> None:
        self.items = items
        self._cursor = 0
        self.move_by(cursor)

    def move_by(self, distance: int) -> None:
        target = max(min(self.cursor + distance, self.length - 1), 0)
        onward, backward = range(target, self.length), range(min(target, self.length - 1), -1, -1)
        for way in (onward, backward) if distance >= 0 else (backward, onward):
            index = next((index for index in way if not isinstance(self.items[index], Heading)), None)
            if index is not None:
                target = index
                break
        self.put_cursor(target)
        self._moved()

    def row(self, index: int, width: int) -> Text:
        item = self.items[index]
        if isinstance(item, Heading):
            return Text(item.text, HEADING)
        return Text.assemble(" ", self._describe(item, width - 2))

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return min(self.length, viewport.height - _DIALOG_FRAME)


class Hyperlink(NamedTuple):
    line: int
    option: str


class TextPane(Pane):
    """Rich text, composed only when it is about to be drawn. The option names in it are links."""

    def __init__(
        self, compose: Callable[[], Iterable[RenderableType]] = tuple, id: str | None = None
    ) -> None:
        super().__init__(id)
        self._compose_text = compose
        self._lines: list[list[Segment]] = []
        self._width: int | None = None  # that the lines were made for
        self._link: Hyperlink | None = None

    def show(self, compose: Callable[[], Iterable[RenderableType]]) -> None:
        self._compose_text = compose
        self.top, self._link = 0, None
        self.recompose_text()

    def recompose_text(self) -> None:
        self._width = None
        self.refresh()

    def _lines_at(self, width: int) -> list[list[Segment]]:
        if self._width != width:
            console = self.app.console
            options = console.options.update(width=width, highlight=False, markup=False, overflow="fold")
            self._lines = console.render_lines(Group(*self._compose_text()), options, pad=False)
            self._width = width
            self.top = max(min(self.top, len(self._lines) - self.page), 0)
        return self._lines

    @property
    def lines(self) -> list[list[Segment]]:
        return self._lines_at(self.line_width if self.size.width else self.app.size.width)

    @property
    def length(self) -> int:
        return len(self.lines)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return min(len(self._lines_at(max(width - 2, 1))), viewport.height - _DIALOG_FRAME)

    def line(self, index: int, width: int) -> Strip:
        segments = self._lines_at(width)[index]
        if self.has_keys and self._link and self._link.line == index:
            marked = Style(reverse=True)
            segments = [
                each._replace(style=marked + each.style) if _option_of(each) == self._link.option else each
                for each in segments
            ]
        return Strip(Segment.apply_style(segments, self.base_style)).adjust_cell_length(
            width, self.base_style
        )

    @property
    def has_links(self) -> bool:
        return any(_option_of(segment) for line in self.lines for segment in line)

    @property
    def linked_option(self) -> str | None:
        return self._link.option if self._link else None

    def step_link(self, distance: int) -> None:
        """With no link picked in sight, start at the first one that is."""
        found = (
            Hyperlink(index, option)
            for index, line in enumerate(self.lines)
            for segment in line
            if (option := _option_of(segment))
        )
        links = list(dict.fromkeys(found))
        if self._link in links and self.top <= self._link.line < self.top + self.page:
            self._link = links[(links.index(self._link) + distance) % len(links)]
        else:
            self._link = next((link for link in links if link.line >= self.top), links[-1] if links else None)
        if self._link:
            self.bring_into_sight(self._link.line)


def _option_of(segment: Segment) -> str | None:
    return segment.style.meta.get("option") if segment.style else None
