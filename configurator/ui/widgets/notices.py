"""The notices from loading: in the header, in two lines, and in full."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rich.console import RenderableType
from rich.text import Text

from configurator.model.phrases import count, join_names
from configurator.reasoning.compare.on_load import LoadReport
from configurator.reasoning.compare.upgrade import Upgrade, upgrade
from configurator.render.details import HEADING
from configurator.render.losses import load_notice, mismatch_phrase, missing_files_text
from configurator.render.rows import one_line
from configurator.render.styles import CAUTION, NAME, PLACE, Line
from configurator.render.upgrades import upgrade_tally, upgrade_text
from configurator.render.wording import word_reason
from configurator.session.new_options import Replacement, find_replacements
from configurator.ui.widgets.bars import counted


class LoadNotice(NamedTuple):
    """All that is said of a file, worked out beforehand so that showing it takes no time."""

    summary: tuple[Text, Text]
    text: list[RenderableType]
    replacements: Mapping[str, Replacement]
    lost: list[str]  # what a person could have chosen
    release: str = ""  # the file's, if it is not the tree's


def notice_of(report: LoadReport) -> LoadNotice | None:
    """Slow on a kernel, so it is for a thread. None if there is nothing to say."""
    release = next((each.there for each in report.mismatches if each.kind == "release"), "")
    if not (release or report.is_notable):
        return None
    found = upgrade(report)
    replacements = find_replacements(found)
    lost = [each.option for each in (*found.lost, *found.removed)]
    if release:
        first = Text(one_line(f"This file is from {release}: {upgrade_tally(found)}."), CAUTION + NAME)
        return LoadNotice((first, _next_step(found)), list(_report(found)), replacements, lost, release)
    return LoadNotice(_losses(report), load_notice(report, in_full=True), replacements, lost)


def _next_step(found: Upgrade) -> Text:
    """A wrong architecture or compiler is to be put right before anything is answered."""
    if wrong := [each for each in found.report.mismatches if each.kind == "architecture" or each.remedy]:
        return Text(one_line(mismatch_phrase(wrong[0])))
    return Text.assemble(("L", HEADING), " goes through the new options.") if found.new else Text()


def _report(found: Upgrade) -> Iterator[RenderableType]:
    report = found.report
    yield from upgrade_text(found)
    yield from missing_files_text(
        report.workspace.model, report.workspace.missing_files(report.configuration)
    )
    command = one_line(f"configurator upgrade {shlex.quote(report.file.name)}")
    yield Text(f"\nIn a shell: {command}", PLACE)
    yield Text("There, --fix restores what can be had, and --verbose lists everything.", PLACE)


def _losses(report: LoadReport) -> tuple[Text, Text]:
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


@dataclass
class Notices:
    warnings: list[str]
    loading: LoadNotice | None = None
    is_pending: bool = False  # a thread is still comparing the file with the tree

    def __len__(self) -> int:
        return len(self.warnings) + (self.loading is not None)

    def badge(self, briefly: bool) -> str:
        """The status lines give way to the next step's, so the header goes on naming another release."""
        if self.loading and self.loading.release:
            return f"! {'from' if briefly else 'upgrading from'} {self.loading.release}"
        return counted("!", len(self), "notice", briefly)

    def summary(self) -> tuple[Text, Text]:
        if self.loading:
            return self.loading.summary
        more = f"and {count(len(self.warnings) - 1, 'more warning')}" if len(self.warnings) > 1 else ""
        return Text(one_line(self.warnings[-1]), CAUTION), Text(more, PLACE)

    def text(self) -> Iterator[RenderableType]:
        if self.is_pending:
            yield Text("Comparing the file with this tree…", PLACE)
        elif self.loading:
            yield from self.loading.text
        elif not self.warnings:
            yield Text("Loading gave no warnings.")
        if self.warnings:
            yield from [Text()] * bool(self.loading)
            yield Text("Warnings", HEADING)
            yield from (Line(Text(one_line(warning)), lead="  ", hang="    ") for warning in self.warnings)
