"""Screens that are driven by a table of actions."""

from collections.abc import Iterable, Sequence
from typing import cast

from textual import events
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.screen import Screen
from textual.widget import Widget

from configurator.render.rows import one_line
from configurator.session.menus import Place
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.base_app import BaseApp
from configurator.ui.widgets.bars import KeyBar
from configurator.ui.widgets.line_editor import LineEditor
from configurator.ui.widgets.panes import Pane, TextPane


class ActionScreen(Screen[None], inherit_bindings=False):
    """A key goes to the line editor if there is one, then to the actions, then to the focused pane."""

    AUTO_FOCUS = ""

    def __init__(self) -> None:
        super().__init__()
        self.pane: Pane | None = None
        self.editor: LineEditor | None = None
        self.key_bar = KeyBar(lambda: self.actions() if self.app.screen is self else ())

    @property
    def shell(self) -> BaseApp:
        return cast(BaseApp, self.app)

    def actions(self) -> Sequence[Action]:
        """Those that apply just now. Of two with the same key, the first wins."""
        raise NotImplementedError

    def jump(self, place: Place) -> None:
        raise NotImplementedError

    def press(self, key: str) -> bool:
        if self.editor and self.editor.press(key):
            return True
        if action := _bound(self.actions(), key):
            self.perform(action.name)
        elif self.pane and (action := _bound(actions.MOTIONS, key)):
            self.pane.move(action.name)
        return action is not None

    def on_screen_suspend(self) -> None:
        self.key_bar.refresh()

    def on_screen_resume(self) -> None:
        self.key_bar.refresh()

    def paste(self, text: str) -> None:
        if self.editor:
            self.editor.type_in(text)

    def perform(self, name: str) -> None:
        getattr(self, f"action_{name}")()

    def on_click(self, event: events.Click) -> None:
        self.app.call_later(self._click, event.style.meta)

    def _click(self, meta: dict[str, str]) -> None:
        if not self.is_active:
            return
        if "action" in meta:
            self.perform(meta["action"])
        elif place := meta.get("option") or meta.get("above"):
            self.jump(place)

    def action_next_link(self) -> None:
        if isinstance(self.pane, TextPane):
            self.pane.step_link(1)

    def action_previous_link(self) -> None:
        if isinstance(self.pane, TextPane):
            self.pane.step_link(-1)

    def action_follow_link(self) -> None:
        if isinstance(self.pane, TextPane) and self.pane.linked_option:
            self.jump(self.pane.linked_option)


def _bound(table: Iterable[Action], key: str) -> Action | None:
    return next((action for action in table if key in action.keys.split()), None)


class Dialog(ActionScreen):
    """A titled box over the screen that opened it."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.heading = one_line(title)

    def contents(self) -> Iterable[Widget]:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        box = Vertical(*self.contents(), self.key_bar, id="box")
        box.border_title = Content(self.heading)
        yield box

    def action_close(self) -> None:
        self.app.pop_screen()
        # Textual holds on to what the last thousand widgets drew, unless it is out of date.
        for widget in self.walk_children(Widget, with_self=True):
            widget.refresh()

    def jump(self, place: Place) -> None:
        self.action_close()
        cast(ActionScreen, self.app.screen).jump(place)
