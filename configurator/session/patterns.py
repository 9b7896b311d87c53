"""Searching names with a regular expression, as menuconfig does."""

import re
import signal
import warnings
from collections.abc import Sequence

_CPU_SECONDS = 0.25


class SlowPatternError(Exception):
    """The pattern backtracks so much that the screen would freeze."""


def matching(pattern: str, names: Sequence[str]) -> list[int]:
    """The indexes of the names that match, with whole matches first. Call it from the main thread."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compiled = re.compile(pattern, re.IGNORECASE)
    except (re.error, OverflowError, RecursionError):
        return []  # it is half typed, or was not meant as a pattern

    def give_up(*_: object) -> None:
        raise SlowPatternError

    previous = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS)
    try:
        found = [index for index, name in enumerate(names) if compiled.search(name)]
        return sorted(found, key=lambda index: not compiled.fullmatch(names[index]))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
