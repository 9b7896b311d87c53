"""Noticing that a file was made for another architecture or compiler, and what reading it here changes."""

from collections.abc import Sequence
from typing import NamedTuple

from configurator.model import dotconfig
from configurator.model.editing import Change
from configurator.model.evaluator import Configuration, State
from configurator.reasoning.compare.changes import compare
from configurator.workspace.config_files import ConfigFile
from configurator.workspace.workspace import Workspace


class OriginMismatch(NamedTuple):
    kind: str  # "architecture" or "compiler"
    there: str
    here: str
    configuration: Configuration
    changes: Sequence[Change]
    dropped: Sequence[str]  # options that it turns on, and that do not exist here


def origin_mismatch(
    workspace: Workspace, file: ConfigFile, configuration: Configuration
) -> OriginMismatch | None:
    tree, model, user = workspace.tree, configuration.model, configuration.user
    there, here = tree.architecture_in_header(file.text), model.project.architecture
    compiler = tree.compiler_option or ""
    if there and here and tree.canonical_architecture(there) != tree.canonical_architecture(here):
        kind = "architecture"
    elif compiler in user and user[compiler] != configuration.value(compiler):
        kind, there, here = "compiler", user[compiler], configuration.value(compiler)
    else:
        return None
    names = [each.name for each in model.stored_options() if each.name in user or each.is_logical]
    lines = {name: State(user.get(name, "n"), written=True) for name in names if name != compiler}
    changes = compare(Configuration(model, user, known=lines), configuration, suspects=list(lines)).effects
    dropped = [name for _, name, value in dotconfig.read(file.text, model).unknown if value != "n"]
    return OriginMismatch(kind, there, here, configuration, changes, dropped)
