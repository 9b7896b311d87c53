"""Files and folders of a tree, as people type them."""

import os
from pathlib import Path

from configurator.workspace.tree import Tree


def path_in_tree(tree: Tree, typed: str) -> str | None:
    """Relative to the top of the tree. It may be typed that way, or relative to here."""
    for path in (tree.source / typed, Path(typed)):
        for spelling in (Path(os.path.abspath(path)), Path(os.path.realpath(path))):
            if os.path.exists(spelling) and spelling.is_relative_to(tree.source):
                return spelling.relative_to(tree.source).as_posix()
    return None
