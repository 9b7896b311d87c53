"""Waiting for another thread without missing Ctrl-C."""

from contextlib import suppress
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

Result = TypeVar("Result")

_SECONDS_AT_A_TIME = 0.1


def result_of(future: "Future[Result]") -> Result:
    """Python acts on a signal that comes just as a wait begins only when that wait ends."""
    while not future.done():
        with suppress(TimeoutError):
            future.exception(_SECONDS_AT_A_TIME)
    return future.result()
