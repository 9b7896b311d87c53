"""The first screen: the list of lessons, and the way to the playground."""

from collections.abc import Iterator, Mapping, Sequence

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult

from configurator.lessons.bench import Bench
from configurator.lessons.course import starter
from configurator.lessons.lesson import Lesson
from configurator.lessons.progress import CourseProgress
from configurator.render.details import HEADING
from configurator.render.rows import spread
from configurator.render.styles import GOOD, NAME, PLACE
from configurator.ui.actions import Action
from configurator.ui.learn import actions
from configurator.ui.learn.base import CourseScreen
from configurator.ui.learn.lesson import LessonScreen
from configurator.ui.learn.playground import Playground
from configurator.ui.widgets.panes import Heading, ItemList, TextPane

_PLAYGROUND = "Playground"


class Contents(CourseScreen):
    def __init__(self, course: Sequence[Lesson], dialect: str) -> None:
        super().__init__()
        self._course = course
        self._dialect = dialect
        self.progress = CourseProgress()
        self.lessons: ItemList[Lesson | str] = ItemList(self._describe, self.action_accept, id="lessons")
        self.pane = self.lessons

    def compose(self) -> ComposeResult:
        unfinished = (
            index for index, each in enumerate(self._course) if each.name not in self.progress.finished
        )
        self.lessons.show([*self._course, Heading(""), _PLAYGROUND], next(unfinished, len(self._course)))
        yield from (self.header, TextPane(_welcome, id="welcome"), self.lessons, self.key_bar)

    def actions(self) -> Sequence[Action]:
        return actions.START, *actions.PROGRAM

    def key_groups(self) -> Mapping[str, Sequence[Action]]:
        return {"Lessons": self.actions()}

    def header_text(self, width: int) -> Text:
        finished = sum(lesson.name in self.progress.finished for lesson in self._course)
        tally = Text(f"{finished} of {len(self._course)} lessons done", PLACE)
        return spread(Text("Kconfig, by experiment", HEADING), tally, width)

    def _describe(self, item: Lesson | str, width: int) -> Text:
        if isinstance(item, str):
            number, title, summary, done = "", item, "Write Kconfig of your own", False
        else:
            number, title, summary = str(item.number), item.title, item.summary
            done = item.name in self.progress.finished
        column = max(len(lesson.title) for lesson in self._course) + 2
        mark = Text("✓" if done else " ", GOOD)
        return Text.assemble(mark, f"{number:>3}  ", (title.ljust(column), NAME), (summary, PLACE))

    def action_accept(self) -> None:
        if isinstance(item := self.lessons.item, Lesson):
            self.start(item)
        else:
            self.shell.open(Playground(Bench(starter(), self._dialect)))

    def start(self, lesson: Lesson) -> None:
        def finished() -> None:
            self.progress.finish(lesson.name)

        def onward() -> None:
            self.app.pop_screen()
            self.lessons.move_by(1)

        self.lessons.put_cursor(self._course.index(lesson))
        self.shell.open(LessonScreen(lesson, finished, onward))

    def on_screen_resume(self) -> None:
        self.header.refresh()
        self.lessons.refresh()


def _welcome() -> Iterator[RenderableType]:
    yield Text(
        "Each lesson is a few lines of Kconfig and a live menu. You predict what a change will do, or find "
        "the change that does it, and a trace shows how the value came about. No file of yours is touched."
    )
