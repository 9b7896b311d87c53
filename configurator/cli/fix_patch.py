"""`configurator fix --patch`"""

from pathlib import Path

from configurator.cli.common import (
    NO,
    STATUSES,
    Progress,
    announce_losses,
    load,
    show,
    show_json,
    solving,
    warn,
)
from configurator.cli.saving import Saving, refuse_placeholders
from configurator.errors import ConfiguratorError
from configurator.language.text import decode
from configurator.reasoning.compare.on_load import lost_on_save
from configurator.reasoning.fix.covering import cover, targets_of
from configurator.reasoning.fix.fixes import Status, with_modules
from configurator.reasoning.goals import Goal
from configurator.reasoning.sat.solver import Deadline
from configurator.reasoning.targets import TargetFinder, extended
from configurator.render.fixes import changes_json, fix_json
from configurator.render.losses import load_json, save_notice
from configurator.render.saved_fragment import notes_for
from configurator.render.targets import cover_json, cover_text, doubts_json, doubts_text
from configurator.workspace.config_files import read_unpacked, refuse_reading_twice
from configurator.workspace.patches import read_patch
from configurator.workspace.settings import Settings


def fix_patch(
    settings: Settings,
    path: Path,
    saving: Saving,
    chosen: int,
    *,
    verbose: bool,
    timeout: float,
    as_json: bool,
) -> int:
    """`chosen` is the number of the configuration to save."""
    stream = saving.answer_stream(as_json)
    refuse_reading_twice([settings.config, path])
    text = decode(read_unpacked(path)[0])
    workspace = load(settings)
    on_load = announce_losses(workspace)
    with Progress() as progress:
        patch = read_patch(str(path), text, workspace.tree.source)
        finder = TargetFinder(workspace, progress.show)
        found = targets_of(patch, finder)
    workspace = extended(workspace, found.targets)
    model, base = workspace.model, workspace.configuration
    with solving(), Deadline(timeout) as deadline:
        covered = cover(base, [Goal(target.name, None) for target in found.targets], deadline)
    answers = [with_modules(each, finder.index) if each.fixes else each for each in covered.configurations]
    covered = covered._replace(configurations=answers)
    results = [answer.result(base) for answer in answers]
    doubts = [
        doubt
        for answer, result in zip(answers, results, strict=True)
        for target in found.targets
        if Goal(target.name, None) in answer.goals
        for doubt in target.doubts(result)
    ]
    statuses = {answer.status for answer in (*answers, *covered.uncovered)}
    status: Status = "fixable" if "fixable" in statuses else "satisfied"
    if "impossible" in statuses or found.refused:
        status = "impossible"
    elif "undecided" in statuses or doubts or found.stale:
        status = "undecided"
    if saving.is_wanted and chosen > max(len(answers), 1):
        raise ConfiguratorError(f"not applied: there is no configuration {chosen}, only {len(answers)}")
    will_save = saving.is_wanted and bool(answers) and answers[chosen - 1].is_reachable
    on_save = lost_on_save(base, results[chosen - 1]) if will_save else []

    if as_json:
        fixes = [fix_json(fix) for answer in answers for fix in answer.fixes]
        own = {"status": status, "fixes": fixes, "lost_on_save": changes_json(on_save)}
        show_json(own | cover_json(found, covered) | doubts_json(doubts) | load_json(on_load))
    else:
        parts = cover_text(model, found, covered, in_full=verbose)
        show(*parts, *doubts_text(list(dict.fromkeys(doubts))), *save_notice(model, on_save), to=stream)
    if will_save:
        answer = answers[chosen - 1]
        fix = answer.best
        refuse_placeholders(fix)
        notes = notes_for(model, fix.edits if fix else (), answer.goals, {})
        if not saving.save(workspace, results[chosen - 1], notes):
            return NO
        if len(answers) > 1:
            warn(
                f"That is configuration {chosen} of {len(answers)}, and compiles only its share of the patch."
            )
            return NO
    return STATUSES[status]
