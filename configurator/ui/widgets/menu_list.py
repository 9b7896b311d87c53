"""The rows of the open menu, and the path that leads to it."""

from collections.abc import Callable
from itertools import pairwise

from rich.style import Style
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip

from configurator.model.model import Entry
from configurator.render.details import HEADING
from configurator.render.rows import DECIDED, entry_text, entry_title, spread
from configurator.render.styles import BAD, CAUTION, GOOD, MENU, NAME, PLACE
from configurator.session.menus import Navigator, Place, View
from configurator.session.prospects import Prospects
from configurator.session.session import Session
from configurator.ui.widgets.bars import button
from configurator.ui.widgets.panes import RowPane, strip_of

TAGS = {
    "reachable": Text("blocked", CAUTION),
    "locked": Text("locked", DECIDED),
    "never": Text("never", BAD + PLACE),
}
DECISION_MARK = Text("◆", DECIDED)
GOAL_MARK = Text("◇", CAUTION + NAME)
CHANGE_MARK = Text("•", MENU)

_TAG_WIDTH = 7
_MARKER_COLUMNS = range(3, 6)


class MenuList(RowPane):
    """`moved` is called when the cursor or the menu changes, and `drawn` when other rows may be in sight."""

    def __init__(
        self,
        session: Session,
        navigator: Navigator,
        prospects: Prospects,
        *,
        activate: Callable[[], None],
        toggle: Callable[[], None],
        moved: Callable[[], None],
        drawn: Callable[[], None],
    ) -> None:
        super().__init__(activate, id="menu")
        self._session = session
        self._navigator = navigator
        self._prospects = prospects
        self._toggle = toggle
        self._moved = moved
        self._drawn = drawn
        self._menu = navigator.menu.id
        self._tops: dict[int, int] = {}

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
        if column in _MARKER_COLUMNS and index < self.length and self.screen.is_active:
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
        entry, depth, hidden = self._navigator.rows[index]
        session = self._session
        left = Text.assemble(self._mark(entry), " ", entry_text(session.configuration, entry, depth, hidden))
        verdict = self._prospects.of(entry)
        tag = TAGS.get(verdict.prospect, Text()) if verdict else Text()
        if entry.option and not hidden and session.is_new(session.model.options[entry.option]):
            left.append(" (NEW)", GOOD)
        right = Text.assemble(" " * (_TAG_WIDTH - len(tag)), tag)
        name = entry.option if entry.option and entry.prompt and entry.kind != "choice" else ""
        if name and left.cell_len + len(name) + _TAG_WIDTH + 4 <= width:
            return spread(left, Text.assemble((name, PLACE), " ", right, " "), width)
        return spread(left, Text.assemble(tag, " ") if tag else tag, width)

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


def breadcrumb(navigator: Navigator, width: int) -> Text:
    """The path to the open menu, less its start if it is long, and which rows the menu shows."""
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
    whole = len(crumbs)
    while len(crumbs) > 1 and separator.join(crumbs).cell_len + right.cell_len + 6 > width:
        del crumbs[0]
    return spread(separator.join([Text("…", PLACE)] * (len(crumbs) < whole) + crumbs), right, width)
