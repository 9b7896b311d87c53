"""The notices from loading, in two lines and in full."""

from collections.abc import Iterator
from dataclasses import dataclass

from rich.console import RenderableType
from rich.text import Text

from configurator.model.phrases import count
from configurator.reasoning.compare.changes import by_kind
from configurator.reasoning.compare.origin import OriginMismatch
from configurator.render.changes import tally
from configurator.render.details import HEADING
from configurator.render.fixes import effects_text
from configurator.render.rows import one_line
from configurator.render.styles import CAUTION, PLACE, Line

_PREPOSITIONS = {"architecture": "for", "compiler": "with"}


@dataclass
class Notices:
    warnings: list[str]
    foreign: OriginMismatch | None = None

    def __len__(self) -> int:
        return len(self.warnings) + (self.foreign is not None)

    def summary(self) -> tuple[Text, Text]:
        if (foreign := self.foreign) is None:
            more = f"and {count(len(self.warnings) - 1, 'more warning')}" if len(self.warnings) > 1 else ""
            return Text(one_line(self.warnings[-1]), CAUTION), Text(more, PLACE)
        made = f"This file was made {_PREPOSITIONS[foreign.kind]} another {foreign.kind}: {foreign.there}"
        changed = tally(by_kind(foreign.configuration, foreign.changes))
        return Text(one_line(made), CAUTION), Text.assemble("Here: ", changed or "no value changes")

    def text(self) -> Iterator[RenderableType]:
        if foreign := self.foreign:
            yield Text(f"This file was made {_PREPOSITIONS[foreign.kind]} another {foreign.kind}", HEADING)
            yield Line(Text(one_line(foreign.there)), lead="  there: ")
            yield Line(Text(one_line(foreign.here)), lead="  here:  ")
            yield Text()
            yield Text("What reading it here changes", HEADING)
            yield (
                effects_text(foreign.configuration, foreign.changes, in_full=True)
                if foreign.changes
                else Text("  No value.")
            )
            if foreign.dropped:
                dropped = (
                    f"Drops {len(foreign.dropped):,} that do not exist here: {', '.join(foreign.dropped)}"
                )
                yield Line(Text(one_line(dropped)), lead="  ", hang="    ")
        if self.warnings:
            yield from [Text()] * bool(foreign)
            yield Text("Warnings", HEADING)
            yield from (Line(Text(one_line(warning)), lead="  ", hang="    ") for warning in self.warnings)
