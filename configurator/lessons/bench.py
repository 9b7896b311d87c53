"""One experiment: a Kconfig text, the release and toolchain that read it, and the lines of a .config."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from configurator.lessons import specimen
from configurator.lessons.specimen import DIALECTS, ParseResult, Toolchain
from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.user_values import Assignment, Edit


@dataclass(frozen=True)
class Bench:
    """It never changes: each step of an experiment makes another."""

    source: str
    dialect: str = DIALECTS[-1]
    lines: Sequence[Assignment] = ()
    toolchains: Mapping[str, Toolchain] = field(default_factory=dict)
    toolchain: str | None = None
    # Shared by the benches that are made from this one, for as long as the text stays the same.
    _readings: dict[tuple[str, str | None], ParseResult] = field(default_factory=dict, compare=False)

    @property
    def text(self) -> str:
        """The source as this release spells it."""
        return specimen.respelled(self.source, self.dialect)

    @property
    def reading(self) -> ParseResult:
        key = self.dialect, self.toolchain
        if key not in self._readings:
            toolchain = self.toolchains[self.toolchain] if self.toolchain else Toolchain()
            self._readings[key] = specimen.read(self.text, self.dialect, toolchain)
        return self._readings[key]

    @cached_property
    def configuration(self) -> Configuration | None:
        """None if the text is refused."""
        model = self.reading.model
        return specimen.configured(model, self.lines) if model else None

    @property
    def written(self) -> str | None:
        """The .config that `conf --olddefconfig` makes of the lines."""
        return dotconfig.write(as_conf_writes(self.configuration)) if self.configuration else None

    def edited(self, edits: Iterable[Edit]) -> "Bench":
        lines = list(self.lines)
        for name, value in edits:
            lines = [line for line in lines if line[0] != name] + ([] if value is None else [(name, value)])
        return replace(self, lines=tuple(lines))

    def saved(self) -> "Bench":
        """After a round of `conf --olddefconfig`: what it writes is the next time's input."""
        if self.configuration is None:
            return self
        return replace(self, lines=tuple(dotconfig.saved_lines(as_conf_writes(self.configuration))))

    def rewritten(self, source: str) -> "Bench":
        return replace(self, source=source, _readings={})

    def as_set_up_in(self, other: "Bench") -> "Bench":
        """This text, with all else as the other has it."""
        return replace(self, dialect=other.dialect, lines=other.lines, toolchain=other.toolchain)

    def with_toolchain(self, name: str) -> "Bench":
        return replace(self, toolchain=name)

    def in_dialect(self, dialect: str) -> "Bench":
        return replace(self, dialect=dialect)

    @property
    def dialects(self) -> list[str]:
        """Those to compare, oldest first."""
        return sorted({*DIALECTS, self.dialect}, key=lambda name: tuple(map(int, name.split("."))))

    @property
    def models(self) -> dict[str, Model | None]:
        return {dialect: self.in_dialect(dialect).reading.model for dialect in self.dialects}
