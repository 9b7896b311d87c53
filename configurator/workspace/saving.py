"""Saving a user's file, and keeping the one that it replaces."""

import os
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language.text import encode
from configurator.workspace.config_files import STANDARD_INPUT, read_config_file
from configurator.workspace.files import replace_file, replacing

_COMPRESSED = (".gz", ".xz", ".bz2")


class SaveError(ConfiguratorError):
    pass


def save_text(path: Path, text: str, *, keep_old: bool = True) -> bool:
    """Save, keeping what was there as `path`.old. False if the file already held this text."""
    data = encode(text)
    target = Path(os.path.realpath(path))
    try:
        refuse_unfit(path)
        old = target.read_bytes() if target.exists() else None
        if old == data:
            return False
        like = None if old is None else target.stat()
        target.parent.mkdir(parents=True, exist_ok=True)
        # Both are written in full before either takes its place, so a full disk changes nothing.
        with replacing(target, data, like=like, durable=True):
            if old is not None and keep_old:
                replace_file(path.with_name(path.name + ".old"), old, like=like, durable=True)
    except OSError as error:
        raise SaveError(f"cannot save {path}: {error.strerror}") from None
    return True


def refuse_other_than_config(path: Path) -> None:
    if path == STANDARD_INPUT:
        raise SaveError("cannot save to standard input")
    try:
        compressed = path.is_file() and read_config_file(path).compressed
        refuse_unfit(path, compressed)
    except (ConfiguratorError, OSError) as error:
        raise error if isinstance(error, SaveError) else SaveError(f"not saved: {error}") from None


def refuse_unfit(path: Path, compressed: bool = False) -> None:
    if compressed or path.suffix in _COMPRESSED:
        raise SaveError(f"cannot save to {path}: it is compressed")
    if not path.exists():
        return
    if not path.is_file():
        raise SaveError(f"cannot save to {path}: it is not a regular file")
    # The permission bits count for root too: they say that someone wants the file left alone.
    if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:
        raise SaveError(f"cannot save to {path}: it is read-only")
