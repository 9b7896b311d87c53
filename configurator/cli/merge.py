"""`configurator merge`"""

from pathlib import Path

import click

from configurator.cli.common import NO, UNDECIDED, YES, load, show, show_json, solving, warn
from configurator.cli.options import json_option, save_as_option, timeout_option, workspace_options
from configurator.cli.saving import fixed_configuration, save
from configurator.errors import ConfiguratorError
from configurator.language.diagnostics import Location
from configurator.model.user_input import near_matches, option_names
from configurator.reasoning.explain.explanation import explain
from configurator.reasoning.fix.merging import joint_fix, merge
from configurator.reasoning.sat.solver import Deadline
from configurator.render.merges import InvalidRequest, MergeReport, UnknownRequest, merge_json, merge_text
from configurator.workspace.config_files import STANDARD_INPUT, read_config_file
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import Workspace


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
@save_as_option
@timeout_option(30, "Then give the best fix so far, or say undecided.")
@json_option
@workspace_options
def command(
    settings: Settings,
    fragments: tuple[Path, ...],
    fix: bool,
    apply: bool,
    save_as: str | None,
    timeout: float,
    as_json: bool,
) -> int:
    """Apply fragments to the configuration as merge_config.sh does, and explain each value that did not land.

    A defconfig or an older kernel's .config is a fragment too. The status is 1 if the result lacks a value
    that was asked for.

    \b
    Examples:
      configurator merge kernel/configs/debug.config --fix --apply
      configurator merge /boot/config-6.1.0-18-amd64
    """
    if [settings.config, *fragments].count(STANDARD_INPUT) > 1:
        raise ConfiguratorError("standard input can be read only once")
    workspace = load(settings)
    lines, unknown, invalid = _requests(workspace, fragments)
    merged = merge(workspace.configuration, lines)
    joint = None
    if fix and merged.missed:
        with solving(), Deadline(timeout) as deadline:
            joint = joint_fix(merged, deadline)
    explanations = [explain(merged.configuration, name, value) for name, value in merged.missed]
    report = MergeReport(merged, explanations, unknown, invalid, joint)
    if as_json:
        show_json(merge_json(report))
    else:
        show(merge_text(report))
    if joint and joint.answer.status == "undecided":
        return UNDECIDED
    result = joint.answer.fixes[0] if joint and joint.answer.fixes else None
    if apply or save_as:
        save(workspace, fixed_configuration(result) if result else merged.configuration, save_as)
    final = result.configuration if result else merged.configuration
    return YES if not unknown and not invalid and all(goal.holds(final) for goal in merged.requests) else NO


def _requests(
    workspace: Workspace, fragments: tuple[Path, ...]
) -> tuple[list[tuple[str, str]], list[UnknownRequest], list[InvalidRequest]]:
    lines: list[tuple[str, str]] = []
    unknown: dict[str, UnknownRequest] = {}
    invalid: dict[str, InvalidRequest] = {}
    names = option_names(workspace.model)
    for path in fragments:
        file = read_config_file(path)
        reading = workspace.read(file, warn)
        earlier = dict(lines)
        for name, value in dict(reading.lines).items():
            if earlier.get(name, value) != value:
                warn(f"{file.name}: {name}={value} overrides an earlier fragment's {name}={earlier[name]}")
        lines += reading.lines
        for number, name, value in reading.invalid:
            if value != "n":
                invalid[name] = InvalidRequest(name, value, Location(file.name, number))
        for number, name, value in reading.unknown:
            unknown.pop(name, None)
            # An option that is gone is as off as anyone could ask.
            if value != "n":
                unknown[name] = UnknownRequest(
                    name, value, Location(file.name, number), near_matches(name, names, 3)
                )
    asked = dict(lines)
    return lines, list(unknown.values()), [each for each in invalid.values() if each.option not in asked]
