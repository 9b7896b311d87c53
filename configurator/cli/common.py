"""What the commands share: opening the workspace, progress, output and exit statuses."""

import contextlib
import json
import os
import signal
import sys
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, TextIO

from configurator.language.text import displayable, encode
from configurator.workspace.settings import Settings

if TYPE_CHECKING:
    from rich.console import RenderableType

    from configurator.reasoning.compare.on_load import LoadReport
    from configurator.workspace.config_files import ConfigFile
    from configurator.workspace.workspace import Workspace

YES, NO, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
STATUSES = {"satisfied": YES, "fixable": YES, "impossible": NO, "undecided": UNDECIDED}


class Progress:
    """One line on standard error that is rewritten as work goes on. Only a terminal gets it."""

    def __init__(self) -> None:
        self._enabled = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._next = time.monotonic() + 0.1
        self._showing = False

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def show(self, text: str) -> None:
        if self._enabled and time.monotonic() >= self._next:
            self._next = time.monotonic() + 0.05
            self._showing = True
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            print(f"\r\x1b[K{displayable(text)[: width - 1]}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._showing:
            self._showing = False
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def warn(self, text: str) -> None:
        self.clear()
        warn(text)

    def solving(self) -> contextlib.AbstractContextManager[None]:
        return solving()


def warn(text: str) -> None:
    print(displayable(text), file=sys.stderr)


def load(settings: Settings, base: "ConfigFile | None" = None) -> "Workspace":
    from configurator.workspace.workspace import open_workspace

    with Progress() as progress:
        return open_workspace(settings, progress.warn, progress.show, base)


def announce_losses(workspace: "Workspace", *, quietly: bool = False) -> "LoadReport | None":
    """Say what loading alone drops. It comes before any answer."""
    from configurator.reasoning.compare.on_load import report_on_start
    from configurator.render.losses import load_notice

    report = report_on_start(workspace)
    # The tree's own defconfig, taken for want of a .config, holds nothing of the user's to lose.
    quietly = quietly or workspace.starts_from_shipped_file
    if report and not quietly and (notice := load_notice(report)):
        show(*notice, "", to=sys.stderr)
    return report


@contextlib.contextmanager
def solving() -> Iterator[None]:
    """Python cannot act on a signal while the solver runs, and there is nothing to clean up: just end."""
    stops = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    handlers = [signal.signal(stop, signal.SIG_DFL) for stop in stops]
    try:
        yield
    finally:
        for stop, handler in zip(stops, handlers, strict=True):
            signal.signal(stop, handler)


def show(*renderables: "RenderableType", to: TextIO | None = None) -> None:
    from rich.console import Console

    from configurator.render.styles import as_text

    to = to or sys.stdout
    console = Console(file=to)
    console.width = min(console.width, 120) if console.is_terminal else 120
    to.write(as_text(console, *renderables))
    to.flush()


def write_out(text: str) -> None:
    """Write a file's text to standard output as the bytes that the file would have, whatever the locale."""
    sys.stdout.flush()
    sys.stdout.buffer.write(encode(text))
    sys.stdout.buffer.flush()


def show_json(answer: object) -> None:
    print(json.dumps(answer, indent=2))
