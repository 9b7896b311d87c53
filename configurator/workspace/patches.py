"""Reading a patch or a mailbox of them: each file's new text, and which of its lines were added."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from unidiff.errors import UnidiffParseError
from unidiff.patch import Hunk, PatchedFile, PatchSet

from configurator.errors import ConfiguratorError
from configurator.language.text import decode
from configurator.workspace.files import read_bounded

_NO_FILE = "/dev/null"


class PatchedLine(NamedTuple):
    text: str
    is_added: bool = False


class Patch(NamedTuple):
    files: dict[str, list[PatchedLine]]  # as the patch leaves them, by their paths in the tree
    is_applied: bool


class _MisfitError(Exception):
    pass


def read_patch(name: str, text: str, top: Path) -> Patch:
    """The tree may have the patch already or not. It is not changed."""
    try:
        diffs = [
            each for each in PatchSet(io.StringIO(text.replace("\r\n", "\n"))) if not each.is_binary_file
        ]
    except UnidiffParseError as error:
        raise ConfiguratorError(f"{name} is a damaged patch: {str(error).strip()}") from None
    if not diffs:
        raise ConfiguratorError(f"{name} is not a unified diff, or changes no text")
    files: dict[str, list[PatchedLine]] = {}
    try:
        for diff in reversed(diffs):
            _apply(diff, files, top, backwards=True)
    except _MisfitError:
        files, is_applied = {}, False
    else:
        is_applied = True
    try:
        for diff in diffs:
            _apply(diff, files, top, backwards=False)
    except _MisfitError as error:
        raise ConfiguratorError(f"{name} does not fit this tree, applied or not: {error}") from None
    return Patch(files, is_applied)


def _apply(diff: PatchedFile, files: dict[str, list[PatchedLine]], top: Path, *, backwards: bool) -> None:
    source, target = _paths(diff, top)
    old, new = (target, source) if backwards else (source, target)
    lines = files.get(old) if old in files else [] if old == _NO_FILE else _lines_of(top, old)
    files[old] = []
    lines, shift = list(lines or ()), 0
    for hunk in diff:
        lines, shift = _with_hunk(lines, hunk, shift, backwards, old)
    files[new] = lines


def _paths(diff: PatchedFile, top: Path) -> tuple[str, str]:
    """Drop the folders above the tree's top, such as git's a/ and b/."""

    def in_tree(path: str) -> str:
        parts = path.strip('"').strip("/").split("/")
        tails = ["/".join(parts[start:]) for start in (1, 0, *range(2, len(parts))) if parts[start:]]
        inside = [each for each in tails if ".." not in each.split("/")]
        there = [each for each in inside if (top / each).is_file()]
        return path if path == _NO_FILE else next(iter(there or inside or [parts[-1]]))

    source, target = in_tree(diff.source_file), in_tree(diff.target_file)
    # A plain diff is often between a file and its copy, such as a.c.orig.
    is_git = str(diff.patch_info or "").startswith("diff --git")
    return (source, target) if is_git or _NO_FILE in (source, target) else (target, target)


def _lines_of(top: Path, path: str) -> list[PatchedLine]:
    try:
        text = decode(read_bounded(top / path)).replace("\r\n", "\n")
    except FileNotFoundError:
        return []
    except OSError as error:
        raise ConfiguratorError(f"cannot read {path}: {error.strerror}") from None
    return [PatchedLine(line) for line in text.removesuffix("\n").split("\n")] if text else []


def _with_hunk(
    lines: Sequence[PatchedLine], hunk: Hunk, shift: int, backwards: bool, path: str
) -> tuple[list[PatchedLine], int]:
    """Apply a hunk at the nearest place where it fits. `shift` is how far earlier hunks have moved lines."""
    before, after = list(hunk.source_lines()), list(hunk.target_lines())
    first = hunk.source_start
    if backwards:
        before, after, first = after, before, hunk.target_start
    wanted = [line.value.removesuffix("\n") for line in before]
    expected = first - bool(wanted) + shift
    for start in sorted(range(len(lines) - len(wanted) + 1), key=lambda each: abs(each - expected)):
        if all(lines[start + place].text == text for place, text in enumerate(wanted)):
            break
    else:
        raise _MisfitError(f"the lines that it expects near {path}:{first} are not there")
    kept = iter(lines[start + place] for place, line in enumerate(before) if line.is_context)
    new = [
        next(kept) if line.is_context else PatchedLine(line.value.removesuffix("\n"), not backwards)
        for line in after
    ]
    return [*lines[:start], *new, *lines[start + len(wanted) :]], shift + start - expected + len(new) - len(
        wanted
    )
