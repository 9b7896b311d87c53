"""The main interface with a job to do above it, and no file behind it."""

from collections.abc import Callable, Iterator

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult

from configurator.lessons.practice import demo_configuration, jobs
from configurator.render.styles import CAUTION, GOOD, NAME, Line, sentence
from configurator.session.session import Session
from configurator.ui.screens.editing import EditingScreen
from configurator.ui.widgets.panes import TextPane


class PracticeScreen(EditingScreen):
    def __init__(self, finished: Callable[[], None]) -> None:
        super().__init__(Session(demo_configuration()))
        self._jobs = jobs()
        self._done = 0
        self._finished = finished
        self._guide = TextPane(self._guidance, id="task")
        self.session.subscribe(self._judge)

    def compose(self) -> ComposeResult:
        yield from (self.header, self._guide, self.browser, self.status, self.key_bar)

    def _judge(self) -> None:
        while self._done < len(self._jobs) and self._jobs[self._done].is_done(self.session.configuration):
            self._done += 1
            if self._done == len(self._jobs):
                self._finished()
            self._guide.recompose_text()
            self._guide.refresh(layout=True)

    def _guidance(self) -> Iterator[RenderableType]:
        if self._done == len(self._jobs):
            yield Text(
                "✓ That is the course. Run configurator in a tree of your own next. q goes back.", GOOD
            )
            return
        label = f"Job {self._done + 1} of {len(self._jobs)}  "
        ask = sentence(self.session.model, self._jobs[self._done].ask)
        yield Line(Text.assemble((label, CAUTION + NAME), ask), hang=" " * len(label))

    def action_quit(self) -> None:
        self.app.pop_screen()
