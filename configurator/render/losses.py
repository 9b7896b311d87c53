"""Values that are lost, each group under its one cause: on loading, in an upgrade, in a merge."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from configurator.language.text import displayable
from configurator.model.editing import Change
from configurator.model.model import Model
from configurator.model.phrases import count, format_assignment, format_value, join_names, with_prompt
from configurator.reasoning.compare.misses import MissGroup
from configurator.reasoning.compare.on_load import LoadReport, OriginMismatch
from configurator.reasoning.explain.reasons import Reason
from configurator.render.explanations import reasons_json, reasons_text
from configurator.render.fixes import changes_json
from configurator.render.styles import CAUTION, PLACE, Line, sentence
from configurator.render.wording import word_reason
from configurator.workspace.config_files import STANDARD_INPUT
from configurator.workspace.tree import MissingFile

_MOST_NAMED = 3
_MOST_GROUPS_ON_LOADING = 4


def changes_phrase(model: Model, changes: Sequence[Change], most: int | None = _MOST_NAMED) -> str:
    def one(name: str, old: str, new: str) -> str:
        is_plain = new == "n" or (not new and model.type_of(name) != "string")
        values = " -> ".join(format_value(model, name, each) for each in (old, new))
        return with_prompt(model, name, None if is_plain else f"{name} {values}")

    return join_names([one(*change) for change in changes], most or len(changes))


def groups_text(
    model: Model, groups: Sequence[MissGroup], most: int | None, hint: str = ""
) -> Iterator[Line]:
    """With no `most`, every group and every option is shown."""
    for cause, changes in groups[:most]:
        headline = f"{count(len(changes), 'option')}: {word_reason(cause)}."
        yield Line(sentence(model, headline), Text(displayable(str(cause.at or "")), PLACE), "  ", "    ")
        yield Line(
            sentence(model, changes_phrase(model, changes, most and _MOST_NAMED), PLACE), lead="      "
        )
    if rest := [change for group in groups[most:] for change in group.changes] if most else []:
        names = join_names([change.option for change in rest], 5)
        yield Line(
            sentence(
                model, f"{len(rest):,} more, for {count(len(groups[most:]), 'other cause')}: {names}.{hint}"
            ),
            lead="  ",
            hang="    ",
        )


def mismatch_phrase(mismatch: OriginMismatch) -> str:
    kind, there, here, remedy = mismatch
    made = f"It was made {'with' if kind == 'compiler' else 'for'} another {kind}: {there}"
    return f"{made}; here it is {here}." + (f" To match it, set {remedy}." if remedy else "")


def load_notice(report: LoadReport, *, in_full: bool = False) -> list[RenderableType]:
    """Say what loading alone drops. Nothing if that is nothing that a person chose."""
    model, lost, removed = report.configuration.model, report.lost, report.removed
    if not report.is_notable:
        return []
    name = displayable(report.file.name)
    if report.is_fragment:
        return _fragment_notice(report, name, in_full)
    total = len(lost) + len(removed)
    headline = (
        f"Loading {name} here loses {count(total, 'value')}. Saving makes that final."
        if total
        else f"Loading {name} here loses nothing that can be set."
    )
    parts: list[RenderableType] = [Text(headline, CAUTION)]
    parts += (Line(Text(displayable(mismatch_phrase(each))), lead="  ") for each in report.mismatches)
    parts += groups_text(model, report.grouped(lost), None if in_full else _MOST_GROUPS_ON_LOADING)
    absent, gone = by_absent_part(model, removed)
    parts += groups_text(model, absent, None if in_full else _MOST_GROUPS_ON_LOADING)
    if gone:
        names = join_names(gone, len(gone) if in_full else 5)
        parts.append(
            Line(
                Text(displayable(f"{count(len(gone), 'name')} that this tree does not have: {names}.")),
                lead="  ",
                hang="    ",
            )
        )
    if total > _MOST_NAMED and not in_full and report.file.path != STANDARD_INPUT:
        parts.append(
            Text(f"  For all of them, and a fix: configurator upgrade {shlex.quote(name)} --verbose", PLACE)
        )
    return parts


def by_absent_part(model: Model, unknown: Sequence[Change]) -> tuple[list[MissGroup], list[str]]:
    """Tell the names that a part of the project would define, grouped by part, from those that are gone."""
    found: dict[str, list[Change]] = {}
    for change in unknown:
        found.setdefault(model.project.part_defining(change.option) or "", []).append(change)
    gone = [change.option for change in found.pop("", [])]
    groups = (MissGroup(Reason("undefined: needs", value=part), each) for part, each in found.items())
    return sorted(groups, key=lambda group: -len(group.changes)), gone


def _fragment_notice(report: LoadReport, name: str, in_full: bool) -> list[RenderableType]:
    """Its lines stay when it is saved, so nothing is lost; but they have no effect."""
    model, stoppers, lost = report.configuration.model, report.stoppers, report.lost
    missed = [f"{count(len(lost), 'line')} of {name} did not land."] * bool(lost)
    if not in_full:
        stops = [f"The build stops, for {count(len(stoppers), 'reason')}."] * bool(stoppers)
        return [Text(" ".join([*stops, *missed, "To see why: configurator check"]), CAUTION)]
    return [
        *stoppers_text(model, stoppers, in_full=True),
        *(Text(each, CAUTION) for each in missed),
        *groups_text(model, report.grouped(lost), None),
    ]


def stoppers_text(model: Model, stoppers: Sequence[Reason], *, in_full: bool = False) -> list[RenderableType]:
    shown = (
        stoppers if in_full else [replace(each, because=()) for each in stoppers[:_MOST_GROUPS_ON_LOADING]]
    )
    heading = Text(f"The build stops, for {count(len(stoppers), 'reason')}:", CAUTION)
    return [heading, reasons_text(model, shown)] if stoppers else []


def file_had_text(report: LoadReport | None, name: str) -> list[RenderableType]:
    """Say that the file has another value for an option than loading leaves it."""
    if report is None or all(each.option != name for each in (*report.lost, *report.internal)):
        return []
    model = report.configuration.model
    had = (
        format_assignment(model, name, report.written[name]) if name in report.written else "its former name"
    )
    text = " ".join(
        [f"{report.file.name} has {had}, which does not hold here.", *map(mismatch_phrase, report.mismatches)]
    )
    return [Line(sentence(model, text, CAUTION)), Text()]


def save_notice(model: Model, changes: Sequence[Change]) -> list[RenderableType]:
    return (
        [Line(sentence(model, f"Saving also changes {changes_phrase(model, changes)}.", CAUTION))]
        if changes
        else []
    )


def left_behind_sentence(model: Model, held: Sequence[Change], most: int | None = 6) -> str:
    def one(name: str, old: str, new: str) -> str:
        return f"{format_assignment(model, name, old)} (default: {format_value(model, name, new) or 'empty'})"

    listed = join_names([one(*change) for change in held], most or len(held))
    return f"{count(len(held), 'value')} stayed as before, though the defaults are now otherwise: {listed}."


def left_behind_text(
    model: Model, held: Sequence[Change], *, is_saved: bool, in_full: bool
) -> list[RenderableType]:
    if not held:
        return []
    how = "put the .old file back, and run this again with" if is_saved else "add"
    text = left_behind_sentence(model, held, None if in_full else 6)
    return [Text(), Line(sentence(model, f"{text} For the new defaults, {how} --new-defaults.", CAUTION))]


def load_json(report: LoadReport | None) -> dict[str, Any]:
    if report is None:
        return {"lost_on_load": [], "internal_on_load": []}
    removed = set(report.removed)
    others = (Change(name, value, "n") for name, value in report.unknown.items() if value != "n")
    return {
        "lost_on_load": changes_json([*report.lost, *report.removed]),
        "internal_on_load": changes_json(
            [*report.internal, *(each for each in others if each not in removed)]
        ),
    } | ({"stops_build": reasons_json(report.stoppers)} if report.stoppers else {})


def missing_files_text(model: Model, files: Sequence[MissingFile]) -> Iterator[Line]:
    for option, path, remedy in files:
        command = shlex.join(["configurator", "fix", f"{option}={remedy}", "--apply"])
        text = f"The build will fail: {option} names {path}, which is missing. Supply it, or run: {command}"
        yield Line(sentence(model, text, CAUTION), hang="  ")


def missing_files_json(files: Sequence[MissingFile]) -> dict[str, Any]:
    return {
        "missing_files": [
            {"option": option, "file": path, "remedy": remedy} for option, path, remedy in files
        ]
    }
