"""What a run of differential tests came to, as text and as JSON."""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from configurator.difftest.campaign import JobResult
from configurator.difftest.model_check import Disagreement
from configurator.language.text import displayable
from configurator.model.phrases import count


class DifftestReport:
    def __init__(self, dialect: str, misread: Mapping[str, bool] | None = None) -> None:
        """`misread` has the switches in which conf differs from its tree's sources, if those were read."""
        self.dialect = dialect
        self.misread = misread
        self.models = self.compared = self.whole_tables = self.rows = self.runs = 0
        self.disagreements: list[Disagreement] = []
        self.not_compared: list[dict[str, str]] = []
        self.excused: Counter[str] = Counter()

    def add(self, verdict: JobResult) -> None:
        self.models += 1
        if skipped := verdict.not_comparable:
            self.not_compared.append(
                {"model": verdict.name, "reason": skipped.reason, "detail": skipped.detail}
            )
            return
        self.compared += 1
        self.whole_tables += verdict.whole_table
        self.rows += verdict.rows
        self.runs += verdict.runs
        self.excused.update(dict(verdict.excused))
        if verdict.disagreement:
            self.disagreements.append(verdict.disagreement)

    def as_json(self) -> dict[str, Any]:
        return {
            "dialect": self.dialect,
            "misread_switches": self.misread,
            "models": self.models,
            "compared": self.compared,
            "whole_tables": self.whole_tables,
            "rows": self.rows,
            "conf_runs": self.runs,
            "not_compared": self.not_compared,
            "inputs_left_out": dict(self.excused),
            "disagreements": [
                {
                    "model": each.case.name,
                    "check": each.check,
                    "kconfig": each.case.text,
                    "files": dict(each.case.files),
                    "variables": dict(each.case.variables),
                    "config": each.config,
                    "conf": each.conf,
                    "configurator": each.ours,
                }
                for each in self.disagreements
            ],
        }

    def summary(self) -> Iterator[str]:
        if self.misread:
            yield "The dialect read from the tree's sources is not the one that conf shows:"
            for switch, is_on in self.misread.items():
                yield f"  {switch} is {'on' if is_on else 'off'} in conf, but not by the sources"
        elif self.misread is not None:
            yield "The dialect read from the tree's sources is the one that conf shows."
        if not self.models:
            return
        yield (
            f"Compared {self.compared:,} of {count(self.models, 'model')} with conf, as {self.dialect}: "
            f"{count(len(self.disagreements), 'disagreement')}."
        )
        yield (
            f"  {count(self.runs, 'run')} of conf; {count(self.rows, 'row')} held against the formula; "
            f"{count(self.whole_tables, 'truth table')} tried in full"
        )
        for reason, number in Counter(each["reason"] for each in self.not_compared).most_common():
            yield f"  {count(number, 'model')} not compared: {reason}"
        for reason, number in self.excused.most_common():
            yield f"  {count(number, 'input')} left out: {reason}"


def described(found: Disagreement) -> Iterator[str]:
    """The smallest model, and a table of the input beside the two answers."""
    yield f"{found.case.name}: conf and configurator disagree ({found.check})"
    yield ""
    yield from (f"    {line}" for line in _lines(found.case.text))
    for name, text in found.case.files.items():
        yield from ("", f"  {name}:", *(f"    {line}" for line in _lines(text)))
    yield from (f"  with {name}={value}" for name, value in found.case.variables.items())
    yield ""
    columns = [
        [title, *(_lines(text) or ["(nothing)"])]
        for title, text in (("input", found.config), ("conf", found.conf), ("configurator", found.ours))
    ]
    widths = [max(map(len, column)) for column in columns]
    for index, cells in enumerate(itertools.zip_longest(*columns, fillvalue="")):
        theirs, ours = (column[index : index + 1] for column in columns[1:])
        mark = "!" if index and theirs != ours else " "
        yield f"  {mark} {' | '.join(map(str.ljust, cells, widths))}".rstrip()
        if not index:
            yield f"    {'-+-'.join('-' * width for width in widths)}"
    yield ""


def _lines(text: str) -> list[str]:
    """Without the part of a .config's header that never varies."""
    text = text.removeprefix("#\n# Automatically generated file; DO NOT EDIT.\n")
    return [displayable(line).expandtabs(4) for line in text.splitlines()]
