"""Places in Kconfig files, and what can be said about them."""

import posixpath
from typing import Literal

from configurator.errors import ConfiguratorError
from configurator.language.expressions import Record


class Location(Record, frozen=True, order=True):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"

    def is_under(self, path: str) -> bool:
        """`path` is a file or a folder, relative to the top of the tree, which is "."."""
        return path == "." or f"{posixpath.normpath(self.file)}/".startswith(f"{path}/")


class Message(Record, frozen=True):
    """Something to print while loading: our own "warning", or the text of `$(info)` or `$(warning-if)`."""

    kind: Literal["warning", "info", "warning-if"]
    text: str
    at: Location

    def __str__(self) -> str:
        if self.kind == "info":
            return self.text
        return f"{self.at}:warning: {self.text}" if self.kind == "warning" else f"{self.at}: {self.text}"


class KconfigError(ConfiguratorError):
    """A Kconfig file that cannot be loaded."""

    def __init__(self, at: Location, reason: str) -> None:
        super().__init__(at, reason)
        self.at = at
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.at}: {self.reason}"
