"""The picture of a lesson in screenshots/."""

from tests.learn.driving import learning
from tests.ui.driving import LARGE
from tests.ui.pictures import svg


async def take_lesson(path):
    async with learning("select", LARGE) as learner:
        await learner.press("m", "enter", "n", "up", "n", "up", "n", "enter", "y")
        title = "A lesson: select overrides depends on"
        path.write_text(svg(learner.lines(), learner.app.ansi_theme, title), encoding="utf-8")
        print(path.name)
