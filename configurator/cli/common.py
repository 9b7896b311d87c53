"""What the commands share: their common options, opening the workspace, progress and exit statuses."""

import contextlib
import functools
import json
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from configurator.workspace.settings import Settings

if TYPE_CHECKING:
    from rich.console import RenderableType

    from configurator.workspace.workspace import Workspace

YES, NO, BAD_INPUT, UNDECIDED = 0, 1, 2, 3

_PATH = click.Path(path_type=Path, allow_dash=True, readable=False)
_WORKSPACE_OPTIONS = (
    click.option("-C", "path", type=_PATH, help="A source tree or a Kconfig file.  [default: here]"),
    click.option("--config", type=_PATH, metavar="FILE", help="The configuration; - is standard input."),
    click.option("-O", "output", type=_PATH, metavar="DIR", help="The build folder, as in make O=DIR."),
    click.option(
        "--arch", metavar="ARCH", help="The architecture.  [default: $ARCH, the .config's, the host's]"
    ),
    click.option("--dialect", metavar="VERSION", help="Behave as this Linux's conf.  [default: the tree's]"),
    click.option("--no-cache", is_flag=True, help="Neither read nor write the cache."),
    click.option("--no-shell", is_flag=True, help="Run nothing from the tree; its toolchain probes fail."),
)
_SETTING_NAMES = ("path", "config", "output", "arch", "dialect", "no_cache", "no_shell")

json_option = click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")


def workspace_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command the common options, before or after its name, as one `settings` argument."""

    @functools.wraps(function)
    def with_settings(**arguments: Any) -> Any:
        for name in _SETTING_NAMES:
            del arguments[name]
        return function(settings=settings_of(click.get_current_context()), **arguments)

    for option in reversed(_WORKSPACE_OPTIONS):
        with_settings = option(with_settings)
    return with_settings


def settings_of(context: click.Context) -> Settings:
    outer = context.find_root().params
    given: dict[str, Any] = {name: context.params.get(name) or outer.get(name) for name in _SETTING_NAMES}
    return Settings(
        path=given["path"] or Path(),
        config=given["config"],
        output=given["output"],
        arch=given["arch"],
        dialect=given["dialect"],
        use_cache=not given["no_cache"],
        run_shell=not given["no_shell"],
    )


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
            print(f"\r\x1b[K{_displayable(text)[: width - 1]}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._showing:
            self._showing = False
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def warn(self, text: str) -> None:
        self.clear()
        warn(text)


def warn(text: str) -> None:
    print(_displayable(text), file=sys.stderr)


def _displayable(text: str) -> str:
    from configurator.language.text import displayable

    return displayable(text)


def load(settings: Settings) -> "Workspace":
    from configurator.workspace.workspace import open_workspace

    with Progress() as progress:
        return open_workspace(settings, progress.warn, progress.show)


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


def show(*renderables: "RenderableType") -> None:
    from rich.console import Console

    from configurator.render.text import as_text

    console = Console()
    console.width = min(console.width, 120) if console.is_terminal else 120
    sys.stdout.write(as_text(console, *renderables))


def show_json(answer: object) -> None:
    print(json.dumps(answer, indent=2))


def complete_option(context: click.Context, parameter: click.Parameter, incomplete: str) -> list[str]:
    """Option names for the shell. Pressing Tab must not run anything from the tree."""
    from configurator.workspace.names import names_for_completion

    prefix = "CONFIG_" if incomplete.upper().startswith("CONFIG_") else ""
    start = incomplete[len(prefix) :].upper()
    return [
        prefix + name for name in names_for_completion(settings_of(context)) if name.upper().startswith(start)
    ]
