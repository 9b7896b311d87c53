"""The Kconfig text, with the lines that decide lit up."""

from collections.abc import Collection, Sequence
from itertools import groupby
from typing import ClassVar

from rich.text import Text
from textual.geometry import Size
from textual.strip import Strip

from configurator.lessons.specimen import Problem
from configurator.model.phrases import count
from configurator.render.highlighting import highlighted
from configurator.render.styles import BAD, CAUTION, NAME, PLACE
from configurator.ui.learn.spotlight import Spotlight
from configurator.ui.widgets.panes import Pane, strip_of

LIT_MARK = Text("┃", CAUTION + NAME)


def mark_of(is_lit: bool, problem: Problem | None) -> Text:
    if problem:
        return Text("✗", BAD + NAME) if problem.fatal else Text("!", CAUTION + NAME)
    return LIT_MARK if is_lit else Text(" ")


class SourcePane(Pane):
    """Without the keys it cannot be scrolled, so if it is short of room it shows the lines that matter."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"source--lit"}

    def __init__(self) -> None:
        super().__init__(id="source")
        self.has_keys = False
        self.lit: Collection[int] = ()
        self.numbers: Sequence[int] = ()  # of the lines that it has room for; -3 stands for 3 left out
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
            selections = (_with_gaps(list(wanted)[:size], filled) for size in range(self.page, 0, -1))
            self.numbers = next((rows for rows in selections if len(rows) <= self.page), [anchor])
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

    def line(self, index: int, width: int) -> Strip:
        number = self.numbers[index]
        if number < 0:
            gap = Text(f"{'⋮':>{self.gutter_width - 1}} {count(-number, 'line')} left out", PLACE)
            return strip_of(self, gap, width, self.rich_style)
        is_lit = number in self.lit
        mark = mark_of(is_lit, self._problems.get(number))
        gutter = Text.assemble(mark, (f"{number:>{self.gutter_width - 2}} ", "" if is_lit else PLACE))
        style = self.get_component_rich_style("source--lit") if is_lit else self.rich_style
        return strip_of(self, gutter + self._lines[number - 1], width, style)


def _with_gaps(shown: Collection[int], filled: Sequence[int]) -> list[int]:
    """Put minus the number of lines left out between those shown. The title tells of any at either end."""
    between = (number for number in filled if min(shown) <= number <= max(shown))
    runs = ((is_shown, list(run)) for is_shown, run in groupby(between, shown.__contains__))
    # A mark takes a row, and so would one line.
    return [each for is_shown, run in runs for each in (run if is_shown or len(run) == 1 else [-len(run)])]
