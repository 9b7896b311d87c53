"""Dialogs that tell something, or ask one question."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rich.console import RenderableType
from rich.table import Column, Table
from rich.text import Text
from textual.widget import Widget

from configurator.render.details import HEADING
from configurator.render.styles import BAD, CAUTION, GOOD, MENU, NAME, PLACE
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.screens.base import Dialog
from configurator.ui.widgets import menu_list
from configurator.ui.widgets.panes import ItemList, TextPane

_KEYS_WIDTH = 19
_MARKS = [
    (Text("[*] [ ]"), "A bool: y or n"),
    (Text("<*> <M> < >"), "A tristate: y, m or n"),
    (Text("{*} {M}"), "Selected as a module, so it cannot be n"),
    (Text("-*- -M- - -"), "It cannot be changed as things stand"),
    (Text("(X) ( )"), "The members of a choice"),
    (Text("(NEW)", GOOD), "The file has no line for it"),
    (menu_list.DECISION_MARK, "A decision: you set it, and fixes try to keep it"),
    (menu_list.GOAL_MARK, "A goal, waiting to be solved"),
    (menu_list.CHANGE_MARK, "Changed since loading"),
    (Text("2 edits", MENU), "That many edits change it, and nothing is lost"),
    (Text("loses 7", CAUTION), "Changing it turns off that many other options"),
    (Text("needs X=n", BAD + PLACE), "Changing it takes a switch that changes nearly everything"),
    (Text("held on by 3", PLACE), "That many options select it"),
    (Text("other edits", PLACE), "Other options must change; f looks for them at length"),
    (menu_list.TAGS["locked"], "It can change only if a decision goes"),
    (menu_list.TAGS["never"], "It cannot change with this architecture and toolchain"),
]


class Page(Dialog):
    def __init__(self, title: str, text: Callable[[], Iterable[RenderableType]]) -> None:
        super().__init__(title)
        self._text = self.pane = TextPane(text)

    def contents(self) -> Iterable[Widget]:
        return [self._text]

    def actions(self) -> Sequence[Action]:
        return (*actions.LINKS, actions.CLOSE) if self._text.has_links else (actions.CLOSE, actions.DISMISS)

    def action_follow_link(self) -> None:
        if self._text.linked_option:
            super().action_follow_link()
        else:
            self.action_close()


def keys_text(groups: Mapping[str, Sequence[Action]]) -> Iterator[RenderableType]:
    sections = {
        title: [(Text(" ".join(action.key_labels[:3]), NAME), action.description) for action in group]
        for title, group in {
            **groups,
            "In any list": actions.MOTIONS,
            "In the details": actions.LINKS,
        }.items()
    }
    unlike = [(Text(keys, NAME), meaning) for keys, meaning in actions.UNLIKE_MENUCONFIG]
    for number, (title, rows) in enumerate(
        {"Unlike menuconfig": unlike, **sections, "Marks": _MARKS}.items()
    ):
        yield Text("\n" * bool(number) + title, HEADING)
        table = Table.grid(Column(width=_KEYS_WIDTH), Column())
        for term, meaning in rows:
            table.add_row(Text.assemble("  ", term), Text(meaning))
        yield table


class Reply(NamedTuple):
    key: str
    text: str
    then: Callable[[], None] = lambda: None


class QuestionDialog(Dialog):
    """Esc answers nothing, so it is always the safe way out."""

    def __init__(self, title: str, text: Sequence[RenderableType], replies: Sequence[Reply]) -> None:
        super().__init__(title)
        self._text = TextPane(lambda: text)
        self._replies = replies
        self._list: ItemList[Reply] = ItemList(_reply_text, self.action_accept)
        self.pane = self._list

    def contents(self) -> Iterable[Widget]:
        self._list.show(self._replies)
        return [self._text, self._list]

    def actions(self) -> Sequence[Action]:
        return actions.CHOOSE, actions.CANCEL

    def press(self, key: str) -> bool:
        reply = next((reply for reply in self._replies if reply.key == key.lower()), None)
        if reply is None:
            return super().press(key)
        self._give(reply)
        return True

    def action_accept(self) -> None:
        if self._list.item:
            self._give(self._list.item)

    def _give(self, reply: Reply) -> None:
        self.action_close()
        reply.then()


def _reply_text(reply: Reply, width: int) -> Text:
    return Text.assemble((reply.key, HEADING), "  ", reply.text)
