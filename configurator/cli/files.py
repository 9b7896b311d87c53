"""`configurator files`"""

import sys

import click

from configurator.cli.common import UNDECIDED, YES, Progress, load, show_json, warn
from configurator.cli.options import json_option, workspace_options
from configurator.workspace.settings import Settings


@click.command("files", short_help="List the files or modules that the configuration compiles.")
@click.option("--modules", is_flag=True, help="List the modules instead.")
@json_option
@workspace_options
def command(settings: Settings, modules: bool, as_json: bool) -> int:
    """List the source files that the configuration compiles, each with its module or "built in".

    The makefiles are read, and nothing is built. The status is 3 if they leave something undecided.

    \b
    Examples:
      configurator files | grep net/sched/
      configurator files --modules
    """
    from configurator.reasoning.kbuild_index import load_index
    from configurator.render.compilations import compilation_json, doubt_lines, module_lines, source_lines

    workspace = load(settings)
    with Progress() as progress:
        index = load_index(workspace, progress.show)
    compilation = index.compiled(workspace.configuration)
    if as_json:
        show_json(compilation_json(compilation))
    else:
        lines = module_lines(compilation) if modules else source_lines(compilation)
        sys.stdout.writelines(f"{line}\n" for line in lines)
    for line in doubt_lines(compilation):
        warn(line)
    return UNDECIDED if compilation.unknown else YES
