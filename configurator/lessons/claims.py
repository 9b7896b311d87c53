"""A statement about Kconfig in a form that a program can check. A lesson backs each sentence with some.

    6.1 6.12: NET=n WIFI=y -> WIFI=n WIFI:absent

Before the colon are the releases that it holds for; without one, it holds for all of the lesson's.
Before the arrow are the lines of a .config. `save` among them stands for a run of conf at that point,
`remove:NAME` for deleting a line and `with:NAME` for changing the toolchain. After the arrow is what
`conf --olddefconfig` then does:

    NAME=VALUE      the option has this value
    NAME:written    it has a line, or with NAME:absent none
    NAME:unmet      conf warns of its unmet dependencies
    quiet           conf prints nothing
    refused         conf does not take the Kconfig file
"""

import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.lessons.bench import Bench
from configurator.model.phrases import join_names
from configurator.model.user_values import Assignment

_CLAIM = re.compile(r"(?:([0-9. ]+):)?(.*)->(.+)")
_MOVE = re.compile(r"\w+=.*|save|remove:\w+|with:[\w-]+")
_OUTCOME = re.compile(r"\w+=.*|\w+:(written|absent|unmet)|quiet|refused")


class Claim(NamedTuple):
    dialects: Sequence[str]
    moves: Sequence[str]
    outcomes: Sequence[str]


def parse_claim(text: str) -> Claim:
    match = _CLAIM.fullmatch(text)
    if not match:
        raise ConfiguratorError(f"'{text}' is no claim: it needs an arrow and an outcome")
    return Claim((match[1] or "").split(), parse_moves(match[2]), _words(match[3], _OUTCOME))


def parse_moves(text: str) -> list[str]:
    return _words(text, _MOVE)


def parse_values(text: str) -> list[Assignment]:
    return [_assignment(word) for word in _words(text, re.compile(r"\w+=.*"))]


def played(bench: Bench, moves: Sequence[str]) -> Bench:
    for move in moves:
        if move == "save":
            bench = bench.saved()
        elif move.startswith("remove:"):
            bench = bench.edited([(move.removeprefix("remove:"), None)])
        elif move.startswith("with:"):
            bench = bench.with_toolchain(move.removeprefix("with:"))
        else:
            bench = bench.edited([_assignment(move)])
    return bench


def described(moves: Sequence[str]) -> str:
    """As a sentence would go on after "to"."""
    verbs = {"save": "run conf", "remove": "remove the line of ", "with": "switch to "}
    lines = [move for move in moves if "=" in move]
    others = (move.partition(":") for move in moves if move not in lines)
    writing = [f"write {join_names(lines)}"] if lines else []
    return ", then ".join([*writing, *(verbs[verb] + name for verb, _, name in others)])


def _assignment(word: str) -> Assignment:
    name, _, value = word.partition("=")
    return name, value


def _words(text: str, form: re.Pattern[str]) -> list[str]:
    words = shlex.split(text)
    if stray := next((word for word in words if not form.fullmatch(word)), None):
        raise ConfiguratorError(f"cannot make sense of '{stray}' in '{text.strip()}'")
    return words
