"""Getting a workspace's Kbuild index: from the cache if its makefiles are unchanged, else by reading them."""

import glob
import os
import time
from collections.abc import Callable
from pathlib import Path

from configurator import kbuild
from configurator.errors import ConfiguratorError
from configurator.kbuild.folders import Folder, read_folders
from configurator.kbuild.functions import TOP
from configurator.kbuild.index import KbuildIndex
from configurator.kbuild.make_inputs import Doubt, MakeInputs, make_text
from configurator.language.expressions import Record
from configurator.workspace import cache
from configurator.workspace.cache import Stamp, stamp
from configurator.workspace.files import read_bounded
from configurator.workspace.workspace import Workspace

# The Makefile asks uname for the last two, and has done so already for the Kconfig files.
_GIVEN = ("ARCH", "SUBARCH", "OS")


class _StoredIndex(Record, frozen=True):
    files: dict[str, Stamp]
    wildcards: dict[str, list[str]]
    pinned: dict[str, str]
    folders: list[Folder]
    doubts: list[Doubt]


def load_index(workspace: Workspace, progress: Callable[[str], None] = lambda _: None) -> KbuildIndex:
    top, model = workspace.tree.source, workspace.model
    use_cache = workspace.settings.use_cache
    if not (top / "scripts" / "Makefile.build").is_file():
        raise ConfiguratorError(f"{top} has no Kbuild makefiles, so what it compiles cannot be read")
    given = {name: workspace.environment[name] for name in _GIVEN if name in workspace.environment}
    program = [stamp(path) for path in (Path(__file__), *sorted(Path(kbuild.__file__).parent.glob("*.py")))]
    path = cache.path_for(program, top, given, sorted(model.types.items()))
    cached = cache.read(path, _StoredIndex) if use_cache else None
    if cached and _still_holds(cached[0], workspace):
        stored = cached[0]
    else:
        started = time.time_ns()
        stored = _read(workspace, given, progress)
        if use_cache and not cache.too_fresh(stored.files.values(), started):
            cache.write(path, stored)
    return KbuildIndex(top, model, stored.folders, stored.doubts)


def _still_holds(stored: _StoredIndex, workspace: Workspace) -> bool:
    return (
        cache.unchanged(stored.files)
        and all(_glob(workspace.tree.source, pattern) == paths for pattern, paths in stored.wildcards.items())
        and all(make_text(workspace.configuration, name) == text for name, text in stored.pinned.items())
    )


def _read(workspace: Workspace, given: dict[str, str], progress: Callable[[str], None]) -> _StoredIndex:
    top = workspace.tree.source
    files: dict[str, Stamp] = {}
    wildcards: dict[str, list[str]] = {}

    def read(name: str) -> str | None:
        path = os.path.join(top, name)
        files[path] = stamp(path)
        if not (files[path] and os.path.isfile(path)):
            return None
        progress(f"Reading {name}")
        try:
            return os.fsdecode(read_bounded(path))
        except OSError as error:
            raise ConfiguratorError(f"cannot read {path}: {error.strerror}") from None

    def wildcard(pattern: str) -> list[str]:
        return wildcards.setdefault(pattern, _glob(top, pattern))

    inputs = MakeInputs(workspace.configuration, given, read, wildcard)
    folders = read_folders(inputs)
    subjects = {subject for folder in folders for subject in folder.subjects()} if inputs.pinned else set()
    # Most numbers and strings reach only compiler flags, and another value changes nothing here.
    pinned = {name: text for name, text in inputs.pinned.items() if f"{name}={text}" in subjects}
    return _StoredIndex(files, wildcards, pinned, folders, inputs.doubts)


def _glob(top: Path, pattern: str) -> list[str]:
    if pattern.startswith(TOP):
        return [TOP + path[1:] for path in _glob(top, "." + pattern.removeprefix(TOP))]
    return sorted(glob.glob(pattern, root_dir=top))
