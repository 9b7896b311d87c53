"""The whole menu tree on one page, hidden entries too, with the user's lines beside it."""

from collections.abc import Callable

from rich.style import Style
from rich.text import Text
from textual.geometry import Size

from configurator.model.evaluator import Configuration
from configurator.model.model import Entry
from configurator.model.phrases import format_value
from configurator.reasoning.goals import Goal
from configurator.render.rows import DECIDED, entry_text, one_line, spread
from configurator.render.styles import BAD, PLACE
from configurator.ui.widgets.panes import RowPane

OVERRULED_MARK = Text("✗", BAD)

_LONGEST_VALUE = 10
_WIDEST_ROW = 56  # beyond that the eye loses the way from a prompt to its name


class Outline(RowPane):
    def __init__(
        self, configuration: Configuration, activate: Callable[[], None], moved: Callable[[], None]
    ) -> None:
        super().__init__(activate, id="outline")
        self.border_title = " Menu, and your lines "
        self._configuration = configuration
        self._moved = moved

    @property
    def length(self) -> int:
        return len(self._configuration.model.entries) - 1

    @property
    def entry(self) -> Entry | None:
        """The one under the cursor. The root has no row."""
        return self._configuration.model.entries[self.cursor + 1] if self.length else None

    def show(self, configuration: Configuration) -> None:
        self._configuration = configuration
        super().put_cursor(max(min(self.cursor, self.length - 1), 0))

    def put_cursor(self, index: int) -> None:
        super().put_cursor(index)
        self._moved()

    def go_to(self, entry: Entry) -> None:
        self.put_cursor(entry.id - 1)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return self.length

    def row(self, index: int, width: int) -> Text:
        configuration = self._configuration
        entry = configuration.model.entries[index + 1]
        depth = len(list(configuration.model.ancestors(entry))) - 1
        left = entry_text(configuration, entry, depth, hidden=not configuration.shows(entry))
        left.remove_suffix("  --->")
        left.remove_suffix("  ----")
        if entry.option is None or entry.kind == "choice":
            return left
        if entry.prompt is None:
            left = left[: -len(entry.option)] + Text("no prompt", PLACE + Style(italic=True))
        return spread(left, Text.assemble(entry.option, self._line(entry.option)), min(width, _WIDEST_ROW))

    def _line(self, name: str) -> Text:
        configuration = self._configuration
        asked = configuration.user.get(name)
        if asked is None:
            return Text("   ")
        value = Text(f"={one_line(format_value(configuration.model, name, asked))}", DECIDED)
        value.truncate(_LONGEST_VALUE, overflow="ellipsis")
        return Text.assemble(value, " " if Goal(name, asked).holds(configuration) else OVERRULED_MARK)
