"""`configurator tailor`"""

from collections.abc import Sequence
from pathlib import Path

import click

from configurator.cli.common import (
    NO,
    UNDECIDED,
    YES,
    Progress,
    announce_losses,
    load,
    show,
    show_json,
    solving,
    warn,
)
from configurator.cli.options import (
    json_option,
    names_option,
    saving_options,
    timeout_option,
    verbose_option,
    workspace_options,
)
from configurator.cli.saving import Saving
from configurator.errors import ConfiguratorError
from configurator.model.phrases import count, join_names
from configurator.model.user_input import find_option
from configurator.reasoning.aiming import aim
from configurator.reasoning.drivers import DriverFinder
from configurator.reasoning.goals import Goal, keeping, parse_goal
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError
from configurator.reasoning.tailor.needs import Wishes, hardware_of
from configurator.reasoning.tailor.survey import needs_of
from configurator.reasoning.tailor.tailoring import Tailor
from configurator.render.losses import load_json, missing_files_json, missing_files_text
from configurator.render.tailoring import tailoring_json, tailoring_text
from configurator.workspace.config_files import refuse_reading_twice
from configurator.workspace.machine import Machine, add_board, add_listing, this_machine
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import Workspace

_FILE = click.Path(path_type=Path, allow_dash=True)


@click.command("tailor", short_help="Add what a machine needs, and remove the drivers that it does not.")
@click.option("--lsmod", type=_FILE, multiple=True, metavar="FILE", help="lsmod's output, or modules' names.")
@click.option("--modalias", type=_FILE, multiple=True, metavar="FILE", help="Modaliases, lspci -nn or lsusb.")
@click.option("--dts", type=_FILE, multiple=True, metavar="FILE", help="A device tree: source or .dtb.")
@names_option("--keep", "GOAL", "Also hold this option, module, file or device.")
@click.option("--add-only", is_flag=True, help="Remove nothing that the configuration has.")
@click.option("--no-default-keep", is_flag=True, help="Keep nothing for what is plugged in later.")
@click.option("--apply", is_flag=True, help="Save the result.")
@saving_options
@verbose_option
@timeout_option(60, "Then say undecided.")
@json_option
@workspace_options
def command(
    settings: Settings,
    lsmod: tuple[Path, ...],
    modalias: tuple[Path, ...],
    dts: tuple[Path, ...],
    keep: tuple[str, ...],
    add_only: bool,
    no_default_keep: bool,
    apply: bool,
    save_as: Path | None,
    save_fragment: Path | None,
    verbose: bool,
    timeout: float,
    as_json: bool,
) -> int:
    """Fit the configuration to this machine, or to the one that some files describe.

    It shows what would change and what has no driver here, and saves only with --apply.

    \b
    Examples:
      configurator tailor --apply
      configurator tailor --lsmod laptop.txt --keep module:wireguard
      configurator tailor --arch arm64 --dts arch/arm64/boot/dts/broadcom/bcm2711-rpi-4-b.dts
    """
    saving = Saving(apply, save_as, save_fragment)
    stream = saving.answer_stream(as_json)
    refuse_reading_twice([settings.config, *dict.fromkeys([*lsmod, *modalias]), *dts])
    machine = Machine() if lsmod or modalias or dts else this_machine()
    for path in dict.fromkeys([*lsmod, *modalias]):
        add_listing(machine, path, of_modules=path in lsmod)
    if machine.unread:
        warn(
            f"{count(len(machine.unread), 'line')} named no module, device or mount, "
            f"such as {machine.unread[0]}"
        )
    workspace = load(settings)
    on_load = announce_losses(workspace)
    with Progress() as progress:
        finder = DriverFinder(workspace, progress.show)
        hardware = hardware_of(finder)
        for path in dts:
            add_board(machine, path, workspace)
        wishes = _wishes(workspace, keep, progress)._replace(
            add_only=add_only, default_keep=not no_default_keep
        )
        needs = needs_of(machine, finder, hardware)
    try:
        with solving(), Deadline(timeout) as deadline:
            found = Tailor(finder, needs, wishes, deadline).fit(workspace.configuration)
    except OutOfTimeError:
        warn("Undecided: the time ran out, and nothing was saved. Allow more with --timeout.")
        return UNDECIDED
    result = found.comparison.after
    missing = workspace.missing_files(result)

    if as_json:
        show_json(tailoring_json(machine, found) | load_json(on_load) | missing_files_json(missing))
    else:
        show(
            *tailoring_text(machine, found, in_full=verbose),
            *missing_files_text(workspace.model, missing),
            to=stream,
        )
    if saving.is_wanted:
        if found.to_choose:
            raise ConfiguratorError(f"not applied: {join_names(found.to_choose)} is yours to choose")
        notes = {
            name: "Nothing here needs it" if value == "n" else "For this machine"
            for name, value in found.edits
        }
        if not saving.save(workspace, result, notes):
            return NO
    elif found.edits and not as_json:
        warn("Nothing was saved: --apply does that, and -v lists everything.")
    return YES


def _wishes(workspace: Workspace, keep: Sequence[str], progress: Progress) -> Wishes:
    """A bare name holds an option at its value, or if that is n, turns it on."""
    aimed = aim(workspace, keep, progress.warn, progress.show)
    model, base = aimed.workspace.model, aimed.workspace.configuration
    goals: list[Goal] = []
    for word in aimed.words:
        is_held = "=" not in word and base.value(name := find_option(model, word).name) != "n"
        goals += keeping(base, [name]) if is_held else [parse_goal(model, word)]
    return Wishes(goals, aimed.named)
