"""Small answers about a cached model that are slow to work out. Like the cache, they are disposable."""

import contextlib
import hashlib
from collections.abc import Callable

from msgspec import DecodeError, msgpack

from configurator.language.text import encode
from configurator.model.model import Model
from configurator.workspace import cache
from configurator.workspace.files import replace_file

_MOST_FILES = 200


def remembered_names(model: Model, question: str, work_out: Callable[[], list[str]]) -> list[str]:
    """`question` must hold all that the answer depends on, besides the model."""
    if not model.fingerprint:
        return work_out()
    path = (
        cache.folder().with_name("answers")
        / hashlib.sha256(encode(model.fingerprint + question)).hexdigest()[:32]
    )
    with contextlib.suppress(OSError, DecodeError):
        return [name for name in msgpack.decode(path.read_bytes(), type=list[str]) if name in model.types]
    names = work_out()
    with contextlib.suppress(OSError, UnicodeEncodeError):
        path.parent.mkdir(exist_ok=True, mode=0o700)
        replace_file(path, msgpack.encode(names))
        for old in sorted(path.parent.iterdir(), key=lambda each: each.stat().st_mtime)[:-_MOST_FILES]:
            old.unlink()
    return names
