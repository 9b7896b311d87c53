"""The two lines that say what just happened."""

from collections.abc import Sequence

from rich.text import Text

from configurator.model.editing import Change
from configurator.model.phrases import join_names
from configurator.reasoning.compare.changes import Comparison, by_kind
from configurator.render.changes import first_names, tally
from configurator.render.fixes import goals_phrase, loss_sentences
from configurator.render.rows import DECIDED, dotted, one_line, spread
from configurator.render.styles import BAD, CAUTION, NAME, PLACE, sentence
from configurator.session.session import Step
from configurator.ui.widgets.bars import Bar, key_hint

_MOST_TRACED = 300  # losses; finding the root of more would hold up the key


class Status(Bar):
    def __init__(self) -> None:
        super().__init__(self._lines, id="status")
        self._first = self._second = self._hint = Text()

    def _lines(self, width: int) -> list[Text]:
        if not self._second and not self._hint:
            return list(self._first.wrap(self.app.console, max(width, 1)))
        # What the first line has no room for matters more than the start of a list that a key shows whole.
        first, *rest = self._first.wrap(self.app.console, max(width, 1))
        second = Text(" ").join(rest) if rest else self._second
        second.rstrip()
        return [first, spread(second, self._hint, width)]

    def say(self, first: str | Text, second: Text | None = None, hint: Text | None = None) -> None:
        self._first = Text(one_line(first)) if isinstance(first, str) else first
        self._second, self._hint = second or Text(), hint or Text()
        self.refresh()

    def report(
        self, comparison: Comparison, title: str, effects: Sequence[Change], step: Step | None = None
    ) -> None:
        """What else changed, losses first; and before that, what a step just taken should be known for."""
        after = comparison.after
        groups = by_kind(after, effects)
        parts = [Text(one_line(title), NAME)]
        if step and step.overruled:
            parts.append(Text(one_line(f"undid your {goals_phrase(after.model, step.overruled)}"), DECIDED))
        if step and step.unmet:
            parts.append(Text(f"unmet dependencies for {join_names(step.unmet, 2)}", CAUTION))
        parts.append(tally(groups) if groups else Text("nothing else changed", PLACE))
        hint = key_hint("e", "list", "effects") if groups else None
        lost = [change.option for change in groups.get("turned off", ())]
        root = next(loss_sentences(comparison, lost, 1), "") if len(lost) <= _MOST_TRACED else ""
        self.say(dotted(parts), sentence(after.model, root, BAD) if root else first_names(groups), hint)
