"""What the solver works out in the background: the truth table, and the clauses of an option."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar, cast

from rich.console import RenderableType
from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget

from configurator.errors import ConfiguratorError
from configurator.lessons.bench import Bench
from configurator.lessons.clauses import Clause
from configurator.lessons.side_by_side import ByRelease, Tables, compared_clauses, compared_tables
from configurator.lessons.truth_table import row_of
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Option
from configurator.model.phrases import option_title
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError
from configurator.render.logic import TableLayout, clauses_text, table_remarks, table_title
from configurator.render.rows import one_line
from configurator.render.styles import CAUTION, PLACE
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.base_app import BaseApp
from configurator.ui.screens.base import Dialog
from configurator.ui.screens.pages import Page
from configurator.ui.widgets.panes import Pane, TextPane, strip_of

Answer = TypeVar("Answer")

_SECONDS = 30
_WORKING = "Working it out…"


class Inquiry(Generic[Answer]):
    """A question for the solver. A new one cancels the last, whose answer is then never received."""

    def __init__(self, widget: Widget, receive: Callable[[Answer | str], None]) -> None:
        self._widget = widget
        self._receive = receive
        self._deadline: Deadline | None = None

    def ask(self, question: Callable[[Deadline], Answer]) -> None:
        self.cancel()
        deadline = self._deadline = Deadline(_SECONDS)

        def work() -> Iterator[Answer | str]:
            try:
                with deadline:
                    yield question(deadline)
            except OutOfTimeError:
                yield "This model is too large to work that out in good time."
            except ConfiguratorError as error:
                yield f"That cannot be shown: {error}."

        def receive(answer: Answer | str) -> None:
            if deadline is self._deadline:
                self._receive(answer)

        cast(BaseApp, self._widget.app).in_background(work, receive)

    def cancel(self) -> None:
        if self._deadline:
            self._deadline.cancel()
        self._deadline = None


class TablePane(Pane):
    """The names stay in sight while the rows scroll. `arrived` is called with each new table."""

    def __init__(self, arrived: Callable[[Model, Tables], None] = lambda model, tables: None) -> None:
        super().__init__(id="table")
        self.tables: Tables | None = None
        self._arrived = arrived
        self._notice = _WORKING
        self._inquiry: Inquiry[Tables] = Inquiry(self, self._receive)
        self._configuration: Configuration | None = None  # that `tables` is for
        self._awaited: Configuration | None = None
        self._layouts: dict[int, TableLayout] = {}
        self._current: int | None = None

    def show(self, bench: Bench) -> None:
        """The old table stays until there is a new one, and so also while the text is refused."""
        configuration, earlier = bench.configuration, self._awaited
        if configuration is None:
            return
        self._awaited = configuration
        if earlier is None or earlier.model is not configuration.model:
            models = bench.models
            self._inquiry.ask(lambda deadline: compared_tables(models, bench.dialect, deadline))
        elif self._configuration and self._configuration.model is configuration.model:
            self._configuration = configuration
            self._show_current_row()

    def on_unmount(self) -> None:
        self._inquiry.cancel()

    def on_resize(self) -> None:
        self._show_current_row()

    def _receive(self, answer: Tables | str) -> None:
        self._configuration, self._layouts = self._awaited, {}
        self.tables, self._notice = (None, answer) if isinstance(answer, str) else (answer, "")
        self.border_title = f" {table_title(self.tables)} " if self.tables else None
        if self.tables and self._configuration:
            self._arrived(self._configuration.model, self.tables)
        self._show_current_row()

    @property
    def _table(self) -> TableLayout | None:
        if self.tables is None or self._configuration is None:
            return None
        if self.line_width not in self._layouts:
            self._layouts[self.line_width] = TableLayout(
                self._configuration.model, self.tables, self.line_width
            )
        return self._layouts[self.line_width]

    @property
    def current_row(self) -> int | None:
        if not (self._table and self.tables and self._configuration):
            return None
        values = row_of(self._configuration, self.tables.table.columns).values
        return next((index for index, row in enumerate(self._table.rows) if row.values == values), None)

    def _show_current_row(self) -> None:
        self._current = self.current_row
        middle = (self.page - len(self._table.header)) // 2 if self._table else 0
        self.scroll_lines((self._current or 0) - middle - self.top)

    @property
    def _notice_lines(self) -> Sequence[Text]:
        return list(Text(one_line(self._notice), PLACE).wrap(self.app.console, self.line_width))

    @property
    def length(self) -> int:
        table = self._table
        return len(table.header) + len(table.rows) if table else len(self._notice_lines)

    def line(self, index: int, width: int) -> Strip:
        table = self._table
        if table is None:
            return strip_of(self, self._notice_lines[index], width, self.rich_style)
        header = table.header
        position = index - self.top if len(header) < self.page else index
        if position < len(header):
            return strip_of(self, header[position], width, self.rich_style)
        row = index - len(header)
        style = (
            self.get_component_rich_style("pane--resting-cursor") if row == self._current else self.rich_style
        )
        return strip_of(self, table.line(row, row == self._current), width, style)


class TableDialog(Dialog):
    def __init__(self, bench: Bench) -> None:
        super().__init__(f"Valid configurations in Linux {bench.dialect}")
        self._bench = bench
        self._remarks = TextPane(id="remarks")
        self.table = self.pane = TablePane(self._remark_on)

    def contents(self) -> Iterable[Widget]:
        return [self._remarks, self.table]

    def on_mount(self) -> None:
        self.table.show(self._bench)

    def _remark_on(self, model: Model, tables: Tables) -> None:
        self._remarks.show(lambda: [Text(table_remarks(model, tables), PLACE)])
        self._remarks.refresh(layout=True)

    def actions(self) -> Sequence[Action]:
        return actions.CLOSE, actions.DISMISS._replace(keys="enter v")


class ClausesPage(Page):
    """A choice has no clauses of its own, so it shows those of its members."""

    def __init__(self, bench: Bench, model: Model, option: Option) -> None:
        super().__init__(f"The clauses of {option_title(option)}", self._clauses)
        self._bench = bench
        self._model = model
        self._names = option.members or [option.name]
        self._answer: ByRelease[Clause] | str = _WORKING
        self._inquiry: Inquiry[ByRelease[Clause]] = Inquiry(self, self._receive)

    def on_mount(self) -> None:
        models, own = self._bench.models, self._bench.dialect
        self._inquiry.ask(lambda deadline: compared_clauses(models, own, self._names, deadline))

    def on_unmount(self) -> None:
        self._inquiry.cancel()

    def _receive(self, answer: ByRelease[Clause] | str) -> None:
        self._answer = answer
        self._text.recompose_text()
        self._text.refresh(layout=True)
        self.key_bar.refresh()

    def _clauses(self) -> Iterable[RenderableType]:
        if isinstance(self._answer, str):
            return [Text(one_line(self._answer), CAUTION)]
        return clauses_text(self._model, self._answer)
