"""Opening a Kconfig file of the user's own."""

from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language.text import decode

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
