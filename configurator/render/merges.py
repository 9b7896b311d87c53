"""The account of a merge or a check: which of the values asked for are there, and why the others are not."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from rich.console import RenderableType
from rich.text import Text

from configurator.language.diagnostics import Location
from configurator.language.text import displayable
from configurator.model.editing import Change
from configurator.model.model import Model
from configurator.model.near_names import NearNames
from configurator.model.phrases import count, format_value, join_names
from configurator.reasoning.compare.changes import Comparison
from configurator.reasoning.compare.misses import group_misses
from configurator.reasoning.explain.explanation import Explanation, explain
from configurator.reasoning.fix.checking import PlainMiss
from configurator.reasoning.fix.merging import JointFix, Merge
from configurator.reasoning.goals import Goal
from configurator.render import fixes
from configurator.render.explanations import explanation_json, reasons_json, reasons_text
from configurator.render.losses import groups_text
from configurator.render.styles import BAD, PLACE, Line, sentence
from configurator.workspace.fragments import UnclearLine
from configurator.workspace.requests import Refused, Requests
from configurator.workspace.workspace import Workspace

# With more misses than this, they are grouped by cause.
_MOST_EXPLAINED = 5
_MOST_GROUPS = 8
_MOST_LINES = 8


class MergeReport(NamedTuple):
    workspace: Workspace
    merge: Merge
    requests: Requests
    joint: JointFix | None

    @property
    def asked(self) -> int:
        return len(self.requests.values) + self.requests.failed

    @property
    def landed(self) -> int:
        return len(self.requests.values) - len(self.merge.missed)


def merge_text(
    report: MergeReport, followed: Comparison, *, in_full: bool = False
) -> Iterator[RenderableType]:
    yield Text(f"{report.landed:,} of {count(report.asked, 'requested value')} landed.")
    # With no file to start from, there were only defaults to lose.
    model, lost = report.workspace.model, followed.losses if followed.before.user else []
    yield from (
        Line(sentence(model, text, BAD), lead="  ", hang="    ")
        for text in fixes.loss_sentences(followed, lost, None if in_full else 4)
    )
    yield from _account_text(report, "did not land", in_full)
    if report.merge.missed and not report.joint:
        yield Text("\n--fix finds the edits that make them land.", PLACE)


def check_text(report: MergeReport, *, in_full: bool = False) -> Iterator[RenderableType]:
    options = report.workspace.model.options
    is_unsure = any(options[name].is_unsure for name in report.requests.values)
    phrase = _met_phrase(report.landed, report.asked)
    yield Text(f"As far as options decide, {phrase}" if is_unsure else phrase)
    yield from _account_text(report, "is not met", in_full)


def plain_check_text(
    name: str, asked: int, misses: Sequence[PlainMiss], unclear: Sequence[UnclearLine]
) -> Iterator[Text]:
    yield Text(displayable(f"{name}: {_met_phrase(asked - len(misses), asked + len(unclear))}"))
    for option, wanted, value in misses:
        yield Text(
            displayable(
                f"  {option} is {value or 'empty'}, "
                f"and must be {'m or y' if wanted == 'm' else wanted or 'empty'}"
            )
        )
    yield from (
        Text(displayable(f"  {at}: not understood ({form}): {line[:80]}")) for line, form, at in unclear
    )
    if misses:
        yield Text("The causes and a fix need the source tree: name it with -C.", PLACE)


def _met_phrase(met: int, asked: int) -> str:
    return f"{met:,} of {count(asked, 'requirement')} {'is' if 1 in (met, asked) else 'are'} met."


def _account_text(report: MergeReport, fails: str, in_full: bool) -> Iterator[RenderableType]:
    merge, requests, model = report.merge, report.requests, report.workspace.model
    yield from (
        _grouped(report) if len(merge.missed) > _MOST_EXPLAINED and not in_full else _explained(report, fails)
    )
    invalid = [
        (f"{name}={value} {fails}: {name} is of type {model.types[name]}.", at)
        for name, value, at in requests.invalid.values()
    ]
    yield from _listed(model, "Values that the option cannot have:", invalid, in_full)
    unclear = [(f"{line[:80]} ({form})", at) for line, form, at in requests.unclear]
    yield from _listed(
        model, f"Not understood; write {model.project.prefix}NAME=VALUE, one to a line:", unclear, in_full
    )
    titles = (
        f"This tree has no such option{'s' * (len(requests.unknown_on) > 1)}:",
        "These turn nothing off, for this tree has no such option. What they meant may still be on:",
    )
    for title, unknown in zip(titles, (requests.unknown_on, requests.unknown_off), strict=True):
        similar = NearNames(model, len(unknown) if in_full else _MOST_LINES)
        nears = [
            similar.of(each.option) if in_full or place < _MOST_LINES else []
            for place, each in enumerate(unknown)
        ]
        lines = [
            (each.option + _hint(model, each.option, near), each.at)
            for each, near in zip(unknown, nears, strict=True)
        ]
        yield from _listed(model, title, lines, in_full)
    if report.joint:
        yield from _joint_text(merge, report.joint, in_full)


def _explained(report: MergeReport, fails: str) -> Iterator[RenderableType]:
    model = report.workspace.model
    for goal in report.merge.missed:
        explanation = _explanation(report.merge, goal)
        now = (
            f"is {format_value(model, goal.option, explanation.value)}"
            if explanation.has_value
            else "has no value"
        )
        if model.options[goal.option].is_target:
            now = "is built" if explanation.value == "y" else "is not built"
        former = report.requests.former_names.get(goal.option)
        asked = goal.describe(model) + (f", asked for by its former name {former}," if former else "")
        yield from (
            Text(),
            sentence(model, f"{asked} {fails}: it {now}."),
            reasons_text(model, explanation.reasons),
        )


def _explanation(merge: Merge, goal: Goal) -> Explanation:
    return explain(merge.configuration, goal.option, goal.value)


def _grouped(report: MergeReport) -> Iterator[RenderableType]:
    after = report.merge.configuration
    asked = {name: value or "m" for name, value in report.merge.requests if value != ""}
    misses = [Change(name, asked.get(name, ""), after.value(name)) for name, _ in report.merge.missed]
    yield Text()
    yield from groups_text(after.model, group_misses(report.workspace, after, asked, misses), _MOST_GROUPS)
    yield Text("  --verbose explains each one.", PLACE)


def _listed(
    model: Model, title: str, lines: Sequence[tuple[str, Location]], in_full: bool
) -> Iterator[RenderableType]:
    shown = lines if in_full else lines[:_MOST_LINES]
    if lines:
        yield Text(f"\n{title}")
    yield from (
        Line(sentence(model, text), Text(displayable(str(at)), PLACE), "  ", "    ") for text, at in shown
    )
    if len(lines) > len(shown):
        yield Text(f"  and {len(lines) - len(shown):,} more; --verbose lists them", PLACE)


def _hint(model: Model, name: str, near: Sequence[str]) -> str:
    if part := model.project.part_defining(name):
        return f" needs {part}"
    return f" (nearest: {', '.join(near)})" if near else ""


def _joint_text(merge: Merge, joint: JointFix, in_full: bool) -> Iterator[RenderableType]:
    model = merge.configuration.model
    by_part: dict[str, list[Goal]] = {}
    left_out = []
    for goal, why in joint.left_out.items():
        if why.impossibility and (part := fixes.part_needed(why.impossibility)):
            by_part.setdefault(part, []).append(goal)
        else:
            left_out.append((goal, why))
    explained = takewhile(lambda each: each[1].conflict or each[1].impossibility or not by_part, left_out)
    shown = left_out if in_full else list(explained)[:_MOST_EXPLAINED]
    yield from [Text()] * bool(joint.left_out)
    yield from (sentence(model, fixes.part_verdict(model, goals, part)) for part, goals in by_part.items())
    for goal, (others, over, impossibility) in shown:
        if others:
            text = f"{goal.describe(model)} conflicts with {fixes.goals_phrase(model, others)}" + (
                f", over {over}." if over and over not in dict([goal, *others]) else "."
            )
        else:
            text = (
                fixes.verdict(model, impossibility)
                if impossibility
                else f"No configuration has {goal.describe(model)}."
            )
        yield sentence(model, text)
    if rest := [goal.describe(model) for goal, _ in left_out[len(shown) :]]:
        yield sentence(model, f"Nor can {join_names(rest, 5, 'or')} be had.")
    if joint.answer.impossibility:
        yield from (Text(), fixes.impossible_text(model, joint.answer))
    if joint.answer.status == "undecided":
        yield Text("\nUndecided: the time ran out before a fix was found.")
    if fix := joint.fix:
        mended = len(merge.missed) - len(left_out)
        yield Text(f"\nOne fix lands {count(mended, 'more value')}: {fixes.fix_summary(fix)}")
        yield fixes.fix_text(model, fix, in_full=in_full)


def merge_json(report: MergeReport) -> dict[str, Any]:
    model, requests = report.workspace.model, report.requests

    def line(refused: Refused) -> dict[str, Any]:
        return {
            "option": refused.option,
            "to": refused.value,
            "file": refused.at.file,
            "line": refused.at.line,
        }

    missed = (explanation_json(model, _explanation(report.merge, goal)) for goal in report.merge.missed)
    near = NearNames(model, len(requests.unknown_on))
    result = {
        "landed": report.landed,
        "missed": [each | {"former_name": requests.former_names.get(each["option"])} for each in missed],
        "invalid": [line(each) for each in requests.invalid.values()],
        "unknown": [line(each) | {"near": near.of(each.option)} for each in requests.unknown_on],
        "unknown_off": [line(each) for each in requests.unknown_off],
        "unclear": unclear_json(requests.unclear),
    }
    return result | (joint_json(report.joint) if report.joint else {})


def check_json(report: MergeReport) -> dict[str, Any]:
    """A name that does not exist is missed too, with no reasons."""
    merged = merge_json(report)
    refused = [
        {**each, "wanted": each["to"], "reasons": []} for each in (*merged["unknown"], *merged["invalid"])
    ]
    return {
        "status": "met" if report.landed == report.asked else "unmet",
        "missed": [*merged["missed"], *refused],
        "unclear": merged["unclear"],
        "unknown_off": merged["unknown_off"],
        "fix": joint_json(report.joint) if report.joint else None,
    }


def unclear_json(lines: Sequence[UnclearLine]) -> list[dict[str, Any]]:
    return [{"text": text, "form": form, "file": at.file, "line": at.line} for text, form, at in lines]


def joint_json(joint: JointFix) -> dict[str, Any]:
    left_out = [
        {"option": goal.option, "to": goal.value, "conflict": fixes.goals_json(others), "over": over}
        | ({"cause": why.cause, "reasons": reasons_json(why.reasons)} if why else {})
        for goal, (others, over, why) in joint.left_out.items()
    ]
    return fixes.answer_json(joint.answer) | {"left_out": left_out}
