"""`configurator check`"""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import click

from configurator.cli.common import (
    NO,
    UNDECIDED,
    YES,
    Progress,
    announce_losses,
    show,
    show_json,
    solving,
    warn,
)
from configurator.cli.goals import load_with_goals
from configurator.cli.options import (
    complete_option,
    json_option,
    timeout_option,
    verbose_option,
    workspace_options,
)
from configurator.errors import ConfiguratorError
from configurator.language.expressions import quote
from configurator.model.model import Model
from configurator.model.phrases import join_names
from configurator.model.user_input import find_option
from configurator.reasoning.aiming import aim, is_required_target
from configurator.reasoning.fix.checking import check, check_without_model
from configurator.reasoning.fix.merging import joint_fix
from configurator.reasoning.sat.solver import Deadline
from configurator.render.losses import load_json, missing_files_json, missing_files_text, stoppers_text
from configurator.render.merges import MergeReport, check_json, check_text, plain_check_text, unclear_json
from configurator.render.targets import doubts_json, doubts_text, drivers_json, drivers_text
from configurator.workspace.config_files import (
    ConfigFile,
    read_config_file,
    read_text_file,
    refuse_reading_twice,
)
from configurator.workspace.families import NoTreeError, all_families
from configurator.workspace.files import is_same_file
from configurator.workspace.fragments import Setting, UnclearLine, as_requirement, settings_in
from configurator.workspace.requests import read_requests
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Tree
from configurator.workspace.workspace import locate


@click.command("check", short_help="Say whether the configuration meets some requirements.")
@click.argument("typed", metavar="REQUIREMENTS...", nargs=-1, shell_complete=complete_option)
@verbose_option
@timeout_option(30, "Then give the causes without a fix.")
@json_option
@workspace_options
def command(settings: Settings, typed: tuple[str, ...], verbose: bool, timeout: float, as_json: bool) -> int:
    """Check the configuration against fragments and NAME[=VALUE] goals. y meets m. Nothing is written.

    Each miss has its cause, and one fix for all follows. With no tree here, the running system's
    configuration is checked, without causes. With no requirement, the project's own fragments are.
    The status is 1 if a requirement is not met.

    \b
    Examples:
      configurator check docker.config
      configurator check VETH BRIDGE=y --config /proc/config.gz
    """
    refuse_reading_twice([settings.config, *map(Path, typed)])
    try:
        typed = typed or tuple(
            os.path.relpath(each) for each in locate(settings)[0].kept_fragments() if each.is_file()
        )
        workspace, words = load_with_goals(settings, typed)
    except NoTreeError:
        if settings.path != Path():
            raise
        return _check_without_tree(settings.config, typed, as_json)
    # What a fragment loses is told in full below, if it is among the requirements.
    is_checked = any(is_same_file(Path(word), workspace.config_path) for word in words)
    on_load = announce_losses(workspace, quietly=is_checked and workspace.layers.is_fragment)
    stoppers = on_load.stoppers if on_load and is_checked else []
    plain = [_with_real_name(workspace.model, word) for word in words if not is_required_target(word)]
    files = _as_files(plain, workspace.model.project.prefix)
    requests = read_requests(files, workspace.model, warn, y_meets_m=True)
    with Progress() as progress:
        aimed = aim(workspace, [word for word in words if is_required_target(word)], warn, progress.show)
    workspace, model = aimed.workspace, aimed.workspace.model
    aimed.add_to(requests)
    doubts = aimed.doubts(workspace.configuration)
    checked = check(workspace.configuration, requests)
    joint = None
    if checked.missed:
        with solving(), Deadline(timeout) as deadline:
            joint = joint_fix(checked, deadline)
    report = MergeReport(workspace, checked, requests, joint)
    missing = workspace.missing_files(workspace.configuration)
    if as_json:
        show_json(
            check_json(report)
            | ({"status": "unmet"} if stoppers else {})
            | load_json(on_load)
            | missing_files_json(missing)
            | doubts_json(doubts)
            | drivers_json(aimed.claimants)
        )
    else:
        show(
            *drivers_text(aimed.claimants),
            *stoppers_text(model, stoppers, in_full=True),
            *check_text(report, in_full=verbose),
            *doubts_text(doubts),
            *missing_files_text(model, missing),
        )
    return NO if stoppers or report.landed < report.asked else UNDECIDED if doubts else YES


def _with_real_name(model: Model, word: str) -> str:
    """Take a goal's name as `fix` does. One that is no option is reported with the other requirements."""
    name, equals, value = word.partition("=")
    if word == "-" or os.path.isfile(word):
        return word
    try:
        return model.project.prefix + find_option(model, name).name + equals + value
    except ConfiguratorError:
        return word


def _as_files(words: Sequence[str], prefix: str) -> list[ConfigFile]:
    """A goal becomes a fragment of one line."""
    files = []
    for word in words:
        name, equals, value = word.partition("=")
        if word == "-" or os.path.isfile(word) or not re.fullmatch(rf"[\w+-]+|{prefix}\S+", name):
            files.append(read_text_file(Path(word)))
        else:
            plain = re.fullmatch(r'\w*|".*"', value) or re.fullmatch(r"-\d+", value)
            line = prefix + name.removeprefix(prefix) + equals + (value if plain else quote(value))
            files.append(ConfigFile(Path("<argument>"), line, False))
    return files


def _check_without_tree(config: Path | None, typed: Sequence[str], as_json: bool) -> int:
    if not typed:
        raise click.UsageError("name a fragment or an option")
    if any(map(is_required_target, typed)):
        raise ConfiguratorError(
            "modules, files and devices can be checked only in a source tree: name it with -C"
        )
    places = [Path(each) for family in all_families() for each in family.running_configs()]
    config = config or next(filter(os.path.exists, [Path(".config"), *places]), None)
    if config is None:
        where = join_names([str(each) for each in places], last="or")
        raise ConfiguratorError(f"there is no tree here and no {where}: name a configuration with --config")
    file, prefix = read_config_file(config), Tree.prefix
    has = [each for each in settings_in(file, prefix, ()) if isinstance(each, Setting)]
    names = {each.name for each in has}
    scalars = {each.name for each in has if each.quoted or each.text not in (None, "y", "m", "n")}
    found = [
        as_requirement(each, prefix, scalars)
        for fragment in _as_files(typed, prefix)
        for each in settings_in(fragment, prefix, names)
    ]
    unclear = [each for each in found if isinstance(each, UnclearLine)]
    asked, misses = check_without_model(has, (each for each in found if isinstance(each, Setting)))
    if not found:
        raise ConfiguratorError("no line of these requirements sets an option")
    if as_json:
        status = "unmet" if misses or unclear else "met"
        show_json(
            {
                "status": status,
                "missed": [each._asdict() for each in misses],
                "unclear": unclear_json(unclear),
            }
        )
    else:
        show(*plain_check_text(file.name, asked, misses, unclear))
    return NO if misses or unclear else YES
