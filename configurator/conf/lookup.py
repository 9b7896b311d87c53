"""What conf takes from its surroundings: the tree, and files by way of srctree."""

import os
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.workspace.families import find_tree
from configurator.workspace.files import read_bounded
from configurator.workspace.tree import Tree


def tree_around(kconfig: str, dialect_name: str | None) -> Tree:
    """Find the tree at srctree, or failing that the one of the root file. A dialect's name can stand in."""
    try:
        return find_tree(Path(os.environ.get("srctree") or "."))  # noqa: SIM112
    except ConfiguratorError:
        root = next(filter(os.path.isfile, _places(kconfig)), None)
    try:
        return find_tree(Path(root)) if root else Tree(Path(), Path())
    except ConfiguratorError:
        if dialect_name is None:
            raise
        return Tree(Path(), Path())


def _places(name: str) -> list[str]:
    srctree = os.environ.get("srctree")  # noqa: SIM112
    return [name] if srctree is None or name.startswith("/") else [name, f"{srctree}/{name}"]


def read_file(name: str) -> bytes:
    """The file of that name here, or failing that under srctree."""
    *preferred, last = _places(name)
    for place in preferred:
        if os.access(place, os.R_OK):
            return read_bounded(place)
    return read_bounded(last)


def read_if_there(name: str) -> bytes | None:
    try:
        return read_file(name)
    except IsADirectoryError:
        return b""
    except (FileNotFoundError, NotADirectoryError, PermissionError):
        return None
