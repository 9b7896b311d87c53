"""Which part of a tree a line of Kconfig belongs to."""

import posixpath

from configurator.language.diagnostics import Location


def is_under(at: Location, path: str) -> bool:
    """`path` is a file or a folder, relative to the top of the tree, which is "."."""
    return path == "." or f"{posixpath.normpath(at.file)}/".startswith(f"{path}/")
