"""Saving, for the commands that can."""

from pathlib import Path

from configurator.cli.common import warn
from configurator.errors import ConfiguratorError
from configurator.model.evaluator import Configuration
from configurator.model.phrases import count, join_names
from configurator.reasoning.compare.origin import origin_mismatch
from configurator.reasoning.fix.fixes import Fix
from configurator.workspace.saving import SaveError
from configurator.workspace.workspace import Workspace


def fixed_configuration(fix: Fix) -> Configuration:
    if fix.to_choose:
        goals = " ".join(f"{name}=VALUE" for name in fix.to_choose)
        raise ConfiguratorError(
            f"not applied: {join_names(fix.to_choose)} is yours to choose. Add the goal {goals}"
        )
    return fix.configuration


def save(workspace: Workspace, configuration: Configuration, to: str | None) -> None:
    path = Path(to) if to else workspace.config_path
    try:
        written = workspace.save(configuration, path)
    except SaveError as error:
        raise SaveError(f"{error}. Name another place with --save-as FILE") from None
    warn(f"Saved {path}" if written else f"{path} already holds this")
    if written and workspace.tree.after_save:
        warn(workspace.tree.after_save)
    foreign = workspace.start and origin_mismatch(workspace, workspace.start, workspace.configuration)
    if foreign:
        warn(
            f"It was made for another {foreign.kind} ({foreign.there}; here it is {foreign.here}), "
            f"and that alone changed {count(len(foreign.changes), 'value')}."
        )
