"""Finding the lessons. Each is a file in data/, named by its number and its name."""

import tomllib
from collections.abc import Sequence
from importlib import resources

import msgspec

from configurator.errors import ConfiguratorError
from configurator.lessons.lesson import Lesson

_DATA = resources.files(__package__) / "data"


def lessons() -> list[Lesson]:
    files = sorted(
        (file for file in _DATA.iterdir() if file.name.endswith(".toml")), key=lambda file: file.name
    )
    return [parse_lesson(file.name, file.read_text("utf-8")) for file in files]


def parse_lesson(file_name: str, text: str) -> Lesson:
    number, _, name = file_name.removesuffix(".toml").partition("-")
    try:
        lesson = msgspec.convert({"number": int(number), "name": name, **tomllib.loads(text)}, Lesson)
        lesson.check()
    except (ValueError, msgspec.ValidationError, ConfiguratorError) as error:
        raise ConfiguratorError(f"the lesson {file_name} is damaged: {error}") from None
    return lesson


def find_lesson(course: Sequence[Lesson], typed: str) -> Lesson:
    """By its number, its name, or the start of its name."""
    word = typed.lower()
    found = [lesson for lesson in course if word.lstrip("0") in (str(lesson.number), lesson.name)]
    found = found or [lesson for lesson in course if word and lesson.name.startswith(word)]
    if len(found) == 1:
        return found[0]
    names = ", ".join(lesson.name for lesson in found or course)
    raise ConfiguratorError(
        f"there is no lesson '{typed}': give a number from 1 to {len(course)}, or one of {names}"
    )


def starter() -> str:
    """What the playground begins with."""
    return (_DATA / "playground.kconfig").read_text("utf-8")
