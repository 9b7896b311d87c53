"""The report on an upgrade. It fits one screen, unless all is asked for."""

from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import Group, RenderableType
from rich.text import Text

from configurator.language.text import displayable
from configurator.model.editing import Change
from configurator.model.model import Model
from configurator.model.phrases import count, format_assignment, join_names, with_prompt
from configurator.reasoning.compare.changes import kind_of
from configurator.reasoning.compare.upgrade import Upgrade
from configurator.reasoning.fix.merging import JointFix, Merge
from configurator.render.explanations import reasons_json
from configurator.render.fixes import changes_json, fix_summary, fix_text
from configurator.render.losses import by_absent_part, groups_text, mismatch_phrase
from configurator.render.styles import BAD, CAUTION, GOOD, NAME, PLACE, Line, sentence

_MOST_GROUPS = 6
_MOST_NAMES = 6


def _lost_and_lowered(upgrade: Upgrade) -> tuple[list[Change], list[Change]]:
    lowered = [each for each in upgrade.lost if kind_of(upgrade.report.configuration, each) == "lowered"]
    return [each for each in upgrade.lost if each not in lowered], lowered


def upgrade_tally(upgrade: Upgrade) -> str:
    lost, lowered = _lost_and_lowered(upgrade)
    absent, gone = by_absent_part(upgrade.report.configuration.model, upgrade.removed)
    tally: dict[str, Sequence[object]] = {
        "lost": lost,
        "lowered": lowered,
        "renamed": upgrade.renames,
        "not here": [change for group in absent for change in group.changes],
        "removed": gone,
        "new": upgrade.new or (),
    }
    return ", ".join(f"{len(items):,} {word}" for word, items in tally.items() if items) or "nothing is lost"


def upgrade_text(upgrade: Upgrade, *, in_full: bool = False) -> Iterator[RenderableType]:
    report, model = upgrade.report, upgrade.report.configuration.model
    lost, lowered = _lost_and_lowered(upgrade)
    yield Text(displayable(f"{report.file.name} in this tree: {upgrade_tally(upgrade)}."), NAME)
    yield from (Line(Text(displayable(mismatch_phrase(each)))) for each in report.mismatches)

    sections = (
        ("Lost", lost, _MOST_GROUPS),
        ("Lowered from y to m", lowered, 1),
        ("Turned on or raised, against the file", upgrade.forced, 1),
    )
    for title, changes, most in sections:
        if changes:
            yield Text(f"\n{title}: {len(changes):,}", BAD if changes is lost else CAUTION)
            yield from groups_text(model, report.grouped(changes), None if in_full else most)
    yield from _renames(upgrade, in_full)
    absent, gone = by_absent_part(model, upgrade.removed)
    if absent:
        yield Text(f"\nNot here as things stand: {len(upgrade.removed) - len(gone):,}", BAD)
        yield from groups_text(model, absent, None if in_full else _MOST_GROUPS)
    if gone:
        doubt = "" if upgrade.knows_old_tree else " (some may be helpers; --from OLD_TREE tells)"
        yield Text(f"\nRemoved from the tree: {len(gone):,}{doubt}", CAUTION)
        yield _names(model, gone, in_full)
    if upgrade.new and in_full:
        yield Text(f"\nNew, and at their defaults: {len(upgrade.new):,}", GOOD)
        yield from (
            Line(sentence(model, with_prompt(model, name, format_assignment(model, name, value))), lead="  ")
            for name, value in upgrade.new
        )


def _renames(upgrade: Upgrade, in_full: bool) -> Iterator[RenderableType]:
    after, model = upgrade.report.configuration, upgrade.report.configuration.model
    # Those whose value would otherwise differ matter most.
    renames = sorted(upgrade.renames, key=lambda each: after.value(each.new) == each.value)
    titles = {
        True: "Renamed: {} (--fix carries their values over)",
        False: "Probably renamed: {} (not carried over unless --from OLD_TREE confirms it)",
    }
    for is_sure, title in titles.items():
        if pairs := [f"{each.old}={each.value} -> {each.new}" for each in renames if each.is_sure == is_sure]:
            yield Text("\n" + title.format(len(pairs)), CAUTION)
            yield _names(model, pairs, in_full, 3)


def _names(model: Model, names: Sequence[str], in_full: bool, most: int = _MOST_NAMES) -> RenderableType:
    lines = names if in_full else [join_names(names, most)]
    return Group(*(Line(sentence(model, line), lead="  ") for line in lines))


def restoration_text(merged: Merge, joint: JointFix, *, in_full: bool = False) -> Iterator[RenderableType]:
    model = merged.configuration.model
    yield Text()
    if joint.answer.status == "undecided":
        yield Text("Undecided: the time ran out before a fix was found.")
        return
    if fix := joint.fix:
        mended = len(merged.missed) - len(joint.left_out)
        yield Text(
            f"One fix restores {count(mended, 'value')}: {fix_summary(fix)}",
            NAME,
        )
        yield fix_text(model, fix, in_full=in_full, briefly=not in_full)
    elif not joint.left_out:
        yield Text("No further edit is needed.")
    if joint.left_out:
        names = join_names(
            [goal.option for goal in joint.left_out], len(joint.left_out) if in_full else _MOST_NAMES
        )
        yield Line(sentence(model, f"Cannot be restored here: {names}."), hang="  ")


def next_steps(upgrade: Upgrade, *, fixed: bool, in_full: bool) -> Iterator[RenderableType]:
    can_fix = not fixed and (upgrade.lost or any(each.is_sure for each in upgrade.renames))
    is_cut = not in_full and (upgrade.lost or upgrade.removed or upgrade.new)
    if hints := ["--fix restores what can be had."] * bool(can_fix) + ["--verbose lists everything."] * bool(
        is_cut
    ):
        yield Text("\n" + " ".join(hints), PLACE)


def upgrade_json(upgrade: Upgrade) -> dict[str, Any]:
    groups = upgrade.report.grouped(upgrade.lost)
    return {
        "lost": changes_json(upgrade.lost),
        "causes": [
            reasons_json([cause])[0] | {"lost": [each.option for each in changes]}
            for cause, changes in groups
        ],
        "forced": changes_json(upgrade.forced),
        "renamed": [
            {
                "option": each.old,
                "now": each.new,
                "value": each.value,
                "sure": each.is_sure,
                "by": each.grounds,
            }
            for each in upgrade.renames
        ],
        "removed": [{"option": each.option} for each in upgrade.removed],
        "new": [{"option": name, "to": value} for name, value in upgrade.new or ()],
    }
