"""Finding the lessons. Each is a file in data/, named by its number and its name."""

import tomllib
from collections.abc import Sequence
from importlib import resources
from random import Random
from typing import NamedTuple

import msgspec

from configurator.errors import ConfiguratorError
from configurator.lessons.lesson import Lesson, Prediction, Task

_DATA = resources.files(__package__) / "data"
_REVIEWED = 8


class Extra(NamedTuple):
    """A part of the course that is not a lesson of its own."""

    name: str
    title: str
    summary: str


REVIEW = Extra("review", "Mixed review", "Questions from all lessons")
PRACTICE = Extra("practice", "The real interface", "Four jobs on a small system")
PLAYGROUND = Extra("playground", "Playground", "Write Kconfig of your own")
EXTRAS = (REVIEW, PRACTICE, PLAYGROUND)

Part = tuple[Lesson, Prediction | Task]


def lessons() -> list[Lesson]:
    files = sorted((file for file in _DATA.iterdir() if file.name[0].isdigit()), key=lambda file: file.name)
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


def parts_of(lesson: Lesson) -> list[Part]:
    return [(lesson, exercise) for exercise in lesson.exercises]


def mixed_review(course: Sequence[Lesson], random: Random) -> list[Part]:
    """One prediction from each of several lessons, in no order, so that no title says which rule applies."""
    return [
        (lesson, random.choice([each for each in lesson.exercises if isinstance(each, Prediction)]))
        for lesson in random.sample(course, _REVIEWED)
    ]


def starter() -> str:
    """What the playground begins with."""
    return (_DATA / "playground.kconfig").read_text("utf-8")
