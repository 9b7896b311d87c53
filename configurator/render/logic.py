"""Truth tables and clauses, with a column for each release where they differ."""

from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import RenderableType
from rich.style import Style
from rich.table import Table
from rich.text import Text

from configurator.lessons.clauses import Clause, Term
from configurator.lessons.side_by_side import ByRelease, Tables
from configurator.lessons.truth_table import MOST_ROWS, TableRow
from configurator.model.cnf.domains import is_placeholder
from configurator.model.model import Model
from configurator.model.phrases import count, format_value, join_names
from configurator.render.details import HEADING
from configurator.render.rows import VALUE_STYLES, one_line
from configurator.render.styles import BAD, CAUTION, GOOD, NAME, PLACE, sentence

_GAP = 2


class TableLayout:
    """A truth table at some width. Where the names do not fit side by side, each gets a line."""

    def __init__(self, model: Model, tables: Tables, width: int) -> None:
        self._model = model
        self._columns = tables.table.columns
        self._comparison = tables.rows
        self._releases = tables.rows.compared if tables.rows.differs else ()
        self.rows = list(tables.rows.items)
        self._cells = [self._cells_of(row) for row in self.rows]
        names = [*self._columns, *self._releases]
        narrow = [
            max((cells[index].cell_len for cells in self._cells), default=1) for index in range(len(names))
        ]
        wide = [max(len(name), least) for name, least in zip(names, narrow, strict=True)]
        if sum(wide) + _GAP * len(wide) <= width:
            self._widths = wide
            self.header = [self._joined("  ", [Text(name, NAME) for name in names])]
        else:
            self._widths = narrow
            self.header = [
                self._joined("  ", [Text("│", PLACE)] * index + [Text(name, NAME)])
                for index, name in enumerate(names)
            ]

    def _cells_of(self, row: TableRow) -> list[Text]:
        values = [self._cell(name, value) for name, value in zip(self._columns, row.values, strict=True)]
        return values + [_tick(each in self._comparison.items[row]) for each in self._releases]

    def _cell(self, name: str, value: str | None) -> Text:
        if value is None:
            return Text("·", PLACE)
        if is_placeholder(value):
            return Text("other", Style(italic=True))
        style = PLACE if value == "n" else VALUE_STYLES.get(value, "")
        return Text(one_line(format_value(self._model, name, value)), style)

    def _joined(self, mark: str, cells: Sequence[Text]) -> Text:
        line = Text.assemble((mark, HEADING))
        for cell, width in zip(cells, self._widths, strict=False):
            line += Text.assemble(cell, " " * (width + _GAP - cell.cell_len))
        line.rstrip()
        return line

    def line(self, index: int, is_current: bool) -> Text:
        line = self._joined("› " if is_current else "  ", self._cells[index])
        if unmet := self.rows[index].unmet:
            line.pad_right(sum(self._widths) + _GAP * (len(self._widths) + 1) - line.cell_len)
            line.append(f"! {', '.join(unmet)} unmet", CAUTION)
        return line


def _tick(has: bool) -> Text:
    return Text("✓", GOOD) if has else Text("✗", BAD)


def table_title(tables: Tables) -> str:
    if not tables.table.complete:
        return f"{MOST_ROWS:,} of more valid configurations"
    return count(len(tables.table.rows), "valid configuration")


def table_remarks(model: Model, tables: Tables) -> str:
    remarks = ["These are the configurations that conf leaves as they are. › marks yours."]
    if any(model.is_scalar(name) for name in tables.table.columns):
        remarks.append("Numbers and strings take a few values that stand for the rest; · has no line.")
    return " ".join([*remarks, _agreement(tables.rows) if tables.table.complete else ""])


def _agreement(comparison: ByRelease[Any]) -> str:
    sentences = []
    if comparison.differs:
        sentences.append("The releases differ: ✓ marks those for which a row is true.")
    elif len(comparison.compared) > 1:
        sentences.append(f"{join_names(comparison.compared)} agree.")
    if comparison.left_out:
        sentences.append(f"There is nothing to compare in {join_names(comparison.left_out, last='or')}.")
    return " ".join(sentences)


def clauses_text(model: Model, comparison: ByRelease[Clause]) -> Iterator[RenderableType]:
    releases = comparison.compared if comparison.differs else ()
    table = Table.grid(padding=(0, _GAP))
    for name in releases:
        table.add_column(width=len(name))
    table.add_column(overflow="fold")
    if releases:
        table.add_row(*(Text(name, NAME) for name in releases))
    for clause, having in comparison.items.items():
        text = sentence(model, one_line(clause_text(model, clause)))
        text.highlight_words(["→"], HEADING)
        table.add_row(*(_tick(name in having) for name in releases), text)
    yield table
    if not comparison.items:
        yield Text("There are none: it can always be given any value. A default is no constraint.")
    yield Text()
    about = "A → B is the clause !A || B, and every valid configuration obeys it."
    yield Text(f"{about} {_agreement(comparison)}", PLACE)


def clause_text(model: Model, clause: Clause) -> str:
    """In Kconfig's own expressions."""
    premises = " && ".join(_term(model, term, is_premise=True) for term in clause.premises)
    conclusion = _term(model, clause.conclusion, is_premise=False)
    return f"{premises}  →  {conclusion}" if premises else f"always  {conclusion}"


def _term(model: Model, term: Term, is_premise: bool) -> str:
    name, values, excluded = term.option, term.values, term.excluded

    def joined(relation: str, texts: Sequence[str], operator: str) -> str:
        return f" {operator} ".join(f"{name} {relation} {format_value(model, name, text)}" for text in texts)

    if interval := _interval(model, term):
        return interval
    if any(map(is_placeholder, values)):
        return joined("!=", [text for text in excluded if not is_placeholder(text)], "&&") or f"{name} is any"
    if len(values) == 1:
        return joined("=", values, "||")
    # A number has values between those that were tried, so say no more than was seen.
    if is_premise and model.is_scalar(name):
        return f"({joined('=', values, '||')})"
    return joined("!=", excluded, "&&")


def _interval(model: Model, term: Term) -> str | None:
    """Only for a number that meets nothing but constants: one tied to another can change anywhere."""
    name, values, domain = term
    if not model.options[name].is_number or "" in values or len(values) < 2:
        return None
    if any(model.is_scalar(peer) for peer in model.peers[name]):
        return None
    domain = tuple(filter(None, domain))
    start = domain.index(values[0])
    if domain[start : start + len(values)] != values:
        return None
    ends = [f"{name} >= {values[0]}"] * (start > 0) + [f"{name} <= {values[-1]}"] * (values[-1] != domain[-1])
    return " && ".join(ends)
