"""Dialogs that list options: changes, decisions and goals."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

from rich.text import Text
from textual.widget import Widget

from configurator.model.editing import Change
from configurator.reasoning.compare.changes import Comparison, by_kind
from configurator.reasoning.goals import Goal
from configurator.render.changes import change_text, label
from configurator.render.rows import one_line, prompt_of
from configurator.render.styles import NAME, PLACE
from configurator.session.session import Session
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.screens.base import Dialog
from configurator.ui.widgets.menu_list import DECISION_MARK, GOAL_MARK
from configurator.ui.widgets.panes import Heading, ItemList

Item = TypeVar("Item", Change, Goal)

_WIDEST_NAME = 34


def name_width(names: Iterable[str]) -> int:
    return min(max(map(len, names), default=0), _WIDEST_NAME)


class OptionList(Dialog, Generic[Item]):
    """Enter jumps to the option under the cursor."""

    def __init__(self, title: str, items: Sequence[Item | Heading]) -> None:
        super().__init__(title)
        self._items: Sequence[Item | Heading] = items
        self.list: ItemList[Item] = ItemList(self.describe, self.action_accept)
        self.name_width = name_width(item.option for item in items if not isinstance(item, Heading))
        self.pane = self.list

    def describe(self, item: Item, width: int) -> Text:
        raise NotImplementedError

    def contents(self) -> Iterable[Widget]:
        self.list.show(self._items)
        return [self.list]

    def actions(self) -> Sequence[Action]:
        return actions.JUMP, actions.CLOSE

    def action_accept(self) -> None:
        if self.list.item:
            self.jump(self.list.item.option)

    def remove_item(self) -> None:
        self.list.show([item for item in self.list.items if item is not self.list.item], self.list.cursor)
        if not self.list.items:
            self.action_close()


class ChangeList(OptionList[Change]):
    def __init__(self, title: str, review: Comparison) -> None:
        super().__init__(title, list(_sections(review))[1:])
        self._review = review

    def describe(self, item: Change, width: int) -> Text:
        return change_text(self._review.before, self._review.after, item, self.name_width)


def _sections(review: Comparison) -> Iterator[Change | Heading]:
    effects = {
        f"Effects: {len(group):,} {label(kind)}": group
        for kind, group in by_kind(review.after, review.effects).items()
    }
    for title, changes in {f"Edits: {len(review.edits):,}": review.edits, **effects}.items():
        if changes:
            yield Heading("")
            yield Heading(title)
            yield from changes


class _GoalList(OptionList[Goal]):
    mark = Text()

    def __init__(self, title: str, session: Session, goals: Sequence[Goal]) -> None:
        super().__init__(title, goals)
        self.session = session
        self.name_width = name_width(goal.describe(session.model) for goal in goals)

    def describe(self, item: Goal, width: int) -> Text:
        model = self.session.model
        setting = one_line(item.describe(model)).ljust(self.name_width)
        return Text.assemble(self.mark, " ", (setting, NAME), "  ", (prompt_of(model, item.option), PLACE))


class DecisionList(_GoalList):
    mark = DECISION_MARK

    def __init__(self, session: Session) -> None:
        super().__init__("Your decisions", session, [Goal(*each) for each in session.decisions.items()])

    def actions(self) -> Sequence[Action]:
        return actions.JUMP, actions.RELEASE, actions.CLOSE

    def action_remove(self) -> None:
        if self.list.item:
            self.session.release(self.list.item.option)
            self.remove_item()


class GoalList(_GoalList):
    mark = GOAL_MARK

    def __init__(self, session: Session, solve: Callable[[list[Goal]], None]) -> None:
        super().__init__("Goals", session, list(session.goals.values()))
        self._solve = solve

    def actions(self) -> Sequence[Action]:
        return actions.SOLVE, actions.DROP, actions.CLOSE

    def action_accept(self) -> None:
        self.action_close()
        self._solve(list(self.session.goals.values()))

    def action_remove(self) -> None:
        if self.list.item:
            self.session.drop_goals([self.list.item.option])
            self.remove_item()
