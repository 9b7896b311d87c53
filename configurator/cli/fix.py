"""`configurator fix`"""

from collections.abc import Sequence
from pathlib import Path

import click

from configurator.cli.common import (
    NO,
    STATUSES,
    UNDECIDED,
    Progress,
    announce_losses,
    show,
    show_json,
    solving,
    warn,
)
from configurator.cli.goals import load_with_targets
from configurator.cli.options import (
    complete_option,
    json_option,
    names_option,
    new_defaults_option,
    number_option,
    saving_options,
    timeout_option,
    verbose_option,
    workspace_options,
)
from configurator.cli.saving import Saving, refuse_placeholders
from configurator.errors import ConfiguratorError
from configurator.model.model import Model
from configurator.model.user_input import find_option
from configurator.reasoning.compare.new_defaults import left_behind, with_own_lines
from configurator.reasoning.compare.on_load import lost_on_save
from configurator.reasoning.fix.fixes import find_fixes, with_modules
from configurator.reasoning.goals import Goal, keeping, parse_goal
from configurator.reasoning.sat.solver import Deadline
from configurator.render.fixes import answer_json, answer_text, changes_json
from configurator.render.losses import left_behind_text, load_json, save_notice
from configurator.render.saved_fragment import notes_for
from configurator.render.targets import doubts_json, doubts_text, drivers_json, drivers_text
from configurator.workspace.settings import Settings


class _FixCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """--apply takes its number only after `=`, so that a goal may follow it."""
        return super().parse_args(ctx, ["--apply=1" if each == "--apply" else each for each in args])


@click.command("fix", cls=_FixCommand, short_help="Find the changes that give options these values.")
@click.argument("typed_goals", metavar="NAME[=VALUE]...", nargs=-1, shell_complete=complete_option)
@click.option(
    "--patch",
    type=click.Path(path_type=Path, allow_dash=True),
    metavar="FILE",
    help="Get the lines that a patch adds or changes compiled.",
)
@names_option("--keep", "NAME", "Hold this option at its value.")
@number_option("--count", default=3, help="How many fixes at most.")
@number_option("--apply", metavar="[=K]", help="Save the first fix, or the Kth.")
@new_defaults_option
@saving_options
@verbose_option
@timeout_option(30, "Then give the best fix so far, or say undecided.")
@json_option
@workspace_options
def command(
    settings: Settings,
    typed_goals: tuple[str, ...],
    patch: Path | None,
    keep: tuple[str, ...],
    count: int,
    apply: int | None,
    new_defaults: bool,
    save_as: Path | None,
    save_fragment: Path | None,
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
      configurator fix module:xt_owner file:fs/ext4/acl.c
      configurator fix pci:8086:15bc
      git show | configurator fix --patch -
    """
    saving = Saving(bool(apply), save_as, save_fragment, new_defaults)
    stream, chosen = saving.answer_stream(as_json), apply or 1
    if patch:
        from configurator.cli.fix_patch import fix_patch

        if typed_goals or keep or new_defaults:
            raise click.UsageError("--patch takes no other goals, nor --new-defaults")
        return fix_patch(settings, patch, saving, chosen, verbose=verbose, timeout=timeout, as_json=as_json)
    workspace, typed, *_ = aimed = load_with_targets(settings, typed_goals)
    model, base = workspace.model, workspace.configuration
    goals, unknown = _parse_goals(model, typed)
    goals = list(dict.fromkeys([*goals, *keeping(base, [find_option(model, name).name for name in keep])]))
    on_load = announce_losses(workspace)
    base = with_own_lines(base) if new_defaults else base
    with solving(), Deadline(timeout) as deadline:
        answer = find_fixes(base, goals, max(count, chosen), deadline)
    if answer.fixes or answer.rest:
        with Progress() as progress:
            answer = with_modules(answer, aimed.load_index(progress.show))
    fix = answer.fixes[chosen - 1] if chosen <= len(answer.fixes) else None
    result = fix.configuration if fix else base
    will_save = saving.is_wanted and not unknown and answer.is_reachable
    doubts = aimed.doubts(result) if answer.is_reachable else []
    on_save = lost_on_save(base, result) if will_save else []
    held = (
        left_behind(base, result, [*fix.edits, *fix.effects], dict(goals)) if fix and not new_defaults else []
    )

    if as_json:
        extra = {"unknown": [{"option": name} for name in unknown], "lost_on_save": changes_json(on_save)}
        show_json(
            answer_json(answer)
            | load_json(on_load)
            | doubts_json(doubts)
            | drivers_json(aimed.claimants)
            | extra
            | {"old_defaults": changes_json(held)}
        )
    else:
        show(
            *drivers_text(aimed.claimants),
            answer_text(model, answer, in_full=verbose),
            *doubts_text(doubts),
            *save_notice(model, on_save),
            *left_behind_text(model, held, is_saved=will_save and bool(apply), in_full=verbose),
            to=stream,
        )
    if unknown:
        raise ConfiguratorError(
            "\n".join([*unknown.values(), "The answer is for the other goals, and nothing was saved."])
        )
    if will_save:
        if answer.fixes and not fix:
            raise ConfiguratorError(f"not applied: there is no fix {chosen}, only {len(answer.fixes)}")
        refuse_placeholders(fix)
        if not saving.save(workspace, result, notes_for(model, fix.edits if fix else (), goals, {})):
            return NO
    return UNDECIDED if doubts else STATUSES[answer.status]


def _parse_goals(model: Model, typed: Sequence[str]) -> tuple[list[Goal], dict[str, str]]:
    """Also gives what is wrong with each goal that cannot be read. If none can, that is the error."""
    goals, faults = [], {}
    for each in typed:
        try:
            goals.append(goal := parse_goal(model, each))
        except ConfiguratorError as error:
            faults[each.partition("=")[0]] = str(error)
            continue
        if goal.value == "n" and model.types[goal.option] == "string":
            warn(f'{goal.option} is a string, so "n" is its text. To empty it, write {goal.option}=""')
    if not goals:
        raise ConfiguratorError("\n".join(faults.values()))
    return goals, faults
