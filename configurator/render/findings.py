"""What lint found."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import filterfalse, groupby
from typing import Any

from rich.console import Group, RenderableType
from rich.text import Text

from configurator.language import dialect
from configurator.language.text import displayable
from configurator.model.building import builder
from configurator.model.model import Model
from configurator.model.phrases import count, join_names
from configurator.reasoning.lint import baseline
from configurator.reasoning.lint.architectures import may_not_hold_elsewhere
from configurator.reasoning.lint.findings import CODE_KINDS, KINDS, Finding
from configurator.reasoning.lint.runs import LintReport
from configurator.render.explanations import reasons_json, reasons_text
from configurator.render.styles import CAUTION, PLACE, Line, sentence
from configurator.render.wording import word_finding


def report_text(report: LintReport, *, briefly: bool = False) -> Group:
    """`briefly` leaves out what may be the architecture's doing, and tells each undefined name once."""
    # The model only says which words to mark as options.
    model = report.model or builder.from_text("", dialect.default())
    is_local = report.architecture not in (None, "all")
    is_one_chip = model.project.is_for_one_chip
    briefly = briefly and (is_local or is_one_chip)

    def is_folded(finding: Finding) -> bool:
        return briefly and (
            KINDS[finding.defect.kind].universal if is_one_chip else may_not_hold_elsewhere(finding)
        )

    folded, shown = list(filter(is_folded, report.findings)), list(filterfalse(is_folded, report.findings))
    parts: list[RenderableType] = [Text(_summary(report))]
    for kind, alike in groupby(shown, lambda each: each.defect.kind):
        if kind in report.crowded:
            parts += [Text(), Text(f"Too many to list: {_counts(alike)}. See --kind {kind}, with --path.")]
        elif briefly and kind == "undefined":
            parts += [Text(), *_undefined_text(model, alike)]
        else:
            parts += (part for finding in alike for part in (Text(), *_finding_text(model, finding)))
    if folded:
        kinds = ",".join(dict.fromkeys(each.defect.kind for each in folded))
        others, ending = ("architectures", ", or --all-arches.") if is_local else ("chips and boards", ".")
        note = f"Not listed, as other {others} may differ: {_counts(folded)}. See --kind {kinds}"
        parts += [Text(), Text(note + ending)]
    elif is_local and any(KINDS[each.defect.kind].universal and not each.everywhere for each in shown):
        parts += [
            Text(),
            Text(f"What never happens on {report.architecture} may happen elsewhere: see --all-arches."),
        ]
    return Group(*parts)


def _undefined_text(model: Model, findings: Iterable[Finding]) -> Iterator[RenderableType]:
    by_name: dict[str, list[Finding]] = {}
    for finding in findings:
        by_name.setdefault(finding.defect.name, []).append(finding)
    for first, *others in by_name.values():
        yield _headline(model, first, f" (and {count(len(others), 'more line')})" if others else "")
        if hints := [each for each in first.statement.because if each.kind != "undefined: effect"]:
            yield reasons_text(model, hints)


def _headline(model: Model, finding: Finding, note: str) -> Line:
    headline = Text.assemble(
        f"{displayable(str(finding.defect.at))}: ",
        (f"{finding.defect.kind}: ", CAUTION),
        sentence(model, word_finding(finding.statement)),
        (note, PLACE),
    )
    return Line(headline, hang="    ")


def _finding_text(model: Model, finding: Finding) -> Iterator[RenderableType]:
    yield _headline(model, finding, _where(finding))
    if finding.statement.because:
        yield reasons_text(model, finding.statement.because)
    if witness := finding.witness:
        yield Text(
            "  Witness, as the whole configuration:" if witness.lines else "  Witness: an empty configuration"
        )
        yield from (Text(f"    {displayable(line)}") for line in witness.lines)


def _where(finding: Finding) -> str:
    if finding.everywhere:
        return " [everywhere]"
    depends_on_it = finding.witness or KINDS[finding.defect.kind].universal
    return f" [{join_names(finding.architectures)}]" if finding.architectures and depends_on_it else ""


def _summary(report: LintReport) -> str:
    findings, noun = report.findings, "new finding" if report.known else "finding"
    if not report.decided:
        so_far = f" after {count(len(findings), noun)}: {_counts(findings)}" if findings else ""
        is_long = report.kinds & CODE_KINDS
        advice = "dead code takes minutes, even for one file" if is_long else "or use --kind or --path"
        return f"Undecided: the time ran out{so_far}. Give more; {advice}."
    text = f"{count(len(findings), noun)}: {_counts(findings)}." if findings else f"No {noun}s."
    return text + (f" The baseline has {count(report.known, 'known one')}." if report.known else "")


def _counts(findings: Iterable[Finding]) -> str:
    counts = Counter(finding.defect.kind for finding in findings)
    return ", ".join(f"{number:,} {kind}" for kind, number in counts.items())


def report_json(report: LintReport) -> dict[str, Any]:
    return {
        **baseline.header(report.architecture, report.kinds, report.names_in_code),
        "status": "undecided" if not report.decided else "findings" if report.findings else "clean",
        "counts": Counter(finding.defect.kind for finding in report.findings),
        "known": report.known,
        "findings": [_finding_json(finding) for finding in report.findings],
    }


def _finding_json(finding: Finding) -> dict[str, Any]:
    defect = finding.defect
    edits = finding.witness.edits if finding.witness else []
    return {
        "kind": defect.kind,
        "option": defect.label,
        "subject": defect.subject,
        "file": defect.at.file,
        "line": defect.at.line,
        "message": word_finding(finding.statement),
        "architectures": finding.architectures,
        "everywhere": finding.everywhere,
        "reasons": reasons_json(finding.statement.because),
        "witness": [{"option": option, "to": value} for option, value in edits],
        "witness_config": "".join(f"{line}\n" for line in finding.witness.lines) if finding.witness else None,
    }
