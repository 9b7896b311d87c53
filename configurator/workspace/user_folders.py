"""The folders in which configurator keeps files for its user."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import platformdirs

# Reading or writing below this fails, as it does in a home folder that is closed to us.
_NOWHERE = Path(os.devnull) / "no home folder"


def cache_folder() -> Path:
    return _or_nowhere(platformdirs.user_cache_path)


def state_folder() -> Path:
    return _or_nowhere(platformdirs.user_state_path)


def _or_nowhere(find: Callable[[str], Path]) -> Path:
    """With no home folder, some releases of platformdirs raise an error and others give `~` itself."""
    with suppress(RuntimeError):
        if (folder := find("configurator")).is_absolute():
            return folder
    return _NOWHERE
