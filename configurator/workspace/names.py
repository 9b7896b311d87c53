"""Looking option names up in a tree's text, beyond what the loaded model has."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Tree, find_tree

_DEFINITION = re.compile(rb"^[ \t]*(?:menu)?config[ \t]+(\w+)", re.MULTILINE)


def _names_below(folder: Path) -> Iterator[str]:
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if name not in (".git", "Documentation", "tests", "output")]
        for name in files:
            if name.startswith(("Kconfig", "Config.")):
                yield from _names_in(Path(parent, name))


def _names_in(file: Path) -> list[str]:
    try:
        return [name.decode() for name in _DEFINITION.findall(file.read_bytes())]
    except OSError:
        return []


def names_for_completion(settings: Settings) -> list[str]:
    """Every name that the tree defines for any architecture, found without running or parsing anything."""
    try:
        tree = find_tree(settings.path, settings.output)
    except ConfiguratorError:
        return []
    return sorted({*_names_in(tree.source / tree.layout.root), *_names_below(tree.source)})


def names_by_architecture(tree: Tree) -> dict[str, list[str]]:
    """For each option that is defined under arch/, the architectures that define it."""
    found: dict[str, list[str]] = {}
    for architecture in tree.architectures():
        folder = tree.source / "arch" / architecture
        files = (file for depth in range(4) for file in folder.glob("*/" * depth + "Kconfig*"))
        for name in {name for file in files for name in _names_in(file)}:
            found.setdefault(name, []).append(architecture)
    return found
