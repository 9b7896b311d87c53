"""`configurator fix`"""

import click

from configurator.cli.common import STATUSES, load, show, show_json, solving
from configurator.cli.options import (
    complete_option,
    json_option,
    names_option,
    number_option,
    save_as_option,
    timeout_option,
    workspace_options,
)
from configurator.cli.saving import fixed_configuration, save
from configurator.errors import ConfiguratorError
from configurator.model.user_input import find_option
from configurator.reasoning.fix.fixes import find_fixes
from configurator.reasoning.goals import keeping, parse_goal
from configurator.reasoning.sat.solver import Deadline
from configurator.render.fixes import answer_json, answer_text
from configurator.workspace.settings import Settings


class _FixCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """--apply takes its number only after `=`, so that a goal may follow it."""
        return super().parse_args(ctx, ["--apply=1" if each == "--apply" else each for each in args])


@click.command("fix", cls=_FixCommand, short_help="Find the changes that give options these values.")
@click.argument(
    "typed_goals", metavar="NAME[=VALUE]...", nargs=-1, required=True, shell_complete=complete_option
)
@names_option("--keep", "NAME", "Hold this option at its value.")
@number_option("--count", default=3, help="How many fixes at most.")
@number_option("--apply", metavar="[=K]", help="Save the first fix, or the Kth.")
@save_as_option
@click.option("--verbose", "-v", is_flag=True, help="List every effect.")
@timeout_option(30, "Then give the best fix so far, or say undecided.")
@json_option
@workspace_options
def command(
    settings: Settings,
    typed_goals: tuple[str, ...],
    keep: tuple[str, ...],
    count: int,
    apply: int | None,
    save_as: str | None,
    verbose: bool,
    timeout: float,
    as_json: bool,
) -> int:
    """Find the least harmful edits that give options these values. A bare NAME means y or m.

    The status is 1 if there are none, and 3 if the time ran out before any was found.

    \b
    Examples:
      configurator fix PREEMPT_RT=y --apply
      configurator fix CFG80211=n --keep NET
    """
    workspace = load(settings)
    model, base = workspace.model, workspace.configuration
    goals = [parse_goal(model, typed) for typed in typed_goals]
    kept = [find_option(model, name).name for name in keep]
    goals += keeping(base, kept)
    apply = apply or (1 if save_as else None)
    with solving(), Deadline(timeout) as deadline:
        answer = find_fixes(base, list(dict.fromkeys(goals)), max(count, apply or 1), deadline)
    if as_json:
        show_json(answer_json(answer))
    else:
        show(answer_text(model, answer, in_full=verbose))
    if apply and answer.status == "satisfied":
        save(workspace, base, save_as)
    elif apply and answer.fixes:
        if apply > len(answer.fixes):
            raise ConfiguratorError(f"not applied: there is no fix {apply}, only {len(answer.fixes)}")
        save(workspace, fixed_configuration(answer.fixes[apply - 1]), save_as)
    return STATUSES[answer.status]
