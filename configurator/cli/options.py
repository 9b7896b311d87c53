"""The options that several commands take."""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from configurator.errors import ConfiguratorError
from configurator.workspace.make_variables import inherited_variables
from configurator.workspace.settings import Settings

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_PATH = click.Path(path_type=Path, allow_dash=True, readable=False)
_WORKSPACE_OPTIONS = (
    click.option("-C", "path", type=_PATH, help="A source tree or a Kconfig file.  [default: here]"),
    click.option("--config", type=_PATH, metavar="FILE", help="The configuration; - is standard input."),
    click.option("-O", "output", type=_PATH, metavar="DIR", help="The build folder, as in make O=DIR."),
    click.option(
        "--arch", metavar="ARCH", help="The architecture.  [default: $ARCH, the .config's, the host's]"
    ),
    click.option(
        "--dialect",
        metavar="VERSION",
        help="Behave as this Linux's conf, or as kconfiglib.  [default: the tree's]",
    ),
    click.option("--no-cache", is_flag=True, help="Neither read nor write the cache."),
    click.option("--no-shell", is_flag=True, help="Run nothing from the tree; its toolchain probes fail."),
)
_SETTING_NAMES = ("path", "config", "output", "arch", "dialect", "no_cache", "no_shell")

json_option = click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")


def workspace_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command the common options, before or after its name, as one `settings` argument."""

    @functools.wraps(function)
    def with_settings(**arguments: Any) -> Any:
        for name in _SETTING_NAMES:
            del arguments[name]
        return function(settings=settings_of(click.get_current_context()), **arguments)

    for option in reversed(_WORKSPACE_OPTIONS):
        with_settings = option(with_settings)
    return with_settings


def make_variables(context: click.Context) -> dict[str, str]:
    """Those that were typed as for make, and those of a make that started us."""
    return inherited_variables(os.environ) | (context.find_root().obj or {})


def settings_of(context: click.Context) -> Settings:
    outer = context.find_root().params
    given: dict[str, Any] = {name: context.params.get(name) or outer.get(name) for name in _SETTING_NAMES}
    return Settings(
        path=given["path"] or Path(),
        environment={**os.environ, **make_variables(context)},
        config=given["config"] and given["config"].expanduser(),
        output=given["output"],
        arch=given["arch"],
        dialect=given["dialect"],
        use_cache=not given["no_cache"],
        run_shell=not given["no_shell"],
    )


def complete_option(context: click.Context, parameter: click.Parameter, incomplete: str) -> list[str]:
    """Option names for the shell. Pressing Tab must not run anything from the tree."""
    from configurator.workspace.families import find_tree
    from configurator.workspace.name_scan import all_names

    try:
        names = all_names(find_tree(settings_of(context).path))
    except ConfiguratorError:
        return []
    prefix = "CONFIG_" if incomplete.upper().startswith("CONFIG_") else ""
    return [prefix + name for name in names if name.upper().startswith(incomplete[len(prefix) :].upper())]


def names_option(flag: str, metavar: str, help: str) -> Decorator:
    return click.option(flag, multiple=True, metavar=metavar, shell_complete=complete_option, help=help)


def number_option(
    *flags: str, least: int = 1, most: int | None = None, metavar: str = "N", **rest: Any
) -> Decorator:
    return click.option(*flags, type=click.IntRange(least, most), metavar=metavar, show_default=True, **rest)


def timeout_option(default: float | None, help: str) -> Decorator:
    help += f"  [default: {default or 'none'}]"
    return click.option(
        "--timeout", type=click.FloatRange(min=0), default=default, metavar="SECONDS", help=help
    )


jobs_option = number_option("--jobs", "-j", most=1024, help="Processes.  [default: all cores]")


def _target(context: click.Context, parameter: click.Parameter, typed: str | None) -> Path | None:
    if typed is None:
        return None
    path = os.path.expanduser(typed)
    if not path.strip() or path.endswith("/") or os.path.isdir(path):
        raise click.BadParameter("name a file" + (f"; {typed} is a folder" if path.strip() else ""))
    return Path(path)


def saving_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command --save-as and --save-fragment. Its --apply is its own."""
    helps = {
        "--save-fragment": "Write only the lines to keep, for merge_config.sh.",
        "--save-as": "Like --apply, but write this file instead.",
    }
    for flag, text in helps.items():
        function = click.option(flag, metavar="FILE", callback=_target, help=f"{text} - is standard output.")(
            function
        )
    return function


new_defaults_option = click.option(
    "--new-defaults",
    is_flag=True,
    help="Let the values that are at their defaults follow them, as for a new board.",
)
verbose_option = click.option("--verbose", "-v", is_flag=True, help="List everything; cut no list short.")
