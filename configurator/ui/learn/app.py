"""The course as an application."""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from configurator.lessons.bench import Bench
from configurator.lessons.course import Extra
from configurator.lessons.lesson import Lesson
from configurator.lessons.specimen import DIALECTS
from configurator.ui.appearance import Appearance
from configurator.ui.base_app import STYLESHEET, BaseApp
from configurator.ui.learn.contents import Contents
from configurator.ui.learn.playground import Playground


class LearnApp(BaseApp):
    """It opens on a lesson, on the playground with a text that may be from `path`, or else on the list."""

    TITLE = "configurator learn"
    CSS_PATH: ClassVar = [STYLESHEET, Path(__file__).with_name("learn.tcss")]  # type: ignore[assignment]

    def __init__(
        self,
        course: Sequence[Lesson],
        start: Lesson | Extra | str | None = None,
        path: Path | None = None,
        dialect: str = DIALECTS[-1],
        appearance: Appearance | None = None,
    ) -> None:
        super().__init__(appearance)
        self._course = course
        self._start = start
        self._path = path
        self._dialect = dialect

    def get_default_screen(self) -> Contents:
        self.contents = Contents(self._course, self._dialect)
        return self.contents

    def on_mount(self) -> None:
        if isinstance(self._start, Lesson | Extra):
            self.contents.start(self._start)
        elif self._start is not None:
            self.open(Playground(Bench(self._start, self._dialect), self._path))
