"""A trace as a table with a row for each rule, and as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from rich.cells import cell_len
from rich.console import Group, RenderableType
from rich.style import Style
from rich.table import Table
from rich.text import Text

from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.phrases import format_value, option_title
from configurator.reasoning.explain.steps import Evidence, TraceStep
from configurator.reasoning.explain.trace import Trace
from configurator.render.details import HEADING
from configurator.render.rows import VALUE_STYLES, one_line
from configurator.render.styles import BAD, CAUTION, GOOD, MENU, NAME, PLACE, Line, sentence
from configurator.render.wording import word_trace

DECIDES = Text("›", HEADING)

_RULE_WIDTH = len("user value")
_MOST_EVIDENCE = 8
_HOLDS = {"n": Text("✗", BAD), "m": Text("m", CAUTION), "y": Text("✓", GOOD)}


def value_text(value: str) -> Text:
    return Text(one_line(value), VALUE_STYLES.get(value, Style() if value == "n" else MENU) + NAME)


def trace_heading(model: Model, trace: Trace) -> str:
    return f"How {option_title(model.options[trace.option])} gets its value"


def trace_text(model: Model, trace: Trace, *, evidence: bool = True) -> Group:
    """The rule that decides is marked, and so are the lines that do."""
    values = [given_text(model, trace, step) for step in trace.steps]
    width = max(value.cell_len for value in values)
    rows: list[RenderableType] = []
    for step, value in zip(trace.steps, values, strict=True):
        value.pad_right(width - value.cell_len)
        lead = Text.assemble(_label(step), "  ", value, "  ")
        rows.append(
            _hanging(
                lead,
                sentence(
                    model,
                    one_line(word_trace(trace.configuration, step.remarks)),
                    PLACE if _is_idle(step) else "",
                ),
            )
        )
        if evidence:
            rows += evidence_lines(trace.configuration, step.evidence, min(lead.cell_len, _RULE_WIDTH + 7))
    return Group(*rows)


def _is_idle(step: TraceStep) -> bool:
    return step.gives is None and not step.decides


def _label(step: TraceStep) -> Text:
    style = HEADING if step.decides else NAME if step.rule == "result" else ""
    return Text.assemble(DECIDES if step.decides else " ", " ", (step.rule.ljust(_RULE_WIDTH), style))


def given_text(model: Model, trace: Trace, step: TraceStep) -> Text:
    if step.gives is None:
        return Text("·", PLACE)
    value = value_text(
        step.gives if step.rule == "visibility" else format_value(model, trace.option, step.gives)
    )
    value.truncate(32, overflow="ellipsis")
    return value


def _hanging(lead: Text, text: Text) -> Table:
    row = Table.grid()
    row.add_column(width=cell_len(lead.plain), no_wrap=True)
    row.add_column(overflow="fold")
    row.add_row(lead, text)
    return row


def evidence_lines(configuration: Configuration, evidence: Sequence[Evidence], indent: int) -> Iterator[Line]:
    """Of very many lines, those that decide are the last to be left out."""
    kept = sorted(evidence, key=lambda each: not each.decides)[:_MOST_EVIDENCE]
    for each in (each for each in evidence if each in kept):
        text = sentence(
            configuration.model,
            one_line(word_trace(configuration, [each.line])),
            "" if each.decides else PLACE,
        )
        yield Line(
            Text.assemble(DECIDES if each.decides else " ", " ", _HOLDS[each.holds], " ", text),
            Text(one_line(str(each.at)), PLACE),
            " " * (indent - 2),
            " " * (indent + 2),
        )
    if len(evidence) > len(kept):
        yield Line(Text(f"and {len(evidence) - len(kept):,} more", PLACE), lead=" " * (indent + 2))


def trace_json(trace: Trace) -> list[dict[str, Any]]:
    return [
        {
            "rule": step.rule,
            "gives": step.gives,
            "so_far": step.so_far,
            "decides": step.decides,
            "text": word_trace(trace.configuration, step.remarks),
            "lines": [
                {
                    "file": each.at.file,
                    "line": each.at.line,
                    "text": word_trace(trace.configuration, [each.line]),
                    "holds": each.holds,
                    "decides": each.decides,
                }
                for each in step.evidence
            ],
        }
        for step in trace.steps
    ]
