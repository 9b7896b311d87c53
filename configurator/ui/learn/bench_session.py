"""The main interface's session, and with it its undo and redo, for an experiment of the course."""

from dataclasses import dataclass

from configurator.lessons.bench import Bench
from configurator.model.evaluator import Configuration
from configurator.session.session import Plan, Session, Step


@dataclass(frozen=True, kw_only=True)
class _Trial(Step):
    """Besides the lines it may change the release or the compiler, and so the model."""

    before: Bench
    after: Bench


class BenchSession(Session):
    """While the text is refused, `configuration` is the last that could be worked out."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench.configuration or _nothing())
        self.bench = bench

    def show(self, bench: Bench) -> None:
        """Not a step: typing has an undo of its own."""
        self.bench = bench
        self.configuration = bench.configuration or self.configuration

    def change(self, bench: Bench) -> None:
        configuration = bench.configuration or self.configuration
        self.take(Plan(_Trial("", loaded=configuration, before=self.bench, after=bench), configuration))
        self.show(bench)

    def undo(self) -> Step | None:
        if isinstance(step := super().undo(), _Trial):
            self.show(self.bench.as_set_up_in(step.before))
        return step

    def redo(self) -> Step | None:
        if isinstance(step := super().redo(), _Trial):
            self.show(self.bench.as_set_up_in(step.after))
        return step


def _nothing() -> Configuration:
    configuration = Bench("").configuration
    assert configuration is not None
    return configuration
