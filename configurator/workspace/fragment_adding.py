"""Adding lines to a fragment that a person keeps, and seeing whether the build will go by them."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from configurator.model.editing import outcome_of
from configurator.model.evaluator import Configuration
from configurator.workspace.config_files import read_text_file
from configurator.workspace.files import is_same_file
from configurator.workspace.fragment_editing import edited
from configurator.workspace.layers import Layers, configuration_of
from configurator.workspace.overwriting import existing_config
from configurator.workspace.saving import save_text, with_line_ends_of
from configurator.workspace.workspace import Workspace


class AddedLines(NamedTuple):
    lines: int
    layers: Layers  # as they now are
    overridden: list[str]  # a sentence for each line that a later fragment overrides
    held_back: list[str]  # the options for which the saved configuration outranks the fragment


def is_edited_in_place(workspace: Workspace, path: Path) -> bool:
    """Where people write fragments by hand, none is replaced, even if this build does not read it."""
    if workspace.tree.is_kept_fragment(path):
        return True
    return bool(workspace.tree.kept_fragments() and (old := existing_config(path)) and not old.stands_alone)


def add_to_fragment(
    workspace: Workspace, path: Path, result: Configuration, names: Iterable[str]
) -> AddedLines:
    old, model = existing_config(path), workspace.model
    lines = {
        name: result.value(name) if name in result.user else None
        for name in names
        if result.state(name).visibility
    }
    save_text(path, with_line_ends_of(path, edited(old.text if old else "", model, lines)))
    layers = workspace.tree.layers(workspace.config_path, lambda _: None)
    if not workspace.tree.is_kept_fragment(path):
        return AddedLines(len(lines), layers, [], [])
    start = read_text_file(path) if is_same_file(path, workspace.config_path) else workspace.start
    fragments = configuration_of(layers.around(start if layers.is_fragment else None), model).user
    overridden = [
        f"{fragments.line_of(name)} overrides it for {name}; change that line."
        for name, value in lines.items()
        if value is not None and fragments.get(name, value) != value
    ]
    if layers.is_fragment or overridden:
        return AddedLines(len(lines), layers, overridden, [])
    differing = outcome_of(result, configuration_of(layers.around(start), model)).changes
    return AddedLines(len(lines), layers, [], [each.option for each in differing])
