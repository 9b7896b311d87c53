"""Reading a file without running out of memory, and writing one so that nobody ever sees half of it."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from configurator.language import limits


def read_bounded(path: str | os.PathLike[str]) -> bytes:
    """A file's bytes, unless it is too large to be what we are after."""
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        data = file.read(
            min(status.st_size, limits.FILE_BYTES) + 1 if status.st_size else limits.FILE_BYTES + 1
        )
    if len(data) > limits.FILE_BYTES:
        raise OSError(errno.EFBIG, f"it is larger than {limits.FILE_BYTES // 2**20} MiB")
    return data


@contextmanager
def replacing(
    path: Path, *chunks: bytes, like: os.stat_result | None = None, durable: bool = False
) -> Iterator[None]:
    """Write a scratch file beside `path`, which takes its place when the block ends without an error."""
    scratch = path.with_name(f"{path.name}.{os.urandom(4).hex()}.tmp")
    try:
        with scratch.open("xb") as file:
            if like:
                os.fchown(file.fileno(), like.st_uid, like.st_gid)
                os.fchmod(file.fileno(), stat.S_IMODE(like.st_mode))
            file.writelines(chunks)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        yield
        scratch.replace(path)
    finally:
        discard(scratch)


def replace_file(
    path: Path, *chunks: bytes, like: os.stat_result | None = None, durable: bool = False
) -> None:
    with replacing(path, *chunks, like=like, durable=durable):
        pass


def is_same_file(one: Path, other: Path) -> bool:
    """Neither need exist yet."""
    return os.path.realpath(one) == os.path.realpath(other)


def discard(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()
