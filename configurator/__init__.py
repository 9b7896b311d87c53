"""A SAT-backed Kconfig configurator.

The names in `__all__` are the whole Python API, and stay as they are from release to release.
docs/api.md describes them. Every submodule is internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from configurator.api import Answer, Change, Config, Fix, load
    from configurator.errors import ConfiguratorError

__version__ = "0.1.0"
__all__ = ["Answer", "Change", "Config", "ConfiguratorError", "Fix", "load"]


def __getattr__(name: str) -> object:
    """The API is imported on first use, so that the command does not pay for what it does not need."""
    if name not in __all__:
        raise AttributeError(f"module 'configurator' has no attribute '{name}'")
    from configurator import api

    return getattr(api, name)
