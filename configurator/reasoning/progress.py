"""How long-running work reports to whoever started it."""

from contextlib import AbstractContextManager
from typing import Protocol


class Observer(Protocol):
    def show(self, text: str) -> None:
        """Say what is being done now."""

    def warn(self, text: str) -> None: ...

    def solving(self) -> AbstractContextManager[None]:
        """Mark a stretch in which the solver runs, and nothing needs cleaning up after a signal."""
