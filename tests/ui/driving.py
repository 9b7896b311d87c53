"""A person at the keyboard of the real app: pressing keys, waiting for its workers, reading its screen."""

import contextlib
from pathlib import Path

from textual import events

import configurator
from configurator.ui.app import ConfiguratorApp
from configurator.ui.appearance import Appearance
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace

DEMO = Path(configurator.__file__).with_name("demo")
BURST = 24  # keys at once; Pilot gives up if a busy machine takes too long over them
SMALL, LARGE = (80, 24), (140, 40)


class User:
    def __init__(self, pilot):
        self.pilot = pilot
        self.app = pilot.app

    @property
    def session(self):
        return self.app.main.session

    def value(self, name):
        return self.session.configuration.value(name)

    @property
    def option(self):
        """The name of the one under the cursor."""
        return self.app.main.navigator.entry.option

    @property
    def dialog(self):
        """Its title, if one is open."""
        return getattr(self.app.screen, "heading", None)

    @property
    def has_quit(self):
        return self.app.return_code is not None

    async def hit(self, *keys):
        """All at once, as a terminal delivers them, and then wait only until the screen is drawn."""
        for number, key in enumerate(keys, 1):
            self.app.post_message(events.Key("space" if key == " " else key, key if len(key) == 1 else None))
            if number % BURST == 0:
                await self.drawn()
        await self.drawn()

    async def drawn(self):
        if not self.has_quit:
            await self.pilot.pause(0)

    async def press(self, *keys):
        await self.hit(*keys)
        await self.settle()

    async def settle(self):
        """Drawing starts workers and their results cause drawing, so go on until a few rounds are quiet."""
        quiet = 0
        while quiet < 4 and not self.has_quit:
            quiet = 0 if len(self.app.workers) else quiet + 1
            await self.app.workers.wait_for_complete()
            await self.drawn()

    async def go_to(self, name):
        await self.press("/", *name, "enter")
        assert self.option == name

    async def click(self, text):
        """On the middle of the first place where the screen shows it."""
        y, line = next((y, line) for y, line in enumerate(self.text.split("\n")) if text in line)
        await self.pilot.click(offset=(line.index(text) + len(text) // 2, y))
        await self.settle()

    def lines(self):
        """The whole screen as Rich segments, with whatever shows around a dialog."""
        app = self.app
        with app._context():
            update = app.screen._compositor.render_update(full=True, screen_stack=app._background_screens)
            return [[segment for strip in line for segment in strip] for line in update.strips]

    @property
    def text(self):
        return "\n".join("".join(segment.text for segment in line) for line in self.lines())

    def row(self, text):
        return next(line for line in self.text.split("\n") if text in line)


@contextlib.asynccontextmanager
async def running(workspace, size=LARGE, warnings=(), appearance=None):
    async with ConfiguratorApp(workspace, warnings, appearance or Appearance()).run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user


def opened(path, config, size=LARGE, appearance=None, **settings):
    warnings = []
    workspace = open_workspace(Settings(path=path, config=config, **settings), warnings.append)
    return running(workspace, size, warnings, appearance)
