"""`configurator conf`"""

import click


class _Unparsed(click.Command):
    """The arguments are conf's, and follow its rules rather than click's."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.params["arguments"] = args
        return []


@click.command("conf", cls=_Unparsed, short_help="Stand in for the kernel's scripts/kconfig/conf.")
def command(arguments: list[str]) -> int:
    """Stand in for the kernel's scripts/kconfig/conf, with its flags, environment and exit statuses."""
    from configurator.cli.standin.modes import run

    return run(arguments)
