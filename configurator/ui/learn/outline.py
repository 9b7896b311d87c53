"""The main interface's menu with everything on one page, and the user's lines in place of the prices."""

from collections.abc import Callable

from rich.style import Style
from rich.text import Text
from textual.geometry import Size

from configurator.model.model import Entry
from configurator.model.phrases import format_value
from configurator.reasoning.goals import Goal
from configurator.render.rows import DECIDED, entry_text, one_line
from configurator.render.styles import BAD, PLACE
from configurator.session.menus import Navigator, Row
from configurator.session.prospects import Prospects
from configurator.session.session import Session
from configurator.ui.widgets.menu_list import MenuList

OVERRULED_MARK = Text("✗", BAD)

_LONGEST_VALUE = 10
_WIDEST_ROW = 57  # beyond that the eye loses the way from a prompt to its name


class Outline(MenuList):
    MARKER_COLUMNS = range(1, 4)

    def __init__(self, session: Session, toggle: Callable[[], None], moved: Callable[[], None]) -> None:
        prospects = Prospects(session)
        self.navigator = Navigator(session, prospects, unfolded=True)
        super().__init__(
            session, self.navigator, prospects, activate=toggle, toggle=toggle, moved=moved, id="outline"
        )
        self.border_title = " Menu, and your lines "

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return self.length

    def row(self, index: int, width: int) -> Text:
        return super().row(index, min(width + 1, _WIDEST_ROW))

    def name_column(self, width: int) -> int:
        return 0

    def label(self, row: Row) -> Text:
        entry, depth, hidden = row
        text = entry_text(self._session.configuration, entry, depth, hidden)
        text.remove_suffix("  --->")
        text.remove_suffix("  ----")
        if entry.option and entry.kind != "choice" and entry.prompt is None:
            return text[: -len(entry.option)] + Text("no prompt", PLACE + Style(italic=True))
        return text

    def tag(self, entry: Entry) -> Text:
        configuration, name = self._session.configuration, entry.option
        if name is None or entry.kind == "choice":
            return Text()
        if (asked := configuration.user.get(name)) is None:
            return Text(f"{name}   ")
        value = Text(f"={one_line(format_value(configuration.model, name, asked))}", DECIDED)
        value.truncate(_LONGEST_VALUE, overflow="ellipsis")
        return Text.assemble(name, value, " " if Goal(name, asked).holds(configuration) else OVERRULED_MARK)
