"""A Kconfig text to edit, with the menu, the table and the errors following every key."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult

from configurator.errors import ConfiguratorError
from configurator.lessons.bench import Bench
from configurator.lessons.playground_file import Draft, read_source
from configurator.lessons.specimen import Problem
from configurator.model.model import Model
from configurator.reasoning.lint.findings import Scope
from configurator.reasoning.lint.linter import Linter
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError
from configurator.render.details import HEADING
from configurator.render.rows import one_line, spread
from configurator.render.styles import BAD, CAUTION, GOOD, PLACE, Line
from configurator.render.wording import word_finding
from configurator.ui.actions import Action
from configurator.ui.learn import actions
from configurator.ui.learn.bench import BenchScreen, after
from configurator.ui.learn.editor import SourceEditor
from configurator.ui.screens.editors import PathEditor
from configurator.ui.screens.pages import QuestionDialog, Reply
from configurator.ui.widgets.panes import TextPane
from configurator.workspace.files import discard
from configurator.workspace.saving import save_text

_SECONDS_FOR_LINT = 10


class Playground(BenchScreen):
    def __init__(self, bench: Bench, path: Path | None = None) -> None:
        self.text_editor = SourceEditor(bench.source, self._follow_click)
        super().__init__(bench.rewritten(self.text_editor.text), self.text_editor)
        self.path = path
        self.problems = TextPane(self._problems_text, id="problems")
        self._saved = self.bench.source
        self._draft = Draft(path)
        self._linted: Model | None = None
        self._linting = Deadline()
        self._findings: list[Problem] = []

    def compose(self) -> ComposeResult:
        yield self.header
        yield from self.panes()
        yield self.problems
        yield self.key_bar

    def on_mount(self) -> None:
        self.focus_source(True)
        self.show(self.bench)
        if leftover := self._draft.leftover():
            self._offer_to_restore(*leftover)

    def on_unmount(self) -> None:
        self._linting.cancel()

    @property
    def is_unsaved(self) -> bool:
        return self.bench.source != self._saved

    def actions(self) -> Sequence[Action]:
        if self.in_source:
            unprintable = (_without_letters(each) for each in actions.PROGRAM)
            return [*actions.TYPING, *actions.FILES, *(each for each in unprintable if each.keys)]
        return [
            actions.EDIT,
            *self.changing_actions(),
            *actions.LOOKING,
            actions.SWITCH_DIALECT,
            *actions.FILES,
            actions.BACK,
            *actions.PROGRAM,
        ]

    def key_groups(self) -> Mapping[str, Sequence[Action]]:
        return {
            "In the editor": actions.TYPING,
            "Files": actions.FILES,
            "In the menu": (actions.EDIT, *self.changing_actions(), actions.SWITCH_DIALECT),
            "Look": actions.LOOKING,
            "Program": (actions.BACK, *actions.PROGRAM),
        }

    # Typing

    def press(self, key: str) -> bool:
        if self.in_source and self.text_editor.press(key):
            self.say("")
            self._follow_editor()
            return True
        return super().press(key)

    def paste(self, text: str) -> None:
        if self.in_source:
            self.text_editor.type_in(text)
            self._follow_editor()

    def action_undo_typing(self) -> None:
        self.press("ctrl+z")

    def action_redo_typing(self) -> None:
        self.press("ctrl+y")

    def action_clear(self) -> None:
        self._retype("")

    def _retype(self, text: str) -> None:
        self.text_editor.replace(text, (0, 0), self.text_editor.document.end)
        self._follow_editor()

    def _follow_click(self) -> None:
        self.focus_source(True)
        self._follow_editor()

    def _follow_editor(self) -> None:
        """The menu's cursor goes to the entry that the editor's is in."""
        text, (row, _) = self.text_editor.text, self.text_editor.cursor_location
        if text != self.bench.source:
            self.show(self.bench.rewritten(text))
            self._keep_draft()
        model = self.bench.reading.model
        if begun := [entry for entry in model.entries[1:] if entry.at.line <= row + 1] if model else []:
            self.jump(max(begun, key=lambda entry: entry.at.line).id)

    def source_text(self) -> str:
        return self.bench.source

    def show(self, bench: Bench) -> None:
        self._lint(bench.reading.model)
        super().show(bench)
        self.table.show(bench)
        self.set_class(bench.configuration is None, "-refused")
        self.outline.refresh(layout=True)
        self._show_problems()

    def _show_problems(self) -> None:
        self.problems.show(self._problems_text)
        self.problems.refresh(layout=True)

    def problems_found(self) -> list[Problem]:
        return [*super().problems_found(), *self._findings]

    def _lint(self, model: Model | None) -> None:
        """In the background, for no key should wait for the solver."""
        if model is self._linted:
            return
        self._linting.cancel()
        self._linted, self._findings = model, []

        def receive(findings: list[Problem]) -> None:
            if model is self._linted and findings and self.is_attached:
                self._findings = findings
                self.follow_cursor()
                self._show_problems()

        if model:
            deadline = self._linting = Deadline(_SECONDS_FOR_LINT)
            self.shell.in_background(lambda: _lint_findings(model, deadline), receive)

    def action_switch_dialect(self) -> None:
        self.change(self.bench.in_dialect(after(self.bench.dialect, self.bench.dialects)))

    # What it says

    def header_text(self, width: int) -> Text:
        name = Text(f"  {one_line(str(self.path))}" if self.path else "")
        state = Text.assemble(("unsaved  " if self.is_unsaved else "", CAUTION), (self.release_text(), PLACE))
        return spread(Text.assemble(("Playground", HEADING), name), state, width)

    def _problems_text(self) -> Iterator[RenderableType]:
        problems = self.problems_found()
        if not problems:
            respelled = ", with its own spelling of the modules line" * (self.bench.text != self.bench.source)
            yield Text(f"✓ Linux {self.bench.dialect} takes this text{respelled}.", GOOD)
        for problem in problems:
            mark, style = ("✗", BAD) if problem.fatal else ("!", CAUTION)
            yield Line(Text(f"{mark} {one_line(str(problem))}", style), hang="  ")

    # Files

    def _keep_draft(self) -> None:
        try:
            self._draft.keep(self.bench.source) if self.is_unsaved else self._draft.clear()
        except ConfiguratorError as error:
            self.say(str(error))

    def _offer_to_restore(self, draft: Path, text: str) -> None:
        def restore() -> None:
            self._retype(text)
            if not self.message:  # so it is in this run's draft now
                discard(draft)

        lines = [Text(one_line(line), PLACE, no_wrap=True) for line in text.strip().split("\n")[-4:]]
        replies = [
            Reply("r", "Restore it", restore),
            Reply("d", "Discard it", lambda: discard(draft)),
            Reply("l", "Decide later: ask again next time"),
        ]
        about = Text("What you typed here before was never saved. It ends:")
        self.shell.open(QuestionDialog("Unsaved text", [about, *lines], replies))

    def action_save(self) -> None:
        self._save(then=lambda: None)

    def _save(self, then: Callable[[], None]) -> None:
        def write(path: Path) -> None:
            replaced = path.exists()
            written = save_text(path, self.bench.source)
            self.path, self._saved = path, self.bench.source
            self._draft.clear()
            self._draft = Draft(path)
            self.header.refresh()
            self.say(f"Saved {path}." + f" What it held is in {path.name}.old." * (written and replaced))
            then()

        error = ""
        if self.path:
            try:
                write(self.path)
                return
            except ConfiguratorError as failure:
                error = str(failure)
        about = "A file that is there already is kept, with .old after its name."
        self.shell.open(
            PathEditor("Save the source", about, str(self.path or "playground.kconfig"), write, error)
        )

    def action_open(self) -> None:
        def load(path: Path) -> None:
            text = read_source(path)
            self.app.pop_screen()
            self.shell.open(Playground(Bench(text, self.bench.dialect), path))

        about = "One small Kconfig file. It can source no others."
        self._leave(lambda: self.shell.open(PathEditor("Open", about, "", load)))

    def action_back(self) -> None:
        self._leave(super().action_back)

    def action_quit(self) -> None:
        self._leave(super().action_quit)

    def _leave(self, then: Callable[[], None]) -> None:
        if not self.is_unsaved:
            then()
            return

        def let_go() -> None:
            self._draft.clear()
            then()

        replies = [Reply("y", "Save it", lambda: self._save(then)), Reply("n", "Let it go", let_go)]
        self.shell.open(
            QuestionDialog("Save the source?", [Text("What you have typed is not saved.")], replies)
        )


def _lint_findings(model: Model, deadline: Deadline) -> Iterator[list[Problem]]:
    with deadline, contextlib.suppress(OutOfTimeError, ConfiguratorError):
        linter = Linter(model, deadline)
        findings = linter.explain(linter.survey(Scope()).defects)
        yield [Problem(each.defect.at.line, word_finding(each.statement)) for each in findings]


def _without_letters(action: Action) -> Action:
    return action._replace(keys=" ".join(key for key in action.keys.split() if len(key) > 1))
