"""What a person has to know once a configuration is saved."""

from collections.abc import Iterator
from pathlib import Path

from configurator.model.evaluator import Configuration
from configurator.model.phrases import join_names
from configurator.workspace.workspace import Workspace


def notes_after_saving(
    workspace: Workspace, before: Configuration, saved: Configuration, path: Path
) -> list[str]:
    notes = [workspace.tree.after_save]
    if workspace.layers_at(path).is_fragment and (idle := list(_idle_lines(before, saved, path))):
        notes.append(f"The lines for {join_names(idle)} no longer take effect, and the build warns of them.")
    return list(filter(None, notes))


def _idle_lines(before: Configuration, saved: Configuration, path: Path) -> Iterator[str]:
    for name, value in saved.user.items():
        line = before.user.line_of(name)
        is_own = line and Path(line.file).name == path.name
        if is_own and before.value(name) == value != saved.value(name):
            yield name
