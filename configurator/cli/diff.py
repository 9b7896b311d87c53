"""`configurator diff`"""

import sys
from pathlib import Path

import click

from configurator.cli.common import NO, YES, load, show, show_json, warn
from configurator.cli.options import json_option, verbose_option, workspace_options
from configurator.reasoning.compare.diff import difference
from configurator.reasoning.compare.on_load import load_report
from configurator.render.diffs import difference_json, difference_text
from configurator.render.losses import load_json, load_notice
from configurator.workspace.config_files import read_config_file, refuse_reading_twice
from configurator.workspace.settings import Settings

_FILE = click.Path(path_type=Path, allow_dash=True)


@click.command("diff", short_help="Tell the edits between two configurations from what followed.")
@click.argument("first", metavar="A", type=_FILE)
@click.argument("second", metavar="B", type=_FILE)
@verbose_option
@json_option
@workspace_options
def command(settings: Settings, first: Path, second: Path, verbose: bool, as_json: bool) -> int:
    """List the fewest edits that turn configuration A into B, each with the changes that followed from it.

    The status is 1 if they differ.

    \b
    Example:
      configurator diff .config.old .config
    """
    refuse_reading_twice([first, second])
    one, other = read_config_file(first), read_config_file(second)
    workspace = load(settings, one)
    reports = [
        load_report(workspace, one, workspace.configuration),
        load_report(workspace, other, workspace.configuration_in(other, warn)),
    ]
    for notice in filter(None, map(load_notice, reports)):
        show(*notice, "", to=sys.stderr)
    found = difference(*reports)
    if as_json:
        show_json(difference_json(found) | load_json(reports[0]))
    else:
        show(*difference_text(found, in_full=verbose))
    return YES if found.is_empty else NO
