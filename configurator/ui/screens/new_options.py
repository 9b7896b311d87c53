"""The dialog that asks about the options that are new to a file, and the report that leads to it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.containers import Container
from textual.widget import Widget

from configurator.model.model import Option
from configurator.model.phrases import count, format_value, option_title
from configurator.reasoning.goals import Goal
from configurator.render import details
from configurator.render.losses import changes_phrase
from configurator.render.rows import dotted, entry_title, marker, one_line, spread
from configurator.render.styles import CAUTION, GOOD, MENU, PLACE, Line, menu_path, sentence
from configurator.session import edits
from configurator.session.menus import entry_at
from configurator.session.new_options import NewOptions, Replacement
from configurator.session.session import Step
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.screens.base import Dialog
from configurator.ui.screens.editing import EditingScreen
from configurator.ui.screens.editors import ValueEditor
from configurator.ui.screens.pages import Page
from configurator.ui.widgets.bars import Bar
from configurator.ui.widgets.browser import SIDE_BY_SIDE
from configurator.ui.widgets.panes import ItemList, TextPane

_ANSWERS = (
    Action("set_y", "y Y", "Answer y", "yes"),
    Action("set_m", "m M", "Answer m", "module", 2),
    Action("set_n", "n N", "Answer n", "no"),
)
_ON_ANY_ROW = (
    Action("accept_rest", "A", "Accept the defaults of all that are unanswered", "accept the rest"),
    Action("undo", "u", "Undo", "undo", 1),
    Action("redo", "U ctrl+r", "Redo"),
    Action("toggle_option", "space", "Change the value, and stay on the row"),
    Action("reset", "r", "Take the answer back"),
    Action("effects", "e", "List all that the last step changed"),
    Action("switch_pane", "tab shift+tab ?", "Go to the help, to scroll it", "help", 3),
    Action("show_in_menu", "right l", "Show the option in its menu", "its menu", 4),
    Action("save", "s ctrl+s", "Leave the list, and save"),
    Action("search", "/", "Leave the list, and search"),
    actions.CLOSE,
)
_LEAVE_HELP = actions.LEAVE_DETAILS._replace(hint="list")


class NoticesPage(Page):
    """The key that the report names works while the report is open."""

    def __init__(self, text: Callable[[], Iterable[RenderableType]], go_on: Callable[[], None]) -> None:
        super().__init__("Notices", text)
        self._go_on = go_on

    def update(self) -> None:
        self._text.recompose_text()
        self._text.refresh(layout=True)
        self.key_bar.refresh()

    def actions(self) -> Sequence[Action]:
        return Action("new_options", "L", "Go through the new options", "new options"), *super().actions()

    def action_new_options(self) -> None:
        self.action_close()
        self._go_on()


class NewOptionsDialog(Dialog):
    """Values are set through `menus`, so a blocked one gets its fixes, and each step its report."""

    def __init__(self, new: NewOptions, menus: EditingScreen) -> None:
        super().__init__("New options")
        self._new = new
        self._menus = menus
        self._session = new.session
        self._step = self._session.step  # that the rows were listed after
        self._advances = False  # once the answer that is under way has been given
        self._help = TextPane(id="details")
        self._help.has_keys = False
        self._list: ItemList[str] = ItemList(
            self._describe, partial(self.perform, "toggle_option"), self._moved, "menu"
        )
        self._progress = Bar(self._progress_text)
        self._status = Bar(menus.status.lines, id="status")
        self.pane = self._list

    def contents(self) -> Iterable[Widget]:
        self.set_class(self.app.size.width >= SIDE_BY_SIDE, "-wide")
        self._show()
        return [self._progress, Container(self._list, self._help, id="panes"), self._status]

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width >= SIDE_BY_SIDE, "-wide")

    @property
    def _option(self) -> Option:
        return self._session.model.options[self._new.rows[self._new.cursor]]

    def actions(self) -> Sequence[Action]:
        if not self._new.rows:  # an undo has taken them all away
            return *(each for each in _ON_ANY_ROW if each.name in ("undo", "redo")), actions.CLOSE
        if self.pane is self._help:
            return *actions.LINKS, _LEAVE_HELP, actions.CLOSE._replace(keys="q ctrl+c")
        option = self._option
        word = "edit" if not option.is_logical else "pick" if self._is_radio(option) else "keep"
        letters = "" if option.is_choice or word != "keep" else "ymn" if option.type == "tristate" else "yn"
        answers = [each if each.keys[0] in letters else each._replace(hint="") for each in _ANSWERS]
        return *answers, Action("accept", "enter", "Answer, and go on", word), *_ON_ANY_ROW

    def _is_radio(self, option: Option) -> bool:
        return bool(option.choice and self._session.configuration.state(option.choice).chosen)

    # Following the session

    def press(self, key: str) -> bool:
        self._follow_session()  # a key that was typed ahead arrives before the screen is resumed
        return super().press(key)

    def perform(self, name: str) -> None:
        super().perform(name)
        self._follow_session()
        self._status.refresh()

    def on_screen_resume(self) -> None:
        self._follow_session()

    def _follow_session(self) -> None:
        """An answer may have come from an editor or a fix, in a dialog of its own."""
        if self._step is not self._session.step:
            self._step = self._session.step
            self._new.refresh(self._list.item)
            if self._advances:
                self._new.advance()
            self._show()
        if self.is_active:
            self._advances = False

    def update(self) -> None:
        self._follow_session()
        self._new.refresh()
        self._show()

    def _show(self) -> None:
        self._list.show(self._new.rows, self._new.cursor)
        self._progress.refresh()
        self._status.refresh()

    def _moved(self) -> None:
        self._new.cursor = self._list.cursor
        self._help.show(self._help_text)
        self.key_bar.refresh()

    # Answering

    def action_set_y(self) -> None:
        self._answer("y")

    def action_set_m(self) -> None:
        self._answer("m")

    def action_set_n(self) -> None:
        self._answer("n")

    def _answer(self, value: str) -> None:
        option, say = self._option, self._menus.status.say
        if option.is_choice:
            say("This is a choice. Enter keeps it as it is; on a row below, Enter picks that one.")
        elif not option.is_logical:
            say(f"{option.name} is of type {option.type}. Enter edits it.")
        elif value == "m" and option.type == "bool":
            say(f"{option.name} is a bool, so it cannot be a module.")
        else:
            self._advances = True
            self._attempt(Goal(option.name, value))

    def _attempt(self, goal: Goal) -> None:
        option = self._option
        if self._is_radio(option) and goal.value == "y" == self._session.configuration.value(option.name):
            # In the menus, picking what a choice has picked already is no edit.
            self._keep(
                goal.describe(self._session.model), [self._new.question_of(option.name)], [option.name]
            )
        else:
            self._menus.attempt(goal)

    def _keep(self, title: str, rows: Sequence[str], decided: Sequence[str] = ()) -> None:
        """Only `decided` become decisions. A default that was merely accepted must not hold up a fix."""
        self._menus.report(self._session.apply(title, self._new.keeping_edits(rows), decided))

    def action_accept(self) -> None:
        option = self._option
        if not option.is_logical:
            self.action_toggle_option()
        elif self._is_radio(option):
            self._answer("y")
        elif self._new.is_unanswered(option.name):
            self._advances = True
            self._keep(f"Keep {option_title(option)} at its default", [option.name])
        else:
            self._new.advance()
            self._show()

    def action_toggle_option(self) -> None:
        option, configuration = self._option, self._session.configuration

        def typed(value: str) -> None:
            self._advances = True
            self._attempt(Goal(option.name, value))
            self._follow_session()

        if option.is_choice:
            self._list.move_by(1)
        elif option.is_logical:
            self._attempt(edits.toggled(configuration, option))
        else:
            self.shell.open(ValueEditor(configuration, option, typed))

    def action_accept_rest(self) -> None:
        rows = [row for row in self._new.unanswered if self._new.keeping_edits([row])]
        if rows:
            self._advances = True
            self._keep(f"Accept {count(len(rows), 'default')}", rows)
        else:
            self._menus.status.say("No default is left to accept.")

    def action_reset(self) -> None:
        session, question = (
            self._session,
            self._session.model.options[self._new.question_of(self._option.name)],
        )
        if self._new.is_unanswered(question.name) or self._new.is_unanswered(self._option.name):
            self._menus.status.say("This has no answer to take back.")
            return
        # A choice that the file knew goes back to the file's pick.
        known = session.origin.user.lines_in(question.name)
        changes = [*edits.resetting_edits(session.configuration, question), *known]
        self._menus.report(session.apply(f"Reset {option_title(question)}", changes))

    def action_undo(self) -> None:
        step = self._session.step
        self._menus.action_undo()
        self._return_to(step)

    def action_redo(self) -> None:
        self._menus.action_redo()
        self._return_to(self._session.step)

    def _return_to(self, step: Step) -> None:
        """Put the cursor on the first row that a step answered."""
        self._step = self._session.step
        self._new.refresh()
        answered = {self._new.question_of(name) for name in step.subjects or dict(step.edits)}
        places = (index for index, row in enumerate(self._new.rows) if row in answered)
        self._new.cursor = next(places, self._new.cursor)
        self._show()

    def action_effects(self) -> None:
        self._menus.action_effects()

    def action_show_in_menu(self) -> None:
        self.jump(self._option.name)

    def action_save(self) -> None:
        self.action_close()
        self._menus.perform("save")

    def action_search(self) -> None:
        self.action_close()
        self._menus.perform("search")

    def action_switch_pane(self) -> None:
        in_help = self.pane is self._list
        self.pane = self._help if in_help else self._list
        self._list.give_keys(not in_help)
        self._help.give_keys(in_help)
        self._help.set_class(in_help, "-has-keys")
        self.key_bar.refresh()

    # What it shows

    def _progress_text(self, width: int) -> list[Text]:
        left = len(self._new.unanswered)
        text = Text(f"{left:,} to answer", details.HEADING) if left else Text("✓ All are answered", GOOD)
        if not self._new.rows:
            return [text]
        configuration = self._session.configuration
        path = configuration.model.menu_path(entry_at(configuration, self._option.name))
        return [dotted([text, Text(menu_path(path), MENU)]) if path else text]

    def _describe(self, row: str, width: int) -> Text:
        configuration = self._session.configuration
        option = configuration.model.options[row]
        is_done = not any(map(self._new.is_unanswered, (row, self._new.question_of(row), *option.members)))
        mark = marker(configuration, option)
        left = Text.assemble(
            ("✓ " if is_done else "  ", GOOD),
            mark,
            " " * max(4 - mark.cell_len, 1) + "  " * self._new.depth(row),
            entry_title(entry_at(configuration, row)),
        )
        if replacement := self._new.replacements.get(row):
            tag = self._tag(replacement)
        else:
            tag = Text("choice" if option.is_choice else row, PLACE)
        tag.truncate(width // 2, overflow="ellipsis")
        return spread(left, tag, width)

    def _tag(self, replacement: Replacement) -> Text:
        lost, rename = replacement
        tags = []
        if restored := sum(self._session.configuration.value(each.option) != each.new for each in lost):
            tags.append(Text(f"restored {restored:,} of {len(lost):,}", GOOD))
        elif lost:
            tags.append(Text(f"cause of {len(lost):,} lost", CAUTION))
        if rename:
            tags.append(Text(f"{'was' if rename.is_sure else 'probably was'} {rename.old}", CAUTION))
        return dotted(tags)

    def _help_text(self) -> Iterator[RenderableType]:
        if (row := self._list.item) is None:
            return
        configuration, model = self._session.configuration, self._session.model
        entry = entry_at(configuration, row)
        yield details.headline(configuration, entry)
        lost, rename = self._new.replacements.get(row, Replacement())
        if lost:
            yield Line(sentence(model, f"Its default loses {changes_phrase(model, lost)}.", CAUTION))
        if rename:
            had = one_line(f"{rename.old}={format_value(model, row, rename.value)}")
            yield Text(f"{'It' if rename.is_sure else 'By its name, it'} replaces the file's {had}.", CAUTION)
        # The members of a choice often leave the help to it.
        choice = entry_at(configuration, self._new.question_of(row))
        yield from list(details.help_text(model, entry)) or details.help_text(model, choice)
        yield from details.relations(configuration, entry)
