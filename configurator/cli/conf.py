"""`configurator conf`"""

import click


class _Unparsed(click.Command):
    """The arguments are conf's, and follow its rules rather than click's."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.params["arguments"] = args
        return []


@click.command("conf", cls=_Unparsed, short_help="Stand in for a tree's scripts/kconfig/conf.")
def command(arguments: list[str]) -> int:
    """Stand in for a tree's scripts/kconfig/conf, with its flags, environment and exit statuses."""
    from configurator.conf.modes import run

    return run(arguments)
