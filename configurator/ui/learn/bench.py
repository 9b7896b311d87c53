"""The source, the menu and the trace of one experiment, kept in step. Lessons and the playground share it."""

from collections.abc import Iterator, Sequence
from functools import partial

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widget import Widget

from configurator.lessons.bench import Bench
from configurator.lessons.specimen import Problem
from configurator.model.evaluator import Configuration
from configurator.model.model import Entry, Option
from configurator.model.values import LETTERS, N, is_valid
from configurator.reasoning.explain.explanation import explain
from configurator.reasoning.explain.steps import Quoter
from configurator.reasoning.explain.trace import Trace, trace
from configurator.render.explanations import explanation_text
from configurator.render.rows import entry_title, one_line
from configurator.render.styles import PLACE
from configurator.render.traces import evidence_lines, trace_heading, trace_text
from configurator.session.menus import Place
from configurator.ui.actions import Action
from configurator.ui.learn import actions
from configurator.ui.learn.base import CourseScreen
from configurator.ui.learn.bench_session import BenchSession
from configurator.ui.learn.editor import SourceEditor
from configurator.ui.learn.outline import Outline
from configurator.ui.learn.pages import dissent, file_text, releases_text
from configurator.ui.learn.source import SourcePane
from configurator.ui.learn.spotlight import Spotlight, spotlight
from configurator.ui.learn.tables import ClausesPage, TableDialog, TablePane
from configurator.ui.screens.editors import ValueEditor
from configurator.ui.screens.pages import Page
from configurator.ui.widgets.panes import Pane, TextPane

_WIDE, _TALL = 110, 32  # columns and rows for the trace to go beside the source, with its lines


class _AnyValueEditor(ValueEditor):
    """It does not object to a number that is out of range: seeing what becomes of it is the point."""

    def check_typed(self) -> None:
        if is_valid(self._option.type, self.line.value.strip()):
            self.say(Text())
        else:
            super().check_typed()


class BenchScreen(CourseScreen):
    """A key writes a line of .config whether or not menuconfig would allow it. The trace tells the rest."""

    def __init__(self, bench: Bench, source: SourcePane | SourceEditor) -> None:
        super().__init__()
        self.session = BenchSession(bench)
        self.source = source
        self.in_source = False
        self.outline = Outline(self.session, lambda: self.perform("toggle_option"), self.follow_cursor)
        self.navigator = self.outline.navigator
        self.pane: Pane | None = self.outline
        self.brief_trace = TextPane(id="brief-trace")
        self.full_trace = TextPane(id="full-trace")
        self.table = TablePane()

    def panes(self) -> Iterator[Widget]:
        """The stylesheet shows one trace or the other, and the table where there is room."""
        yield Horizontal(
            self.source, Vertical(self.outline, self.full_trace, self.table, id="side"), id="bench"
        )
        yield self.brief_trace

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width >= _WIDE and event.size.height >= _TALL, "-roomy")

    @property
    def bench(self) -> Bench:
        return self.session.bench

    @property
    def configuration(self) -> Configuration:
        return self.session.configuration

    @property
    def option(self) -> Option | None:
        entry = self.navigator.entry
        return self.configuration.model.options[entry.option] if entry and entry.option else None

    def changing_actions(self) -> Sequence[Action]:
        return (actions.SWITCH_TOOLCHAIN,) * bool(self.bench.toolchains) + actions.CHANGING

    def release_text(self) -> str:
        return " · ".join(filter(None, (self.bench.toolchain, f"Linux {self.bench.dialect}")))

    # Keeping the panes in step

    def show(self, bench: Bench) -> None:
        self.session.show(bench)
        self.navigator.refresh()
        self.outline.follow_navigator()
        self.header.refresh()
        self.key_bar.refresh()

    def change(self, bench: Bench) -> None:
        """Like `show`, for a step that can be undone."""
        self.session.change(bench)
        self.show(bench)

    def source_text(self) -> str:
        return self.bench.text.rstrip("\n")

    @property
    def hides_trace(self) -> bool:
        return False

    def problems_found(self) -> list[Problem]:
        return self.bench.reading.problems

    def follow_cursor(self) -> None:
        configuration, entry = self.configuration, self.navigator.entry
        found = trace(configuration, entry.option) if entry and entry.option else None
        # The line numbers of an older text would point at the wrong lines.
        light = (
            spotlight(self.bench.source, configuration.model, entry, found)
            if entry and self.bench.configuration
            else Spotlight()
        )
        self.source.show(self.source_text(), light, self.problems_found())
        heading = trace_heading(configuration.model, found) if found else entry_title(entry) if entry else ""
        if (
            found
            and self.bench.configuration
            and not self.hides_trace
            and (others := dissent(self.bench, found.option))
        ):
            heading += f" · it is {others} (d)"
        account = partial(_account, configuration, entry, found)
        for pane in (self.brief_trace, self.full_trace):
            pane.border_title = Content(f" {one_line(heading)} " if heading else "")
            pane.show(_withheld if self.hides_trace else partial(account, in_full=pane is self.full_trace))
            pane.refresh(layout=True)

    def jump(self, place: Place) -> None:
        self.navigator.jump(place)
        self.outline.follow_navigator()

    def focus_source(self, focused: bool) -> None:
        self.in_source = focused
        self.pane = self.outline if not focused else self.source if isinstance(self.source, Pane) else None
        self.source.give_keys(focused)
        self.outline.give_keys(not focused)
        self.set_class(focused, "-in-source")
        self.key_bar.refresh()

    def action_switch_pane(self) -> None:
        self.focus_source(not self.in_source)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if self.outline.region.contains(event.screen_x, event.screen_y):
            self.focus_source(False)

    # Writing lines

    def _option_with_a_line(self) -> Option | None:
        option = self.option
        if option and option.type != "unknown" and not option.is_choice:
            return option
        self.say(
            "A choice is set through its members."
            if option and option.is_choice
            else "This row has no value."
        )
        return None

    def write(self, option: Option, value: str | None) -> None:
        self.change(self.bench.edited([(option.name, value)]))

    def action_toggle_option(self) -> None:
        if (option := self._option_with_a_line()) is None:
            return
        if option.is_logical:
            self.write(option, _next_value(self.configuration, option))
        else:
            self.shell.open(
                _AnyValueEditor(self.configuration, option, lambda text: self.write(option, text))
            )

    def action_set_y(self) -> None:
        self.set_to("y")

    def action_set_m(self) -> None:
        self.set_to("m")

    def action_set_n(self) -> None:
        self.set_to("n")

    def set_to(self, letter: str) -> None:
        if (option := self._option_with_a_line()) is None:
            return
        if not option.is_logical:
            self.say(f"{option.name} is of type {option.type}. Space lets you type its value.")
        elif not is_valid(option.type, letter):
            self.say(f"{option.name} is a bool, so conf would reject a line that says m.")
        else:
            self.write(option, letter)

    def action_reset(self) -> None:
        if option := self._option_with_a_line():
            if option.name in self.configuration.user:
                self.write(option, None)
            else:
                self.say(f"{option.name} has no line.")

    def action_run_conf(self) -> None:
        if self._is_readable():
            self.change(self.bench.saved())
            self.say("conf has read your lines and written its own. u takes that back.")

    def action_switch_toolchain(self) -> None:
        self.change(self.bench.with_toolchain(after(self.bench.toolchain, list(self.bench.toolchains))))

    def action_undo(self) -> None:
        if self.session.undo():
            self.show(self.bench)
        else:
            self.say("Nothing to undo.")

    def action_redo(self) -> None:
        if self.session.redo():
            self.show(self.bench)
        else:
            self.say("Nothing to redo.")

    # Looking closer

    def _is_readable(self) -> bool:
        if self.bench.configuration is None:
            self.say("That has to wait until the error in the source is mended.")
        return self.bench.configuration is not None

    def action_table(self) -> None:
        if self._is_readable():
            self.shell.open(TableDialog(self.bench))

    def action_clauses(self) -> None:
        option = self.option if self.option and self.option.is_choice else self._option_with_a_line()
        if option and not (option.is_stored or option.is_choice):
            self.say(f"{option.name} is never written to .config, so no clause is about it.")
        elif option and self._is_readable():
            self.shell.open(ClausesPage(self.bench, self.configuration.model, option))

    def action_dialects(self) -> None:
        bench, option = self.bench, self.option
        if any(bench.models.values()) or self._is_readable():
            name = option.name if option else None
            self.shell.open(Page("The same lines in each release", lambda: releases_text(bench, name)))

    def action_file(self) -> None:
        if self._is_readable():
            self.shell.open(Page(".config", lambda: file_text(self.bench, self.configuration)))

    def action_trace(self) -> None:
        model = self.configuration.model
        if option := self.option or self._option_with_a_line():
            found = trace(self.configuration, option.name)
            self.shell.open(Page(trace_heading(model, found), lambda: [trace_text(model, found)]))

    def action_why(self) -> None:
        if option := self._option_with_a_line():
            explanation = explain(self.configuration, option.name)
            self.shell.open(Page("Why", lambda: [explanation_text(self.configuration.model, explanation)]))


def after(current: str | None, values: Sequence[str]) -> str:
    return values[(values.index(current) + 1) % len(values)] if current in values else values[0]


def _next_value(configuration: Configuration, option: Option) -> str:
    """It goes by the line, so that Space gets past a value that does not take."""
    now = configuration.user.get(option.name, configuration.value(option.name))
    if option.choice and option.type == "bool" and configuration.value(option.name) == "n":
        return "y"
    return after(now, [letter for letter in LETTERS if is_valid(option.type, letter)])


def _withheld() -> Iterator[RenderableType]:
    yield Text("  The trace shows here once you have tried an answer.", PLACE)


def _account(
    configuration: Configuration, entry: Entry | None, found: Trace | None, in_full: bool
) -> Iterator[RenderableType]:
    if found:
        yield trace_text(configuration.model, found, evidence=in_full)
    elif entry:
        verdict = "shows" if configuration.shows(entry) else "is hidden"
        yield Text(f"  A {entry.kind} has no value. This one {verdict}.")
        conditions = Quoter(configuration).conditions((*entry.conditions, *entry.visible_if), N)
        yield from evidence_lines(configuration, conditions, indent=2)
