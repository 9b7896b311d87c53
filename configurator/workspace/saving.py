"""Writing a file so that, whatever happens meanwhile, it is either the old one or the new one."""

import contextlib
import os
import stat
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language.text import encode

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
        mode = None if old is None else stat.S_IMODE(target.stat().st_mode)
        target.parent.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as cleanup:
            # Both are written in full before either takes its place, so a full disk changes nothing.
            moves = [(_scratch_copy(target, data, mode, cleanup), target)]
            if old is not None and keep_old:
                backup = path.with_name(path.name + ".old")
                moves.insert(0, (_scratch_copy(backup, old, mode, cleanup), backup))
            for scratch, place in moves:
                scratch.replace(place)
    except OSError as error:
        raise SaveError(f"cannot save {path}: {error.strerror}") from None
    return True


def refuse_unfit(path: Path) -> None:
    if path.suffix in _COMPRESSED:
        raise SaveError(f"cannot save to {path}: it is compressed")
    if not path.exists():
        return
    if not path.is_file():
        raise SaveError(f"cannot save to {path}: it is not a regular file")
    # The permission bits count for root too: they say that someone wants the file left alone.
    if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:
        raise SaveError(f"cannot save to {path}: it is read-only")


def _scratch_copy(beside: Path, data: bytes, mode: int | None, cleanup: contextlib.ExitStack) -> Path:
    scratch = beside.with_name(f"{beside.name}.{os.urandom(4).hex()}.tmp")
    with scratch.open("xb") as file:
        cleanup.callback(scratch.unlink, missing_ok=True)
        if mode is not None:
            os.fchmod(file.fileno(), mode)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return scratch
