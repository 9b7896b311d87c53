"""Opening a Kconfig file of the user's own, and keeping what is typed until it is saved."""

import contextlib
import os
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language.text import decode, encode
from configurator.workspace.files import discard, read_bounded, replace_file
from configurator.workspace.recovery import RecoveryError, digest_of
from configurator.workspace.user_folders import state_folder

# It is read anew at every key.
_MOST_BYTES = 32_000


def read_source(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise ConfiguratorError(f"cannot open {path}: it is not a regular file")
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise ConfiguratorError(f"cannot open {path}: {error.strerror}") from None
    if len(data) > _MOST_BYTES:
        raise ConfiguratorError(
            f"{path} is too large for the playground, which takes {_MOST_BYTES:,} bytes. "
            "configurator -C opens a file of any size"
        )
    text = decode(data)
    if "\0" in text:
        raise ConfiguratorError(f"{path} is a binary file, not Kconfig text")
    return text


class Draft:
    """Unsaved text, kept in the state folder so that it outlives a kill. Each run has a file of its own."""

    def __init__(self, path: Path | None) -> None:
        self._folder = state_folder() / "drafts"
        self._stem = digest_of(os.path.realpath(path) if path else "")[:16]
        self._path = self._folder / f"{self._stem}-{os.urandom(4).hex()}.kconfig"

    def keep(self, text: str) -> None:
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            replace_file(self._path, encode(text))
        except OSError as error:
            raise RecoveryError(f"cannot keep unsaved text in {self._folder}: {error.strerror}") from None

    def clear(self) -> None:
        discard(self._path)

    def leftover(self) -> tuple[Path, str] | None:
        """The latest that another run has left for the same file, and its text."""
        with contextlib.suppress(OSError):
            if others := set(self._folder.glob(f"{self._stem}-*.kconfig")) - {self._path}:
                latest = max(others, key=os.path.getmtime)
                return latest, decode(read_bounded(latest))
        return None
