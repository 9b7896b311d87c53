"""The notices from loading, in two lines and in full."""

from collections.abc import Iterator
from dataclasses import dataclass

from rich.console import RenderableType
from rich.text import Text

from configurator.model.phrases import count, join_names
from configurator.reasoning.compare.on_load import LoadReport
from configurator.reasoning.compare.upgrade import upgrade
from configurator.render.details import HEADING
from configurator.render.losses import load_notice, mismatch_phrase, missing_files_text
from configurator.render.rows import one_line
from configurator.render.styles import CAUTION, PLACE, Line
from configurator.render.upgrades import upgrade_text
from configurator.render.wording import word_reason


@dataclass
class Notices:
    warnings: list[str]
    loading: LoadReport | None = None

    def note(self, report: LoadReport | None) -> None:
        self.loading = report if report and report.is_notable else None

    def __len__(self) -> int:
        return len(self.warnings) + (self.loading is not None)

    def summary(self) -> tuple[Text, Text]:
        if (report := self.loading) is None:
            more = f"and {count(len(self.warnings) - 1, 'more warning')}" if len(self.warnings) > 1 else ""
            return Text(one_line(self.warnings[-1]), CAUTION), Text(more, PLACE)
        names = [change.option for change in (*report.lost, *report.removed)]
        lost = (
            f"Loading lost {count(len(names), 'value')}: {join_names(names, 3)}"
            if names
            else "Loading lost nothing."
        )
        causes = [
            *map(mismatch_phrase, report.mismatches),
            *(word_reason(each.cause) for each in report.grouped(report.lost[:50])),
        ]
        return Text(one_line(lost), CAUTION), Text(one_line(causes[0] if causes else ""))

    def text(self) -> Iterator[RenderableType]:
        if (report := self.loading) and any(each.kind == "release" for each in report.mismatches):
            yield from upgrade_text(upgrade(report))
            yield from missing_files_text(
                report.workspace.model, report.workspace.missing_files(report.configuration)
            )
            yield Text(
                "\nL goes through the new options. `configurator upgrade --fix` restores what can be had.",
                PLACE,
            )
        elif report:
            yield from load_notice(report, in_full=True)
        if self.warnings:
            yield from [Text()] * bool(report)
            yield Text("Warnings", HEADING)
            yield from (Line(Text(one_line(warning)), lead="  ", hang="    ") for warning in self.warnings)
