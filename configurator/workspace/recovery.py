"""Unsaved edits, kept in the user's state folder so that they outlive a kill or a dropped connection.

Each run has a file of its own, so two runs on one .config never write over each other's edits. A file
that cannot be understood is reported, and left as it is.
"""

import contextlib
import hashlib
import json  # unlike msgspec's, it can hold the stray bytes that a string value may have
import os
from pathlib import Path
from typing import NamedTuple

import msgspec

from configurator.errors import ConfiguratorError
from configurator.language.text import encode
from configurator.workspace.files import discard, read_bounded, replace_file
from configurator.workspace.user_folders import state_folder

VERSION = 2


class Unsaved(msgspec.Struct, frozen=True):
    digest: str  # of the configuration file, as it was when the edits were made
    edits: list[tuple[str, str | None]]
    decisions: list[str]
    # With the edits made to these, all is as it was. None if making them to the file does that.
    lines: list[tuple[str, str]] | None = None
    goals: list[tuple[str, str | None]] = []  # since version 2


class Leftover(NamedTuple):
    path: Path
    written: float
    unsaved: Unsaved


class RecoveryError(ConfiguratorError):
    pass


def digest_of(text: str) -> str:
    return hashlib.sha256(encode(text)).hexdigest()


class Recovery:
    def __init__(self, source: Path, config: Path) -> None:
        self._folder = state_folder() / "unsaved"
        self._config = os.path.realpath(config)
        self._stem = digest_of(f"{os.path.realpath(source)}\0{self._config}")[:16]
        self._path = self._folder / f"{self._stem}-{os.urandom(4).hex()}.json"

    def keep(self, unsaved: Unsaved) -> None:
        record = {"version": VERSION, "config": self._config, **msgspec.structs.asdict(unsaved)}
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            replace_file(self._path, json.dumps(record).encode("ascii"))
        except OSError as error:
            raise RecoveryError(f"cannot keep unsaved edits in {self._folder}: {error.strerror}") from None

    def clear(self) -> None:
        discard(self._path)

    def leftovers(self) -> tuple[list[Leftover], list[str]]:
        """What other runs have left, the latest first; and what is wrong with the files that are no use."""
        found, faults = [], []
        with contextlib.suppress(OSError):
            for path in sorted(set(self._folder.glob(f"{self._stem}-*.json")) - {self._path}):
                try:
                    found.append(_read(path))
                except RecoveryError as error:
                    faults.append(str(error))
        return sorted(found, key=lambda each: each.written, reverse=True), faults


def _read(path: Path) -> Leftover:
    try:
        record = json.loads(read_bounded(path))
        if record["version"] > VERSION:
            raise RecoveryError(f"{path} holds unsaved edits from a newer configurator; it is left as it is")
        return Leftover(path, path.stat().st_mtime, msgspec.convert(record, Unsaved))
    except (OSError, ValueError, TypeError, KeyError, RecursionError, msgspec.ValidationError):
        raise RecoveryError(
            f"{path} should hold unsaved edits, but cannot be read; it is left as it is"
        ) from None
