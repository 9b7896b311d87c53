"""Dialogs that narrow a list as you type: the search, and the command palette."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Generic, TypeVar

from rich.console import RenderableType
from rich.style import Style
from rich.text import Text
from textual.widget import Widget

from configurator.render import details
from configurator.render.rows import dotted, entry_title, marker, spread
from configurator.render.styles import CAUTION, MENU, NAME, PLACE, menu_path
from configurator.session.menus import Place, entry_at
from configurator.session.search import Results, SearchIndex
from configurator.session.session import Session
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.screens.base import ActionScreen, Dialog
from configurator.ui.widgets.bars import Bar
from configurator.ui.widgets.line_editor import LineEditor
from configurator.ui.widgets.panes import ItemList, TextPane

Item = TypeVar("Item")

_MATCH = Style(color="yellow", bold=True)


class SearchDialog(Dialog):
    """Tab moves into the results. A key that sets one is passed to `menus`, with the cursor put there."""

    def __init__(
        self,
        session: Session,
        index: SearchIndex,
        query: str,
        remember: Callable[[str], None],
        menus: ActionScreen,
        status: Bar,
    ) -> None:
        super().__init__("Search")
        self._session = session
        self._index = index
        self._remember = remember
        self._menus = menus
        self._status = status
        self._found = Results()
        self._has_set = False  # the option under the cursor
        self._query = LineEditor(query, self.search, "A name, words, or a regular expression")
        self.editor: LineEditor | None = self._query
        self._count = Bar(self._count_text, id="count")
        self._about = TextPane(id="about")
        self.results: ItemList[Place] = ItemList(self._describe, self.action_accept, self._tell_about)
        self.pane = self.results

    def contents(self) -> Iterable[Widget]:
        self.search()
        return [self._query, self._count, self.results, self._about]

    def actions(self) -> Sequence[Action]:
        if self.editor:
            return actions.JUMP, actions.INTO_RESULTS, actions.CANCEL
        return *actions.SETTING, actions.JUMP, actions.INTO_QUERY, actions.CLOSE

    def perform(self, name: str) -> None:
        if all(name != action.name for action in actions.SETTING):
            super().perform(name)
        elif isinstance(place := self.results.item, str):
            self._menus.jump(place)
            self._menus.perform(name)
            self._has_set = True
            self._follow_session()

    def on_screen_resume(self) -> None:
        self._follow_session()

    def _follow_session(self) -> None:
        self.results.refresh()
        self._about.recompose_text()

    def action_switch_pane(self) -> None:
        self.editor = None if self.editor else self._query
        self.set_focus(self.editor, scroll_visible=False)
        self.key_bar.refresh()

    def search(self) -> None:
        self._remember(self._query.value)
        self._found = self._index.find(self._query.value, self._session.configuration)
        self.results.show(self._found.places)
        self._count.refresh()

    def search_again(self) -> None:
        """The index has grown. The cursor stays on the result that the user moved it to."""
        place = self.results.item if self.results.cursor else None
        self.search()
        if place is not None and place in self.results.items:
            self.results.move_by(self.results.items.index(place))

    def action_accept(self) -> None:
        if self.results.item is not None:
            self.jump(self.results.item)

    def _count_text(self, width: int) -> list[Text]:
        places, guesses, remark = self._found
        found = len(places) - len(guesses)
        parts = [
            f"{found:,} found" if found else "nothing found" if self._query.value.strip() else "",
            remark,
        ]
        if guesses:
            parts.append(f"{len(guesses):,} guessed")
        text = ", ".join(filter(None, parts))
        if not self._index.is_complete:
            text += " among names; still reading prompts and help" if text else ""
        return [Text(f" {text} ──".rjust(width, "─") if text else "─" * width, PLACE)]

    def _describe(self, place: Place, width: int) -> Text:
        configuration = self._session.configuration
        entry = entry_at(configuration, place)
        hidden = not configuration.shows(entry)
        column = min(width * 2 // 5, 38)
        if isinstance(place, str):
            mark = marker(configuration, configuration.model.options[place], hidden)
            name = Text.assemble(mark, " ", (place, NAME))
        else:
            name = Text(f"    {entry.kind}", PLACE)
        name.pad_right(max(column - name.cell_len, 0))
        text = Text.assemble(
            name, "  ", (entry_title(entry) if entry.prompt else "", PLACE if hidden else "")
        )
        text.highlight_words(self._index.words_of(self._query.value), _MATCH, case_sensitive=False)
        tag = "no prompt" if entry.prompt is None else "hidden" if hidden else ""
        tags = [Text("a guess", CAUTION)] if place in self._found.guesses else []
        if tag := "other architecture" if place in self._index.foreign and hidden else tag:
            tags.append(Text(tag, PLACE))
        return spread(text, dotted(tags), width)

    def _tell_about(self) -> None:
        self._has_set = False
        self._about.show(self._about_text)

    def _about_text(self) -> Iterator[RenderableType]:
        place = self.results.item
        if place is not None:
            entry = entry_at(self._session.configuration, place)
            yield Text(menu_path(self._session.configuration.model.menu_path(entry)), MENU)
            if self._has_set:
                yield from self._status.lines(self._about.line_width)
            elif isinstance(place, str):
                yield from details.cause(self._session.configuration, place)


class Picker(Dialog, Generic[Item]):
    """Keeps the items whose labels have all the typed words, with those that start so first."""

    def __init__(
        self,
        title: str,
        placeholder: str,
        labels: Mapping[Item, str],
        describe: Callable[[Item, int], Text],
        then: Callable[[Item], None],
    ) -> None:
        super().__init__(title)
        self._labels: dict[Item, str] = {item: label.lower() for item, label in labels.items()}
        self._then: Callable[[Item], None] = then
        self._query = self.editor = LineEditor("", self._narrow, placeholder)
        self._list: ItemList[Item] = ItemList(describe, self.action_accept)
        self.pane = self._list

    def contents(self) -> Iterable[Widget]:
        self._narrow()
        return [self._query, Bar(lambda width: [Text("─" * width, PLACE)], id="count"), self._list]

    def actions(self) -> Sequence[Action]:
        return actions.CHOOSE, actions.CANCEL

    def _narrow(self) -> None:
        query, labels = self._query.value.lower().strip(), self._labels
        matching = [item for item, label in labels.items() if all(word in label for word in query.split())]
        self._list.show(sorted(matching, key=lambda item: not labels[item].startswith(query)))

    def action_accept(self) -> None:
        if (item := self._list.item) is not None:
            self.action_close()
            self._then(item)


def palette(table: Sequence[Action], perform: Callable[[str], None]) -> Picker[Action]:
    labels = {action: f"{action.description} {action.name}" for action in table}
    return Picker(
        "Commands", "What do you want to do?", labels, _action_text, lambda each: perform(each.name)
    )


def _action_text(action: Action, width: int) -> Text:
    return spread(Text(action.description), Text(action.key_labels[0], details.HEADING), width)
