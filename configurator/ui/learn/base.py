"""What every screen of the course has: a header, the keys, and a way to say something."""

from collections.abc import Mapping, Sequence

from rich.text import Text

from configurator.render.rows import one_line
from configurator.render.styles import CAUTION
from configurator.ui.actions import Action
from configurator.ui.learn.pages import keys_text
from configurator.ui.screens.base import ActionScreen
from configurator.ui.screens.pages import Page
from configurator.ui.widgets.bars import Bar


class CourseScreen(ActionScreen):
    def __init__(self) -> None:
        super().__init__()
        self.header = Bar(lambda width: [self.header_text(width)], id="header")
        self.message = ""
        hints = self.key_bar.lines
        self.key_bar.lines = lambda width: [Text(self.message, CAUTION)] if self.message else hints(width)

    def header_text(self, width: int) -> Text:
        raise NotImplementedError

    def key_groups(self) -> Mapping[str, Sequence[Action]]:
        """All of the screen's keys, also those that do not apply just now."""
        raise NotImplementedError

    def say(self, message: str) -> None:
        """It takes the place of the keys until the next one is pressed, for no row is to spare."""
        self.message = one_line(message)
        self.key_bar.refresh()

    def press(self, key: str) -> bool:
        self.say("")
        return super().press(key)

    def action_keys(self) -> None:
        self.shell.open(Page("Keys and marks", lambda: keys_text(self.key_groups())))

    def action_cycle_theme(self) -> None:
        self.shell.cycle_theme()

    def action_back(self) -> None:
        self.app.pop_screen()

    def action_quit(self) -> None:
        self.app.exit()
