"""Reading what CMake and Ninja leave in a build folder."""

import re
import shlex
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language.text import decode
from configurator.workspace.files import is_same_file

_CACHE_ENTRY = re.compile(r"^([\w.-]+):\w+=(.*)$", re.MULTILINE)
_NINJA_ESCAPE = re.compile(r"\$([$ :])")


def text_of(path: Path) -> str:
    """A file's text, or nothing if it is not there."""
    return decode(_bytes_of(path))


def _bytes_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return b""
    except OSError as error:
        raise ConfiguratorError(f"cannot read {path}: {error.strerror}") from None


def cmake_cache(build: Path) -> dict[str, str]:
    return dict(_CACHE_ENTRY.findall(text_of(build / "CMakeCache.txt")))


def refuse_moved(build: Path, remedy: str) -> None:
    """Its paths lead to the original's files, which a save would then change."""
    made_in = cmake_cache(build).get("CMAKE_CACHEFILE_DIR")
    if made_in and not is_same_file(Path(made_in), build):
        raise ConfiguratorError(f"{build} was configured as {made_in}, and then copied or moved: {remedy}")


def cmake_list(value: str) -> list[str]:
    return [each for each in value.split(";") if each]


def target_command(build: Path, target: str) -> list[str]:
    """The words of a custom target's command. None are known if the build is not finished, or not Ninja's."""
    rules = _bytes_of(build / "build.ninja")  # megabytes, of which one line is worth decoding
    rule = re.search(rb"\nbuild CMakeFiles/%b[ :]" % target.encode(), rules)
    command = rule and re.compile(rb"\n  COMMAND = (.*)").search(rules, rule.start())
    try:
        return shlex.split(_NINJA_ESCAPE.sub(r"\1", decode(command[1]))) if command else []
    except ValueError:
        return []


def assignments_in(words: list[str]) -> dict[str, str]:
    return dict(word.split("=", 1) for word in words if re.match(r"\w+=", word))
