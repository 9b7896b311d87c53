"""What conf takes from its surroundings: files by way of srctree, the dialect, and the prefix of names."""

import os
from pathlib import Path
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.language.dialect import Dialect, Version
from configurator.model.dotconfig import PREFIX
from configurator.workspace.loading import read_bounded
from configurator.workspace.tree import Tree, find_tree


class Project(NamedTuple):
    dialect: Dialect
    prefix: str
    config_name: str


def recognise(kconfig: str, dialect_name: str | None) -> Project:
    try:
        tree = _tree_around(kconfig)
    except ConfiguratorError:
        if dialect_name is None:
            raise
        tree = None
    if dialect_name is not None:
        dialect = dialects.named(dialect_name)
    else:
        dialect = tree.dialect()[0] if tree else dialects.default()
    return Project(
        dialect,
        os.environ.get("CONFIG_", tree.layout.prefix if tree else PREFIX),
        os.environ.get(tree.layout.config_variable if tree else "KCONFIG_CONFIG", ".config"),
    )


def _tree_around(kconfig: str) -> Tree | None:
    try:
        return find_tree(Path(os.environ.get("srctree") or "."), None)  # noqa: SIM112
    except ConfiguratorError:
        root = next(filter(os.path.isfile, _places(kconfig)), None)
        return find_tree(Path(root), None) if root else None


def release(dialect: Dialect) -> Version:
    """For the forms of conf's by-products, which no stable branch changes."""
    return tuple(map(int, dialect.name.split(".")))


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
