"""`configurator upgrade`"""

from dataclasses import replace
from pathlib import Path

import click
from rich.text import Text

from configurator.cli.common import NO, UNDECIDED, YES, Progress, load, show, show_json, solving
from configurator.cli.options import (
    json_option,
    saving_options,
    timeout_option,
    verbose_option,
    workspace_options,
)
from configurator.cli.saving import Saving, refuse_placeholders
from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.reasoning.compare.on_load import load_report, lost_on_save
from configurator.reasoning.compare.upgrade import restoration, upgrade
from configurator.reasoning.sat.solver import Deadline
from configurator.render.fixes import changes_json
from configurator.render.losses import load_json, missing_files_json, missing_files_text, save_notice
from configurator.render.merges import joint_json
from configurator.render.saved_fragment import notes_for
from configurator.render.upgrades import next_steps, restoration_text, upgrade_json, upgrade_text
from configurator.workspace.config_files import read_config_file
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace


@click.command("upgrade", short_help="Carry a configuration to this tree, and say what is lost.")
@click.argument("old_config", type=click.Path(path_type=Path, allow_dash=True))
@click.option(
    "--from",
    "old_tree",
    type=click.Path(path_type=Path),
    metavar="OLD_TREE",
    help="The tree that it was made in, which makes renames sure.",
)
@click.option("--fix", is_flag=True, help="Carry renames over, and restore all that can be had.")
@click.option("--apply", is_flag=True, help="Save the result as this tree's configuration.")
@saving_options
@verbose_option
@timeout_option(30, "Then give the best fix so far, or say undecided.")
@json_option
@workspace_options
def command(
    settings: Settings,
    old_config: Path,
    old_tree: Path | None,
    fix: bool,
    apply: bool,
    save_as: Path | None,
    save_fragment: Path | None,
    verbose: bool,
    timeout: float,
    as_json: bool,
) -> int:
    """Read a configuration from another release in this tree, and say what is lost and why.

    Without --fix, the result is that of `make olddefconfig`. The status is 1 if something chosen is lost.

    \b
    Examples:
      configurator upgrade /boot/config-6.1.0-18-amd64
      configurator upgrade old.config --from ../linux-6.1 --fix --apply
    """
    saving = Saving(apply, save_as, save_fragment)
    stream = saving.answer_stream(as_json)
    file = read_config_file(old_config)
    workspace = load(settings, file)
    model = workspace.model
    old = None
    if old_tree:
        with Progress() as progress:
            there = replace(
                settings, path=old_tree, output=old_tree, arch=model.project.architecture, dialect=None
            )
            old = open_workspace(there, progress=progress.show, base=file)
    found = upgrade(load_report(workspace, file, workspace.configuration), old)
    result, merged, joint = found.report.configuration, None, None
    if fix:
        with solving(), Deadline(timeout) as deadline:
            merged, joint = restoration(found, deadline)
        result = joint.fix.configuration if joint.fix else merged.configuration
    on_save = lost_on_save(found.report.configuration, result) if fix and saving.is_wanted else []
    missing = workspace.missing_files(result)

    if as_json:
        show_json(
            upgrade_json(found)
            | load_json(found.report)
            | missing_files_json(missing)
            | {"lost_on_save": changes_json(on_save)}
            | (joint_json(joint) if joint else {})
        )
    else:
        parts = list(upgrade_text(found, in_full=verbose))
        parts += restoration_text(merged, joint, in_full=verbose) if merged and joint else ()
        parts += save_notice(model, on_save)
        parts += [Text(), *missing_files_text(model, missing)] if missing else []
        show(*parts, *next_steps(found, fixed=fix, in_full=verbose), to=stream)
    if joint and joint.answer.status == "undecided":
        return UNDECIDED
    if saving.is_wanted:
        refuse_placeholders(joint.fix if joint else None)
        renamed = {each.new: f"Was called {each.old}" for each in found.renames if each.is_sure and fix}
        notes = notes_for(
            model, joint.fix.edits if joint and joint.fix else (), merged.missed if merged else (), renamed
        )
        text = None if fix else dotconfig.write(as_conf_writes(workspace.configuration))
        if not saving.save(workspace, result, notes, text):
            return NO
    return NO if found.unkept(result) else YES
