"""The account of a merge."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rich.console import Group, RenderableType
from rich.text import Text

from configurator.language.diagnostics import Location
from configurator.language.text import displayable
from configurator.model.phrases import count, format_value, join_names
from configurator.reasoning.explain.explanation import Explanation
from configurator.reasoning.fix.merging import JointFix, Merge
from configurator.render import fixes
from configurator.render.explanations import explanation_json, reasons_text
from configurator.render.styles import PLACE, Line, sentence


class UnknownRequest(NamedTuple):
    option: str
    value: str
    at: Location
    near: list[str]


class InvalidRequest(NamedTuple):
    option: str
    value: str
    at: Location


class MergeReport(NamedTuple):
    merge: Merge
    explanations: list[Explanation]  # one for each missed request
    unknown: list[UnknownRequest]
    invalid: list[InvalidRequest]
    joint: JointFix | None


def merge_text(report: MergeReport) -> Group:
    merge, model = report.merge, report.merge.configuration.model
    asked = len(merge.requests) + len(report.unknown) + len(report.invalid)
    landed = len(merge.requests) - len(merge.missed)
    parts: list[RenderableType] = [Text(f"{landed:,} of {count(asked, 'requested value')} landed.")]
    for goal, explanation in zip(merge.missed, report.explanations, strict=True):
        now = format_value(model, goal.option, explanation.value)
        has_value = model.options[goal.option].is_logical or merge.configuration.state(goal.option).written
        headline = f"{goal.describe(model)} did not land: it {f'is {now}' if has_value else 'has no value'}."
        parts += [Text(), sentence(model, headline), reasons_text(model, explanation.reasons)]
    for name, value, at in report.invalid:
        text = f"{name}={value} did not land: {name} is of type {model.types[name]}."
        parts += [Text(), Line(sentence(model, text), Text(displayable(str(at)), PLACE))]
    if report.unknown:
        parts += [
            Text(),
            Text(f"This tree has no such {'option' if len(report.unknown) == 1 else 'options'}:"),
        ]
    for request in report.unknown:
        text = request.option + (f" (nearest: {', '.join(request.near)})" if request.near else "")
        parts.append(Line(sentence(model, text), Text(displayable(str(request.at)), PLACE), "  ", "    "))
    if report.joint:
        parts += _joint_text(report.merge, report.joint)
    elif merge.missed:
        parts += [Text(), Text("--fix finds the edits that make them land.", PLACE)]
    return Group(*parts)


def _joint_text(merge: Merge, joint: JointFix) -> Iterator[RenderableType]:
    model = merge.configuration.model
    if impossible := [goal.describe(model) for goal, others in joint.left_out.items() if not others]:
        yield Text()
        text = f"No configuration has {join_names(impossible, len(impossible), 'or')}."
        yield sentence(model, f"{text} `configurator why` gives the reason.")
    for goal, others in joint.left_out.items():
        if others:
            yield sentence(
                model, f"{goal.describe(model)} conflicts with {fixes.goals_phrase(model, others)}."
            )
    if joint.answer.status == "undecided":
        yield Text("\nUndecided: the time ran out before a fix was found.")
    for fix in joint.answer.fixes:
        mended = len(merge.missed) - len(joint.left_out)
        yield Text(f"\nOne fix lands {count(mended, 'more value')}: {fixes.fix_summary(fix)}")
        yield fixes.fix_text(model, fix)


def merge_json(report: MergeReport) -> dict[str, Any]:
    merge, joint = report.merge, report.joint
    result: dict[str, Any] = {
        "landed": len(merge.requests) - len(merge.missed),
        "missed": [
            explanation_json(merge.configuration.model, explanation) for explanation in report.explanations
        ],
        "invalid": [
            {"option": name, "to": value, "file": at.file, "line": at.line}
            for name, value, at in report.invalid
        ],
        "unknown": [
            {
                "option": each.option,
                "to": each.value,
                "file": each.at.file,
                "line": each.at.line,
                "near": each.near,
            }
            for each in report.unknown
        ],
    }
    if joint:
        left_out = [
            {"option": goal.option, "to": goal.value, "conflict": fixes.goals_json(others)}
            for goal, others in joint.left_out.items()
        ]
        result |= fixes.answer_json(joint.answer) | {"left_out": left_out}
    return result
