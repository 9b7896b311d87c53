"""The `configurator` command: finds the subcommand, and turns every way of ending into an exit status."""

import importlib
import io
import os
import signal
import sys
from typing import Any, NoReturn

import click

from configurator import __version__
from configurator.cli.common import BAD_INPUT
from configurator.cli.options import workspace_options
from configurator.errors import ConfiguratorError
from configurator.language.limits import deep_recursion
from configurator.workspace.make_variables import as_variable
from configurator.workspace.settings import Settings

# Each is the `command` of the module of that name, which is imported only when it is needed.
_COMMANDS = (
    "why",
    "fix",
    "check",
    "merge",
    "upgrade",
    "diff",
    "files",
    "tailor",
    "lint",
    "compare",
    "export",
    "sample",
    "difftest",
    "learn",
    "conf",
)
_TAKING_A_GOAL = ("--require", "--keep")


def _without_make_variables(words: list[str]) -> tuple[list[str], dict[str, str]]:
    """A goal that follows --require is left alone, and so is all that follows `conf`."""
    rest: list[str] = []
    variables: dict[str, str] = {}
    for place, word in enumerate(words):
        is_value = bool(rest) and words[place - 1] in _TAKING_A_GOAL
        if (
            word == "conf"
            and not any(each in _COMMANDS for each in rest)
            and words[place - 1] not in ("-C", "-O", "--config")
        ):
            return [*rest, *words[place:]], variables
        if (variable := as_variable(word)) and not is_value:
            variables[variable[0]] = os.path.expanduser(variable[1])
        else:
            rest.append(word)
    return rest, variables


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name == "menuconfig":
            return _menuconfig
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"configurator.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Take out the words that are typed as for make, wherever they stand."""
        rest, ctx.obj = _without_make_variables(args)
        return super().parse_args(ctx, rest)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # click would exit with 1, which here means "no".
            raise SystemExit(128 + signal.SIGPIPE) from None


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    subcommand_metavar="[COMMAND [ARGS]...]",
)
@click.version_option(__version__, prog_name="configurator")
@workspace_options
def command(settings: Settings) -> None:
    """Configure a Linux kernel, or any Kconfig tree. With no command, open the full-screen interface.

    \b
    Examples:
      configurator -C ~/linux
      configurator why PREEMPT_RT
      configurator fix PREEMPT_RT=y --apply
    """
    context = click.get_current_context()
    if context.invoked_subcommand is None:
        _open_interface(settings)
    elif context.invoked_subcommand == "conf" and (any(context.params.values()) or context.obj):
        raise click.UsageError("conf takes only conf's own arguments, after its name, and its environment")


@click.command("menuconfig")
@workspace_options
def _menuconfig(settings: Settings) -> None:
    """Open the full-screen interface, as with no command."""
    _open_interface(settings)


def _open_interface(settings: Settings) -> None:
    from configurator.cli.tui import run

    run(settings)


@deep_recursion()
def run(arguments: list[str] | None = None) -> int:
    """Run a command line and give its exit status."""
    try:
        status = command.main(arguments, prog_name="configurator", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except ConfiguratorError as error:
        from configurator.language.text import displayable

        print(f"configurator: {displayable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        return 128 + signal.SIGINT
    except MemoryError:
        print("configurator: out of memory", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except SystemExit as exit:
        return int(exit.code or 0)
    except OSError as error:
        print(f"configurator: {error.filename or 'output'}: {error.strerror}", file=sys.stderr)
        return BAD_INPUT
    return status or 0


def main() -> NoReturn:
    _replace_closed_streams()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for stop in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, _unwind)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="surrogateescape" if stream.encoding == "utf-8" else "replace")
    status = run()
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            status = status or BAD_INPUT
    # Freeing the model object by object would take longer than many an answer.
    os._exit(status)


def _replace_closed_streams() -> None:
    """Otherwise the next file that is opened would take a closed stream's place, and get its output."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115


def _unwind(number: int, frame: Any) -> NoReturn:
    """Leave by an exception, so that probes are killed and scratch files removed."""
    raise SystemExit(128 + number)
