"""Watching the evaluator work on one option."""

from collections.abc import Collection

from configurator.model.configuration import Configuration
from configurator.model.evaluator import State
from configurator.model.model import Default, Option
from configurator.model.values import N


class Rerun(Configuration):
    """One option evaluated again, with some rules held back and all other options as they are.

    That shows the value before a rule has its say, and which way the evaluator went, with no second
    account of how the rules combine.
    """

    def __init__(self, base: Configuration, option: Option, without: Collection[str] = ()) -> None:
        super().__init__(base.model, base.user, base.toolchain)
        self._base = base
        self._without = without
        self.read_defaults = False
        self.left_to_choice = option.is_logical and option.choice is not None
        self.outcome = self._compute(option.name)

    def result(self, name: str) -> State:
        return self._known.get(name) or self._base.result(name)

    def selected(self, option: Option) -> int:
        return N if "select" in self._without else super().selected(option)

    def implied(self, option: Option) -> int:
        return N if "imply" in self._without else super().implied(option)

    def clamped(self, option: Option, text: str, *, by_itself: bool = False) -> str:
        return text if "range" in self._without else super().clamped(option, text, by_itself=by_itself)

    def active_default(self, option: Option) -> Default | None:
        self.read_defaults = True
        return super().active_default(option)

    def _preferred(self, option: Option, visibility: int, implied: int) -> tuple[int, bool]:
        self.left_to_choice = False
        return super()._preferred(option, visibility, implied)
