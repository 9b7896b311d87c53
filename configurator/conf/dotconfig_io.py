"""Finding, reading and writing .config, with what conf says as it does so."""

import contextlib
import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from configurator.conf import lookup
from configurator.conf.console import StopError, as_text, complain
from configurator.conf.state import ConfState
from configurator.language.text import encode
from configurator.model import dotconfig
from configurator.model.user_values import Assignment
from configurator.model.values import LEVELS, M, N, Y
from configurator.workspace.files import replacing
from configurator.workspace.workspace import listed_defaults


class FileRead(NamedTuple):
    name: str
    lines: list[Assignment]
    warned: bool
    flawless: bool  # no warning, and no name that the Kconfig files do not know


def default_names(session: ConfState) -> list[str]:
    """Where to start from when there is no .config."""
    if session.model.dialect.defconfig_list_variable:
        return os.environ.get("KCONFIG_DEFCONFIG_LIST", "").split()
    return listed_defaults(session.model)


def read_first(session: ConfState, names: Iterable[str]) -> FileRead | None:
    for name in names:
        if (data := lookup.read_if_there(name)) is not None:
            return _read(session, name, data)
    return None


def _read(session: ConfState, name: str, data: bytes) -> FileRead:
    lines = [line.partition("\0")[0] for line in as_text(data).split("\n")]
    if lines[-1].endswith("\r"):
        # With no newline after it, it belongs to the line. Reading will take one away.
        lines[-1] += "\r"
    reading = dotconfig.read("\n".join(lines), session.model)
    # To conf, a name that is only mentioned is known.
    unknown = [
        (number, f"unknown symbol: {option}")
        for number, option, _ in reading.unknown
        if option not in session.sources.mentioned and option not in LEVELS
    ]
    warnings = list(reading.warnings)
    if not session.model.dialect.strict_not_set:
        warnings = [each for each in warnings if not each[1].startswith(f"unexpected data: {session.prefix}")]
    if not session.model.dialect.new_choices:
        warnings += _choice_conflicts(session, lines)
    if "KCONFIG_WARN_UNKNOWN_SYMBOLS" in os.environ:
        warnings += unknown
    for number, text in sorted(warnings, key=lambda warning: warning[0]):
        complain(f"{name}:{number}:warning: {text}\n")
    return FileRead(name, reading.lines, bool(warnings), not warnings and not unknown)


def _choice_conflicts(session: ConfState, lines: list[str]) -> Iterator[tuple[int, str]]:
    modes: dict[str, int] = {}
    for number, line in enumerate(lines, 1):
        choice = session.model.choice_of.get(line.partition("=")[0].removeprefix(session.prefix))
        for name, value in dotconfig.read(line, session.model).lines if choice else ():
            assert choice
            mode, level = modes.get(choice, N), LEVELS.get(value, N)
            if level == M and mode == Y:
                yield number, f"{name} creates inconsistent choice state"
            elif level == Y and mode != N:
                yield number, f"override: {name} changes choice state"
            modes[choice] = max(mode, level)


def refuse_line_breaks(session: ConfState) -> None:
    """conf would write a newline from the environment as it is, and what follows it would become a line."""
    model, configuration = session.model, session.configuration
    for name in model.peers:
        state = configuration.state(name)
        if state.written and "\n" in state.value:
            raise StopError(f"{model.options[name].at}: the value of {name} has a line break in it\n")
    for entry in model.entries:
        if not entry.option and "\n" in (entry.prompt or ""):
            raise StopError(f"{entry.at}: this title has a line break in it\n")


def write(name: str, text: str) -> bool:
    """False if the file held this text already. What it held otherwise is kept as `name`.old."""
    data = encode(text)
    make_folder_for(name)
    if os.environ.get("KCONFIG_OVERWRITECONFIG") or _is_special(name):
        Path(name).write_bytes(data)
        return True
    with contextlib.suppress(OSError), open(name, "rb") as file:
        if file.read(len(data) + 1) == data:
            return False
    replace(name, data, keep_as=f"{name}.old")
    return True


def replace(name: str, data: bytes, keep_as: str | None = None) -> None:
    """Readers never see half a file."""
    if _is_special(name):
        Path(name).write_bytes(data)
        return
    with replacing(Path(name), data), contextlib.suppress(OSError):
        if keep_as:
            os.rename(name, keep_as)


def _is_special(name: str) -> bool:
    """A device or a pipe must be written to, not renamed."""
    return os.path.lexists(name) and stat.S_IFMT(os.lstat(name).st_mode) not in (stat.S_IFREG, stat.S_IFLNK)


def make_folder_for(name: str) -> None:
    os.makedirs(os.path.dirname(name) or ".", mode=0o755, exist_ok=True)
