"""`configurator merge`"""

from pathlib import Path

import click

from configurator.cli.common import NO, UNDECIDED, YES, announce_losses, load, show, show_json, solving, warn
from configurator.cli.options import (
    json_option,
    new_defaults_option,
    saving_options,
    timeout_option,
    verbose_option,
    workspace_options,
)
from configurator.cli.saving import Saving, refuse_placeholders
from configurator.reasoning.compare.changes import compare
from configurator.reasoning.compare.new_defaults import left_behind, with_own_lines
from configurator.reasoning.compare.on_load import lost_on_save
from configurator.reasoning.fix.merging import joint_fix, merge
from configurator.reasoning.goals import lasts
from configurator.reasoning.sat.solver import Deadline
from configurator.render.fixes import changes_json
from configurator.render.losses import left_behind_text, load_json, save_notice
from configurator.render.merges import MergeReport, merge_json, merge_text
from configurator.render.saved_fragment import notes_for
from configurator.workspace.config_files import STANDARD_INPUT, read_text_file, refuse_reading_twice
from configurator.workspace.requests import read_requests
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import locate


@click.command("merge", short_help="Apply fragments, and say why any value did not land.")
@click.argument(
    "fragments",
    metavar="FRAGMENT...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path, allow_dash=True),
)
@click.option("--fix", is_flag=True, help="Find one fix for all the values that can be had.")
@click.option("--apply", is_flag=True, help="Save the result.")
@new_defaults_option
@saving_options
@verbose_option
@timeout_option(30, "Then give the best fix so far, or say undecided.")
@json_option
@workspace_options
def command(
    settings: Settings,
    fragments: tuple[Path, ...],
    fix: bool,
    apply: bool,
    new_defaults: bool,
    save_as: Path | None,
    save_fragment: Path | None,
    verbose: bool,
    timeout: float,
    as_json: bool,
) -> int:
    """Apply fragments to the configuration as merge_config.sh does, and explain each value that did not land.

    With no .config, a first file that is a defconfig or a whole configuration is the base. The status is 0
    only if every line has landed. For an older release's configuration, `upgrade` gives a better account.

    \b
    Examples:
      configurator merge debug.config --fix --apply
      configurator merge board_defconfig extra.config --apply
    """
    saving = Saving(apply, save_as, save_fragment, new_defaults)
    stream = saving.answer_stream(as_json)
    refuse_reading_twice([settings.config, *fragments])
    files = [read_text_file(path) for path in fragments]
    config_path = locate(settings)[1]
    is_base = files[0].stands_alone and config_path != STANDARD_INPUT and not config_path.exists()
    if is_base:
        warn(f"{config_path} does not exist yet; starting from {files[0].name}")
    workspace = load(settings, files[0] if is_base else None)
    on_load = announce_losses(workspace, quietly=is_base)
    requests = read_requests(files, workspace.model, warn, base=files[0] if is_base else None)
    base = with_own_lines(workspace.configuration) if new_defaults else workspace.configuration
    merged = merge(base, requests.values)
    joint = None
    if fix and merged.missed:
        with solving(), Deadline(timeout) as deadline:
            joint = joint_fix(merged, deadline)
    found = joint.fix if joint else None
    result = found.configuration if found else merged.configuration
    report = MergeReport(workspace, merged, requests, joint)
    # What the fragments change besides their own lines. A fix tells of its own effects.
    followed = compare(base, merged.configuration, requests.values)
    on_save = lost_on_save(base, result) if saving.is_wanted else []
    changed = [*followed.edits, *followed.effects, *((*found.edits, *found.effects) if found else ())]
    held = [] if new_defaults else left_behind(base, result, changed, requests.values)

    if as_json:
        changes = {
            "edits": followed.edits,
            "effects": followed.effects,
            "lost_on_save": on_save,
            "old_defaults": held,
        }
        show_json(
            merge_json(report)
            | load_json(on_load)
            | {key: changes_json(each) for key, each in changes.items()}
        )
    else:
        show(
            *merge_text(report, followed, in_full=verbose),
            *save_notice(workspace.model, on_save),
            *left_behind_text(workspace.model, held, is_saved=apply, in_full=verbose),
            to=stream,
        )
    if joint and joint.answer.status == "undecided":
        return UNDECIDED
    if saving.is_wanted:
        refuse_placeholders(found)
        asked = {
            name: f"Asked for at {requests.places[name]}"
            for name in requests.values
            if not requests.is_from_base(name)
        }
        notes = notes_for(workspace.model, found.edits if found else (), merged.missed, asked)
        if not saving.save(workspace, result, notes):
            return NO
    return YES if not requests.failed and lasts(result, merged.requests) else NO
