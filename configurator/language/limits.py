"""Bounds on input, each far above what real trees need. docs/files.md lists them."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

FILE_BYTES = 64 * 2**20
LINE_CHARACTERS = 100_000
STATEMENTS = 3_000_000
SOURCES = 50_000
EXPRESSION_DEPTH = 100
BLOCK_DEPTH = 200
SOURCE_DEPTH = 100
MACRO_DEPTH = 200
MACRO_CALLS_PER_LINE = 100_000
MACRO_CHARACTERS = 2**20
SHELL_SECONDS = 30.0

# Python frames that input within these limits can need.
_RECURSION = 20_000
_limits_found: list[int] = []
_lock = threading.Lock()


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Raise Python's recursion limit. Threads share it, so the last one out restores the original."""
    with _lock:
        _limits_found.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_limits_found[0], _RECURSION))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_limits_found.pop())
