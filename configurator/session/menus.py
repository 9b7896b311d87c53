"""Where the user is in the menu tree, which rows show there, and where they have been."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from configurator.model.evaluator import Configuration
from configurator.model.model import Entry, Model
from configurator.session.prospects import Prospects
from configurator.session.session import Session

Place = str | int
"""An option's name, or an entry's id."""


class View(Enum):
    AVAILABLE = "available"
    REACHABLE = "also reachable"
    ALL = "all"


class Row(NamedTuple):
    entry: Entry
    depth: int
    hidden: bool  # in menuconfig


def opens(entry: Entry) -> bool:
    """Whether an entry's children are on a page of their own, rather than indented under it."""
    return entry.kind in ("menu", "choice") or (entry.kind == "menuconfig" and bool(entry.children))


def rows_of(
    configuration: Configuration, menu: Entry, depth: int = 0, unfolded: bool = False
) -> Iterator[Row]:
    for child in menu.children:
        entry = configuration.model.entries[child]
        yield Row(entry, depth, not _is_available(configuration, entry))
        if entry.children and (unfolded or not opens(entry)):
            yield from rows_of(configuration, entry, depth + 1, unfolded)


def _is_available(configuration: Configuration, entry: Entry) -> bool:
    """An option that is on without its prompt still has to lead to those below it."""
    if configuration.shows(entry):
        return True
    if not (entry.children and entry.option and entry.prompt) or configuration.value(entry.option) == "n":
        return False
    return not is_empty(configuration, entry)


def is_empty(configuration: Configuration, menu: Entry) -> bool:
    """Whether menuconfig would show no row in it."""
    return not any(
        _is_available(configuration, configuration.model.entries[child]) for child in menu.children
    )


def page_of(model: Model, entry: Entry) -> Entry:
    return next((above for above in model.ancestors(entry) if opens(above)), model.entries[0])


def entry_at(configuration: Configuration, place: Place) -> Entry:
    """Of an option's several prompts, one that shows."""
    model = configuration.model
    if isinstance(place, int):
        return model.entries[place]
    option = model.options[place]
    prompted = (model.entries[prompt.entry] for prompt in option.prompts)
    return next(filter(configuration.shows, prompted), model.home(option))


class Navigator:
    def __init__(self, session: Session, prospects: Prospects, unfolded: bool = False) -> None:
        """`unfolded` puts every entry of every menu on the one page."""
        self._session = session
        self._prospects = prospects
        self._unfolded = unfolded
        self.view = View.ALL if unfolded else View.AVAILABLE
        self.menu = self._model.entries[0]
        self.rows: list[Row] = []
        self.left_out = 0  # how many of this menu's prompts the view does not show
        self.cursor = 0
        self._revealed: set[int] = set()  # what was jumped to shows in any view, and so does the way there
        self._behind: list[Entry] = []
        self._ahead: list[Entry] = []
        self.refresh()

    @property
    def _model(self) -> Model:
        return self._session.model

    @property
    def entry(self) -> Entry | None:
        """The one under the cursor."""
        return self.rows[self.cursor].entry if self.rows else None

    @property
    def path(self) -> list[Entry]:
        """The pages from the top menu down to this one."""
        above = [entry for entry in self._model.ancestors(self.menu) if opens(entry) or entry.parent is None]
        return [*reversed(above), self.menu]

    def refresh(self) -> None:
        self._show(self.menu, self.entry)

    def cycle_view(self) -> None:
        views = list(View)
        self.view = views[(views.index(self.view) + 1) % len(views)]
        self._revealed = set()
        self.refresh()

    def enter(self, menu: Entry) -> None:
        chosen = self._session.configuration.state(menu.option).chosen if menu.option else None
        children = (self._model.entries[child] for child in menu.children)
        self._show(menu, next((child for child in children if chosen and child.option == chosen), None))

    def leave(self) -> bool:
        """False in the top menu."""
        if self.menu.parent is None:
            return False
        self._show(page_of(self._model, self.menu), self.menu)
        return True

    def jump(self, place: Place) -> None:
        target = entry_at(self._session.configuration, place)
        here = self.entry or self.menu
        if target.id != here.id:
            self._behind.append(here)
            self._ahead.clear()
        self._reveal(target)

    def back(self) -> bool:
        return self._retrace(self._behind, self._ahead)

    def forward(self) -> bool:
        return self._retrace(self._ahead, self._behind)

    def _retrace(self, source: list[Entry], trail: list[Entry]) -> bool:
        if not source:
            return False
        trail.append(self.entry or self.menu)
        self._reveal(source.pop())
        return True

    def _reveal(self, target: Entry) -> None:
        self._revealed = {target.id, *(above.id for above in self._model.ancestors(target))}
        self._show(page_of(self._model, target), target)

    def _show(self, menu: Entry, target: Entry | None) -> None:
        """The cursor goes to the target, or if that does not show, to the row before its place."""
        menu = self._model.entries[0] if self._unfolded else menu
        every = list(rows_of(self._session.configuration, menu, unfolded=self._unfolded))
        self.menu = menu
        self.rows = [row for row in every if self._admits(row)]
        self.left_out = sum(_is_prompt(row) for row in every) - sum(_is_prompt(row) for row in self.rows)
        self.cursor = max(sum(row.entry.id <= target.id for row in self.rows) - 1, 0) if target else 0

    def _admits(self, row: Row) -> bool:
        if not row.hidden or self.view is View.ALL or row.entry.id in self._revealed:
            return True
        return self.view is View.REACHABLE and _is_prompt(row) and not self._prospects.is_hopeless(row.entry)


def _is_prompt(row: Row) -> bool:
    return row.entry.prompt is not None and row.entry.kind != "comment"
