"""A Kconfig text to edit, with the menu, the table and the errors following every key."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult

from configurator.errors import ConfiguratorError
from configurator.lessons.bench import Bench
from configurator.lessons.playground_file import read_source
from configurator.render.details import HEADING
from configurator.render.rows import one_line, spread
from configurator.render.styles import BAD, CAUTION, GOOD, PLACE, Line
from configurator.ui.actions import Action
from configurator.ui.learn import actions
from configurator.ui.learn.bench import BenchScreen, after
from configurator.ui.learn.source import SourceEditor
from configurator.ui.screens.editors import PathEditor
from configurator.ui.screens.pages import QuestionDialog, Reply
from configurator.ui.widgets.panes import TextPane
from configurator.workspace.saving import save_text


class Playground(BenchScreen):
    def __init__(self, bench: Bench, path: Path | None = None) -> None:
        self.text_editor = SourceEditor(bench.source, self._follow_click)
        super().__init__(bench, self.text_editor)
        self.path = path
        self.problems = TextPane(self._problems_text, id="problems")
        self._saved = bench.source

    def compose(self) -> ComposeResult:
        yield self.header
        yield from self.panes()
        yield self.problems
        yield self.key_bar

    def on_mount(self) -> None:
        self.focus_source(True)
        self.show(self.bench)

    @property
    def is_typing(self) -> bool:
        return self.pane is self.source

    @property
    def is_unsaved(self) -> bool:
        return self.bench.source != self._saved

    def actions(self) -> Sequence[Action]:
        if self.is_typing:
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
        if self.is_typing and self.text_editor.buffer.press(key, self.source.page):
            self.say("")
            self._follow_buffer()
            return True
        return super().press(key)

    def paste(self, text: str) -> None:
        if self.is_typing:
            self.text_editor.buffer.paste(text)
            self._follow_buffer()

    def action_undo_typing(self) -> None:
        self.text_editor.buffer.undo()
        self._follow_buffer()

    def action_redo_typing(self) -> None:
        self.text_editor.buffer.redo()
        self._follow_buffer()

    def action_clear(self) -> None:
        self.text_editor.buffer.clear()
        self._follow_buffer()

    def _follow_click(self) -> None:
        self.focus_source(True)
        self._follow_buffer()

    def _follow_buffer(self) -> None:
        """The menu's cursor goes to the entry that the caret is in."""
        buffer = self.text_editor.buffer
        if buffer.text != self.bench.source:
            self.show(self.bench.rewritten(buffer.text))
        model = self.bench.reading.model
        begun = [entry for entry in model.entries[1:] if entry.at.line <= buffer.row + 1] if model else []
        if begun:
            self.outline.go_to(max(begun, key=lambda entry: entry.at.line))
        self.text_editor.follow_caret()

    def focus_source(self, focused: bool) -> None:
        super().focus_source(focused)
        self.text_editor.follow_caret()

    def source_text(self) -> str:
        return self.bench.source

    def show(self, bench: Bench) -> None:
        super().show(bench)
        self.table.show(bench)
        self.set_class(bench.configuration is None, "-refused")
        self.outline.refresh(layout=True)
        self.problems.show(self._problems_text)
        self.problems.refresh(layout=True)

    def action_switch_dialect(self) -> None:
        self.change(self.bench.in_dialect(after(self.bench.dialect, self.bench.dialects)))

    # What it says

    def header_text(self, width: int) -> Text:
        name = Text(f"  {one_line(str(self.path))}" if self.path else "")
        state = Text.assemble(("unsaved  " if self.is_unsaved else "", CAUTION), (self.release_text(), PLACE))
        return spread(Text.assemble(("Playground", HEADING), name), state, width)

    def _problems_text(self) -> Iterator[RenderableType]:
        problems = self.bench.reading.problems
        if not problems:
            respelled = ", with its own spelling of the modules line" * (self.bench.text != self.bench.source)
            yield Text(f"✓ Linux {self.bench.dialect} takes this text{respelled}.", GOOD)
        for problem in problems:
            mark, style = ("✗", BAD) if problem.fatal else ("!", CAUTION)
            yield Line(Text(f"{mark} {one_line(str(problem))}", style), hang="  ")

    # Files

    def action_save(self) -> None:
        self._save(then=lambda: None)

    def _save(self, then: Callable[[], None]) -> None:
        def write(path: Path) -> None:
            replaced = path.exists()
            written = save_text(path, self.bench.source)
            self.path, self._saved = path, self.bench.source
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
        replies = [Reply("y", "Save it", lambda: self._save(then)), Reply("n", "Let it go", then)]
        self.shell.open(
            QuestionDialog("Save the source?", [Text("What you have typed is not saved.")], replies)
        )


def _without_letters(action: Action) -> Action:
    return action._replace(keys=" ".join(key for key in action.keys.split() if len(key) > 1))
