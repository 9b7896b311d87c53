"""What the commands that answer questions share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from configurator.cli.common import NO, UNDECIDED, YES, warn
from configurator.errors import ConfiguratorError
from configurator.model.configuration import Configuration
from configurator.model.names import UnknownOptionError
from configurator.reasoning.fixes import Fix
from configurator.reasoning.reasons import Surroundings, listing
from configurator.render.text import count
from configurator.ui.state.notices import foreignness
from configurator.workspace.saving import SaveError
from configurator.workspace.workspace import Workspace

STATUSES = {"satisfied": YES, "fixable": YES, "impossible": NO, "undecided": UNDECIDED}

timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(min=0),
    default=30,
    show_default=True,
    metavar="SECONDS",
    help="Then give the best fix so far, or say undecided.",
)
save_as_option = click.option("--save-as", metavar="FILE", help="Like --apply, but write this file instead.")


def surroundings_of(workspace: Workspace) -> Surroundings:
    return Surroundings(workspace.architecture, workspace.architectures_defining)


@contextmanager
def naming_options(workspace: Workspace) -> Iterator[None]:
    """An unknown name may be no typo, but another architecture's option."""
    try:
        yield
    except UnknownOptionError as error:
        if elsewhere := workspace.architectures_defining(error.name.upper()):
            where = f"on {workspace.architecture}; it exists on {listing(elsewhere)} (see --arch)"
            raise ConfiguratorError(f"there is no option {error.name} {where}") from None
        raise


def fixed_configuration(fix: Fix) -> Configuration:
    if fix.to_choose:
        goals = " ".join(f"{name}=VALUE" for name in fix.to_choose)
        raise ConfiguratorError(
            f"not applied: {listing(fix.to_choose)} is yours to choose. Add the goal {goals}"
        )
    return fix.configuration


def save(workspace: Workspace, configuration: Configuration, to: str | None) -> None:
    path = Path(to) if to else workspace.config_path
    try:
        written = workspace.save(configuration, path)
    except SaveError as error:
        raise SaveError(f"{error}. Name another place with --save-as FILE") from None
    warn(f"Saved {path}" if written else f"{path} already holds this")
    foreign = workspace.start and foreignness(workspace, workspace.start, workspace.configuration)
    if foreign:
        warn(
            f"It was made for another {foreign.kind} ({foreign.there}; here it is {foreign.here}), "
            f"and that alone changed {count(len(foreign.changes), 'value')}."
        )
