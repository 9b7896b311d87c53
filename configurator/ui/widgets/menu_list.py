"""The rows of the open menu, and the path that leads to it."""

from collections.abc import Callable
from itertools import pairwise

from rich.style import Style
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip

from configurator.model.model import Entry
from configurator.render.details import HEADING
from configurator.render.rows import DECIDED, entry_text, entry_title, price_tag, spread
from configurator.render.styles import BAD, CAUTION, GOOD, MENU, NAME, PLACE
from configurator.session.menus import Navigator, Place, Row, View
from configurator.session.prospects import Prospects
from configurator.session.session import Session
from configurator.ui.widgets.bars import button
from configurator.ui.widgets.panes import RowPane, strip_of

TAGS = {
    "locked": Text("locked", DECIDED),
    "never": Text("never", BAD + PLACE),
}
DECISION_MARK = Text("◆", DECIDED)
GOAL_MARK = Text("◇", CAUTION + NAME)
CHANGE_MARK = Text("•", MENU)

_WIDEST_NAME = 26
_ROOM_FOR_PROMPTS = 58  # with less, the names give way unless every prompt fits
_AROUND_A_PROMPT = 22  # marks, arrow and price
_SHORTEST_CRUMB = 8


class MenuList(RowPane):
    """`moved` is called when the cursor or the menu changes, and `drawn` when other rows may be in sight."""

    MARKER_COLUMNS = range(3, 6)

    def __init__(
        self,
        session: Session,
        navigator: Navigator,
        prospects: Prospects,
        *,
        activate: Callable[[], None],
        toggle: Callable[[], None],
        moved: Callable[[], None],
        drawn: Callable[[], None] = lambda: None,
        id: str = "menu",
    ) -> None:
        super().__init__(activate, id=id)
        self._session = session
        self._navigator = navigator
        self._prospects = prospects
        self._toggle = toggle
        self._moved = moved
        self._drawn = drawn
        self._menu = navigator.menu.id
        self._tops: dict[int, int] = {}
        self._measured: tuple[list[Row], int, int] = [], 0, 0

    @property
    def length(self) -> int:
        return len(self._navigator.rows)

    @property
    def cursor(self) -> int:
        return self._navigator.cursor

    @property
    def entries_in_sight(self) -> list[Entry]:
        return [row.entry for row in self._navigator.rows[self.top : self.top + self.page]]

    def put_cursor(self, index: int) -> None:
        self._navigator.cursor = self._cursor = index
        self.bring_into_sight(index)
        self._moved()

    def follow_navigator(self) -> None:
        """Each menu is scrolled as it was left."""
        if self._menu != self._navigator.menu.id:
            self._tops[self._menu] = self.top
            self._menu = self._navigator.menu.id
            self.top = self._tops.get(self._menu, 0)
        self.put_cursor(self.cursor)

    def keep_cursor_still(self) -> None:
        """After rows have come or gone above it."""
        self.scroll_lines(self.cursor - self._cursor)
        self._cursor = self.cursor

    def refresh_rows_of(self, place: Place) -> None:
        for y, entry in enumerate(self.entries_in_sight):
            if place in (entry.option, entry.id):
                self.refresh(Region(0, y, self.size.width, 1))

    def click_row(self, index: int, column: int) -> None:
        if column in self.MARKER_COLUMNS and index < self.length and self.screen.is_active:
            self.put_cursor(index)
            self._toggle()
        else:
            super().click_row(index, column)

    def render_lines(self, crop: Region) -> list[Strip]:
        self.app.call_later(self._drawn)
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        if self.length or y:
            return super().render_line(y)
        hint = "z shows its hidden options" if self._navigator.left_out else "Esc leaves it"
        text = Text(f"   Nothing can be set in this menu now. {hint}.", PLACE)
        return strip_of(self, text, self.size.width, self.base_style)

    def row(self, index: int, width: int) -> Text:
        row = self._navigator.rows[index]
        entry, left = row.entry, self.label(row)
        tag, column = self.tag(entry), self.name_column(width - 1)
        room = width - 1 - (column + 2) * bool(column)
        # A prompt that is cut short shows in full under the cursor, for the details have the name then.
        if not column or (index == self.cursor and left.cell_len + tag.cell_len + bool(tag) > room):
            return spread(left, tag, width - 1)
        name = Text(_name_of(entry), PLACE)
        name.truncate(column, overflow="ellipsis")
        return Text.assemble(spread(left, tag, room), "  ", name)

    def label(self, row: Row) -> Text:
        entry, depth, hidden = row
        session = self._session
        text = Text.assemble(self._mark(entry), " ", entry_text(session.configuration, entry, depth, hidden))
        if entry.option and not hidden and session.is_new(session.model.options[entry.option]):
            text.append(" (NEW)", GOOD)
        return text

    def tag(self, entry: Entry) -> Text:
        verdict = self._prospects.of(entry)
        if verdict and verdict.prospect == "reachable":
            return price_tag(self._session.model, self._prospects.price_of(entry))
        return TAGS.get(verdict.prospect, Text()) if verdict else Text()

    def name_column(self, width: int) -> int:
        """One width for the whole menu, so that the names line up; or 0 if there is no room for them."""
        rows = self._navigator.rows
        if rows is not self._measured[0]:
            names = max((len(_name_of(row.entry)) for row in rows), default=0)
            prompts = max((len(entry_title(row.entry)) + 2 * row.depth for row in rows), default=0)
            self._measured = rows, min(names, _WIDEST_NAME), prompts + _AROUND_A_PROMPT
        _, names, prompts = self._measured
        return names if width - names - 2 >= min(prompts, _ROOM_FOR_PROMPTS) else 0

    def _mark(self, entry: Entry) -> Text:
        session = self._session
        if entry.option is None:
            return Text(" ")
        now, before = session.configuration.state(entry.option), session.origin.state(entry.option)
        if entry.option in session.goals:
            return GOAL_MARK
        if entry.option in session.decisions or now.chosen in session.decisions:
            return DECISION_MARK
        return CHANGE_MARK if (now.value, now.chosen) != (before.value, before.chosen) else Text(" ")


def _name_of(entry: Entry) -> str:
    return entry.option if entry.option and entry.prompt and entry.kind != "choice" else ""


def breadcrumb(navigator: Navigator, width: int) -> Text:
    """The path to the open menu, with its longest parts shortened to fit, and which rows the menu shows."""
    view = "" if navigator.view is View.AVAILABLE else navigator.view.value
    hidden = f"{navigator.left_out} hidden" if navigator.left_out else ""
    right = button(" · ".join(filter(None, (view, hidden))), "cycle_view", CAUTION if view else PLACE)
    path = navigator.path
    crumbs = [
        Text("Top" if menu.parent is None else entry_title(menu), Style(meta={"above": below.id}))
        for menu, below in pairwise(path)
    ]
    crumbs.append(Text(entry_title(path[-1]) if crumbs else "Top", HEADING))
    separator = Text.assemble((" › ", PLACE))
    room = width - right.cell_len - 2
    while separator.join(crumbs).cell_len > room and len(crumbs) > 1:
        longest = max(crumbs[:-1], key=lambda crumb: crumb.cell_len)
        if longest.cell_len > _SHORTEST_CRUMB:
            longest.truncate(longest.cell_len - 1, overflow="ellipsis")
        else:
            del crumbs[0]
    return spread(separator.join(crumbs), right, width)
