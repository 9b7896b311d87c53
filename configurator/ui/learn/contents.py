"""The first screen: the list of lessons, and the way to the playground."""

from collections.abc import Iterator, Mapping, Sequence
from random import Random

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult

from configurator.lessons.bench import Bench
from configurator.lessons.course import EXTRAS, PRACTICE, REVIEW, Extra, mixed_review, parts_of, starter
from configurator.lessons.finished import CourseProgress
from configurator.lessons.lesson import Lesson
from configurator.render.details import HEADING
from configurator.render.rows import spread
from configurator.render.styles import GOOD, NAME, PLACE
from configurator.ui.actions import Action
from configurator.ui.learn import actions
from configurator.ui.learn.base import CourseScreen
from configurator.ui.learn.lesson import LessonScreen
from configurator.ui.learn.playground import Playground
from configurator.ui.learn.practice import PracticeScreen
from configurator.ui.widgets.panes import ItemList, TextPane


class Contents(CourseScreen):
    def __init__(self, course: Sequence[Lesson], dialect: str) -> None:
        super().__init__()
        self._course = course
        self._dialect = dialect
        self.progress = CourseProgress()
        self.lessons: ItemList[Lesson | Extra] = ItemList(self._describe, self.action_accept, id="lessons")
        self.pane = self.lessons
        unfinished = (index for index, each in enumerate(course) if each.name not in self.progress.finished)
        self.lessons.show([*course, *EXTRAS], next(unfinished, len(course)))

    def compose(self) -> ComposeResult:
        yield from (self.header, TextPane(_welcome, id="welcome"), self.lessons, self.key_bar)

    def actions(self) -> Sequence[Action]:
        return actions.START, *actions.PROGRAM

    def key_groups(self) -> Mapping[str, Sequence[Action]]:
        return {"Lessons": self.actions()}

    def header_text(self, width: int) -> Text:
        finished = sum(lesson.name in self.progress.finished for lesson in self._course)
        tally = Text(f"{finished} of {len(self._course)} lessons done", PLACE)
        return spread(Text("Kconfig, by experiment", HEADING), tally, width)

    def _describe(self, item: Lesson | Extra, width: int) -> Text:
        number = item.number if isinstance(item, Lesson) else ""
        column = max(len(lesson.title) for lesson in self._course) + 2
        mark = Text("✓" if item.name in self.progress.finished else " ", GOOD)
        return Text.assemble(mark, f"{number:>3}  ", (item.title.ljust(column), NAME), (item.summary, PLACE))

    def action_accept(self) -> None:
        if item := self.lessons.item:
            self.start(item)

    def start(self, item: Lesson | Extra) -> None:
        def finished() -> None:
            self.progress.finish(item.name)

        def onward() -> None:
            self.app.pop_screen()
            self.lessons.move_by(1)

        self.lessons.put_cursor(self.lessons.items.index(item))
        if isinstance(item, Lesson):
            self.shell.open(LessonScreen(f"{item.number}  {item.title}", parts_of(item), finished, onward))
        elif item is REVIEW:
            self.shell.open(LessonScreen(item.title, mixed_review(self._course, Random()), finished, onward))
        elif item is PRACTICE:
            self.shell.open(PracticeScreen(finished))
        else:
            self.shell.open(Playground(Bench(starter(), self._dialect)))

    def on_screen_resume(self) -> None:
        self.header.refresh()
        self.lessons.refresh()


def _welcome() -> Iterator[RenderableType]:
    yield Text(
        "Each lesson is a few lines of Kconfig and a live menu. You predict what a change will do, or find "
        "the change that does it, and a trace shows how the value came about. No file of yours is touched."
    )
