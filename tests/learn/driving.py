"""A learner at the keyboard of the real course."""

import contextlib

from configurator.lessons.course import find_lesson, lessons
from configurator.ui.appearance import Appearance
from configurator.ui.learn.app import LearnApp
from tests.ui.driving import SMALL, User

COURSE = lessons()


class Learner(User):
    @property
    def screen(self):
        return self.app.screen

    def value(self, name):
        return self.screen.configuration.value(name)

    @property
    def option(self):
        return self.screen.navigator.entry.option

    def keys_to(self, name):
        """Those that move the cursor to an option."""
        model = self.screen.configuration.model
        return ["home", *["down"] * (model.home(model.options[name]).id - 1)]

    @property
    def lit(self):
        """The source lines that the screen shows with the mark."""
        width = self.screen.source.size.width - 2
        return [" ".join(line[4:width].split()) for line in self.text.split("\n") if line.startswith("┃")]


@contextlib.asynccontextmanager
async def learning(lesson=None, size=SMALL, text=None, appearance=None, **options):
    start = find_lesson(COURSE, lesson) if isinstance(lesson, str) else lesson or text
    async with LearnApp(COURSE, start, appearance=appearance or Appearance(), **options).run_test(
        size=size
    ) as pilot:
        learner = Learner(pilot)
        await learner.settle()
        yield learner
