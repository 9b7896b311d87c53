"""A text that depends on the configuration: the segments whose guards hold, joined in order.

`$(CONFIG_X)` is the segments "y" and "m", each with its guard, and joining two texts is joining two lists.
A list of a hundred conditional objects thus stays a hundred segments.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from configurator.kbuild.guards import ALWAYS, NEVER, Guard, TooComplexError, any_of, both, either, unless
from configurator.language.diagnostics import Location

# Stands for any text at all, such as a command's output.
UNKNOWN = "\0"
# A space if there is text on both sides of it, as between two words of a list. Python counts it as white.
SEPARATOR = "\x1f"
_MOST_CASES = 250


class Segment(NamedTuple):
    guard: Guard
    text: str
    at: Location | None = None  # where a makefile spells it out


Segments: TypeAlias = list[Segment]


def under(guard: Guard, value: Segments) -> Segments:
    """Keep a text only where a guard holds."""
    if guard == ALWAYS:
        return value
    return [Segment(narrower, text, at) for own, text, at in value if (narrower := both(guard, own))]


def joined(listed: Iterable[Segment]) -> Segments:
    return [Segment(guard, SEPARATOR + text, at) for guard, text, at in listed if guard and text]


def words(value: Segments) -> Segments:
    """Split a text at white space. Where segments touch, each way to join them is a word of its own."""
    found: Segments = []
    # For each segment so far: its guard, and the places in `found` of the words that it leaves unfinished.
    ends: list[tuple[Guard, range]] = []
    for guard, text, at in value:
        first = len(found)
        pieces = text.split()
        if not text[0].isspace():
            _continue_words(found, ends, Segment(guard, pieces.pop(0), at))
        if pieces:
            found += [Segment(guard, piece, at) for piece in pieces]
            first = len(found) - 1
        ends.append((guard, range(0) if text[-1].isspace() else range(first, len(found))))
    return [word for word in found if word.guard]


def _continue_words(found: Segments, ends: list[tuple[Guard, range]], piece: Segment) -> None:
    """Add a piece to whichever word is unfinished before it, or where none is, as a new word."""
    remaining, alone = piece.guard, piece.guard
    for guard, unfinished in reversed(ends):
        for place in unfinished:
            word = found[place]
            if shared := both(word.guard, remaining):
                found[place] = word._replace(guard=unless(word.guard, remaining))
                found.append(Segment(shared, word.text + piece.text, piece.at or word.at))
                alone = unless(alone, shared)
        if not (remaining := unless(remaining, guard)):
            break
    found.append(piece._replace(guard=alone))


def trimmed(value: Segments) -> Segments:
    """Drop the separators that nothing precedes, so that the text can be put right after another."""
    result: Segments = []
    preceded = NEVER
    for place, (guard, text, at) in enumerate(value):
        if preceded == ALWAYS:
            return result + value[place:]
        if text[0] == SEPARATOR:
            result += under(preceded, [Segment(guard, SEPARATOR)])
        if text := text.lstrip(SEPARATOR):
            result.append(Segment(guard, text, at))
            preceded = either(preceded, guard)
    return result


def cases(value: Segments) -> dict[str, Guard]:
    """List every string that a text can be, each with the guard under which it is that."""
    found = {"": ALWAYS}
    for guard, text, _ in value:
        before, found = found, {}
        for start, reached in before.items():
            _add_case(found, start + text, both(reached, guard))
            _add_case(found, start, unless(reached, guard))
        if len(found) > _MOST_CASES:
            raise TooComplexError
    spaced: dict[str, Guard] = {}
    for text, guard in found.items():
        _add_case(spaced, re.sub(f"{SEPARATOR}+", " ", text.strip(SEPARATOR)), guard)
    return spaced


def _add_case(found: dict[str, Guard], text: str, guard: Guard) -> None:
    if guard:
        found[text] = either(found.get(text, NEVER), guard)


def filled(value: Segments) -> tuple[Guard, Guard]:
    """Say when a text is surely not empty, and when it holds something unknown."""
    surely = any_of(guard for guard, text, _ in value if text.strip(SEPARATOR + UNKNOWN))
    return surely, any_of(guard for guard, text, _ in value if UNKNOWN in text)


def could_be(partly_known: str, text: str) -> bool:
    """Whether a string with unknown parts could turn out to be this text."""
    start, *_, end = partly_known.split(UNKNOWN)
    return text.startswith(start) and text[len(start) :].endswith(end)
