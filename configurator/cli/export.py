"""`configurator export`"""

import sys

import click

from configurator.cli.common import announce_losses, load
from configurator.cli.options import names_option, workspace_options
from configurator.workspace.settings import Settings


@click.command("export", short_help="Print the model as a formula, in DIMACS.")
@names_option("--slice", "NAME", "Only this option and what it depends on. May be repeated.")
@click.option("--sources", is_flag=True, help="Say before each run of clauses which rule it encodes.")
@workspace_options
def command(settings: Settings, slice: tuple[str, ...], sources: bool) -> None:
    """Print a formula whose solutions are exactly the valid configurations, in DIMACS.

    Comments name the variables: USB is true when USB=y, and USB_MODULE when USB=m.

    \b
    Example:
      configurator export --slice USB_STORAGE > usb.cnf
    """
    from configurator.model.cnf.dimacs import dimacs
    from configurator.model.user_input import find_option

    workspace = load(settings)
    announce_losses(workspace)
    names = [find_option(workspace.model, name).name for name in slice]
    sys.stdout.writelines(dimacs(workspace.model, names, sources=sources))
