"""What lint found."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from rich.console import Group, RenderableType
from rich.text import Text

from configurator.language import dialect
from configurator.language.text import displayable
from configurator.model.building import builder
from configurator.model.model import Model
from configurator.model.phrases import count, join_names
from configurator.reasoning.lint import baseline
from configurator.reasoning.lint.findings import KINDS, Finding
from configurator.reasoning.lint.runs import LintReport
from configurator.render.explanations import reasons_json, reasons_text
from configurator.render.styles import CAUTION, PLACE, Line, sentence
from configurator.render.wording import word_finding


def report_text(report: LintReport) -> Group:
    # The model only says which words to mark as options.
    model = report.model or builder.from_text("", dialect.default())
    parts = [part for finding in report.findings for part in (*_finding_text(model, finding), Text())]
    return Group(*parts, *(Text(line) for line in _summary(report)))


def _finding_text(model: Model, finding: Finding) -> Iterator[RenderableType]:
    defect = finding.defect
    headline = Text.assemble(
        f"{displayable(str(defect.at))}: ",
        (f"{defect.kind}: ", CAUTION),
        sentence(model, word_finding(finding.statement)),
        (_where(finding), PLACE),
    )
    yield Line(headline, hang="    ")
    if finding.statement.because:
        yield reasons_text(model, finding.statement.because)
    if witness := finding.witness:
        yield Text("  Witness, as the whole .config:" if witness.lines else "  Witness: an empty .config")
        yield from (Text(f"    {displayable(line)}") for line in witness.lines)


def _where(finding: Finding) -> str:
    if finding.everywhere:
        return " [everywhere]"
    depends_on_it = finding.witness or KINDS[finding.defect.kind].universal
    return f" [{join_names(finding.architectures)}]" if finding.architectures and depends_on_it else ""


def _summary(report: LintReport) -> Iterator[str]:
    if not report.decided:
        yield "Undecided: the time ran out. Give more, or narrow the search with --kind or --path."
        return
    counts = Counter(finding.defect.kind for finding in report.findings)
    noun = "new finding" if report.known else "finding"
    kinds = ", ".join(f"{number:,} {kind}" for kind, number in counts.items())
    text = f"{count(len(report.findings), noun)}: {kinds}." if counts else f"No {noun}s."
    yield text + (f" The baseline has {count(report.known, 'known one')}." if report.known else "")
    if report.architecture not in (None, "all") and any(KINDS[kind].universal for kind in counts):
        yield f"What never happens on {report.architecture} may happen elsewhere: see --all-arches."


def report_json(report: LintReport) -> dict[str, Any]:
    return {
        **baseline.header(report.architecture, report.kinds),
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
