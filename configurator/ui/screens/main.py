"""The main screen: editing, with a file behind it."""

import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual import events

from configurator.errors import ConfiguratorError
from configurator.model.evaluator import Configuration
from configurator.model.phrases import count, join_names
from configurator.model.right_of_way import foreground
from configurator.reasoning.compare.after_saving import notes_after_saving
from configurator.reasoning.compare.changes import by_kind
from configurator.reasoning.compare.on_load import load_report, report_on_start
from configurator.render.changes import change_text, tally
from configurator.render.rows import one_line
from configurator.render.styles import BAD, CAUTION, GOOD, NAME, PLACE
from configurator.session.builds import Builds
from configurator.session.document import Document, short_path
from configurator.session.new_options import NewOptions
from configurator.session.session import Session
from configurator.ui import actions
from configurator.ui.actions import Action
from configurator.ui.screens.editing import EditingScreen
from configurator.ui.screens.editors import PathEditor
from configurator.ui.screens.lists import name_width
from configurator.ui.screens.new_options import NewOptionsDialog, NoticesPage
from configurator.ui.screens.pages import QuestionDialog, Reply
from configurator.ui.widgets.bars import button, key_hint
from configurator.ui.widgets.notices import LoadNotice, Notices, notice_of
from configurator.workspace.files import discard
from configurator.workspace.fragment_adding import is_edited_in_place
from configurator.workspace.overwriting import existing_config
from configurator.workspace.recovery import Leftover, RecoveryError
from configurator.workspace.workspace import Workspace

_WELCOME = "Try any value, even a blocked one, to see the cause and fixes."
_LONGEST_NAME = 28
_MOST_LISTED = 6
_MANY_OPTIONS = 2000
_WHILE_SAVING = ("inward", "outward", "escape", "switch_pane", "back", "forward", "cycle_view", "redraw")


def _stay() -> None:
    """What follows a save that is not on the way out."""


class MainScreen(EditingScreen):
    ACTIONS: ClassVar[Mapping[str, Sequence[Action]]] = {
        **actions.BROWSING,
        **actions.FILES,
        **actions.PROGRAM,
    }

    def __init__(self, workspace: Workspace, warnings: Sequence[str]) -> None:
        self.builds = Builds(workspace)
        super().__init__(Session(workspace.configuration, self.builds))
        self.document = Document(workspace, self.session)
        self.notices = Notices(list(warnings), is_pending=True)
        self.new_options = NewOptions(self.session)
        self.farewell = ""  # to print when the terminal is the shell's again
        self._has_saved = False
        self._unfinished_save: Callable[[], None] = _stay
        self._last_loaded = workspace.configuration
        self.session.subscribe(self._keep_unsaved)

    def on_mount(self) -> None:
        leftovers, faults = self.document.recovery.leftovers()
        self.notices.warnings += faults
        self.status.say(Text(_WELCOME, PLACE))
        self._announce_notices()
        if leftovers:
            self._offer_to_restore(leftovers)

    def prepare(self) -> Iterator[Callable[[], None]]:
        workspace = self.document.workspace
        report = None if workspace.starts_from_shipped_file else report_on_start(workspace)
        yield partial(self._note_loading, workspace.configuration, notice_of(report) if report else None)
        yield from super().prepare()
        self.builds.load()
        yield self.search_again
        yield self.browser.details.recompose_text
        workspace.model.project.architectures_defining("")  # reads every architecture's files, once

    def badges(self, briefly: bool = False) -> list[Text]:
        name = one_line(os.path.basename(self.document.name) if briefly else self.document.name)
        file = Text(name if len(name) <= _LONGEST_NAME else "…" + name[1 - _LONGEST_NAME :])
        if self.session.unsaved:
            file = button(Text.assemble(file, (" • unsaved", CAUTION)), "review")
        notices = [button(self.notices.badge(briefly), "notices", CAUTION)] if self.notices else []
        return [*notices, *super().badges(briefly), file]

    # Notices

    def _note_loading(self, origin: Configuration, notice: LoadNotice | None) -> None:
        self.new_options.note_replacements(origin, notice.replacements if notice else {})
        if origin is not self._last_loaded:
            return
        self.notices.loading, self.notices.is_pending = notice, False
        if notice:
            self._announce_notices()
        for screen in self.app.screen_stack:
            if isinstance(screen, NoticesPage | NewOptionsDialog):
                screen.update()

    def _announce_notices(self) -> None:
        if self.notices:
            first, second = self.notices.summary()
            self.status.say(first, second or Text(_WELCOME, PLACE), key_hint("!", "details", "notices"))
        self.header.refresh()

    def action_notices(self) -> None:
        if self.notices or self.notices.is_pending:
            self.shell.open(NoticesPage(self.notices.text, self.action_new_options))
        else:
            self.status.say("Loading gave no warnings.")

    def action_new_options(self) -> None:
        self.new_options.refresh()
        if self.new_options.rows:
            self.status.say(
                Text("An answer moves on to the next. Leave at any time: L comes back here.", PLACE)
            )
            self.shell.open(NewOptionsDialog(self.new_options, self))
        else:
            self.status.say("No option is new to this file.")

    def action_tailor(self) -> None:
        from configurator.ui.screens.tailoring import TailorDialog

        if self.document.workspace.tree.hardware:
            self.shell.open(TailorDialog(self.session, self.builds, self.report))
        else:
            self.status.say("This tree has no drivers to fit to a machine.")

    # Recovery

    def _keep_unsaved(self) -> None:
        try:
            self.document.keep_unsaved()
        except RecoveryError as error:
            if str(error) not in self.notices.warnings:
                self.notices.warnings.append(str(error))

    def _offer_to_restore(self, leftovers: list[Leftover]) -> None:
        leftover, *older = leftovers
        names = list(dict.fromkeys(name for name, _ in self.document.edits_in(leftover)))
        when = time.strftime("%Y-%m-%d at %H:%M", time.localtime(leftover.written))
        text = [Text(one_line(f"Changes made to {self.document.name} on {when} were never saved."))]
        if names:
            text.append(Text(one_line(join_names(names, 6)), NAME))
        if goals := [name for name, _ in leftover.unsaved.goals]:
            text.append(Text.assemble("Goals: ", (one_line(join_names(goals, 6)), NAME)))
        if not self.document.is_unchanged_since(leftover):
            text.append(
                Text("The file has changed since. The edits would be made to it as it is now.", CAUTION)
            )

        def restore() -> None:
            step, misfits = self.document.restore(leftover)
            self.report(step)
            if misfits:
                self.notices.warnings.append(
                    f"not restored, for this tree has no such option or value: {join_names(misfits)}"
                )
                self._announce_notices()

        def drop() -> None:
            discard(leftover.path)
            if older:
                self._offer_to_restore(older)

        replies = [
            Reply("r", "Restore them", lambda: self._guarded(restore)),
            Reply("d", "Discard them", drop),
            Reply("l", "Decide later: ask again at the next start"),
        ]
        self.shell.open(QuestionDialog("Unsaved edits", text, replies))

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
        except ConfiguratorError as error:
            self.status.say(Text(one_line(f"✗ {error}"), BAD))

    # Saving

    def action_save(self) -> None:
        save = partial(self._save_then, _stay)
        if self._has_saved or self.document.path is None:
            save()
            return
        # In menuconfig, s and Enter opens a menu. Here that must write nothing.
        replies = [Reply("n", "Not now"), Reply("y", "Save, and do not ask again", save)]
        if self.session.unsaved:
            replies.append(Reply("c", "Review the changes", self.action_review))
        self.shell.open(
            QuestionDialog(f"Save {self.document.name}?", list(self._what_saving_does()), replies)
        )

    def _what_saving_does(self) -> Iterator[Text]:
        session = self.session
        groups = by_kind(session.configuration, session.unsaved_changes())
        changes = [change for group in groups.values() for change in group]
        if changes:
            yield Text.assemble(f"{count(len(changes), 'option')} would change: ", tally(groups))
        width = name_width(change.option for change in changes[:_MOST_LISTED])
        for change in changes[:_MOST_LISTED]:
            line = change_text(session.saved, session.configuration, change, width)
            line.no_wrap, line.overflow = True, "ellipsis"
            yield line
        if len(changes) > _MOST_LISTED:
            yield Text(f"  and {len(changes) - _MOST_LISTED:,} more", PLACE)
        if self.notices.loading and (lost := self.notices.loading.lost) and not self._has_saved:
            names = one_line(join_names(lost, 4))
            yield Text(
                f"Saving makes final the loss of {count(len(lost), 'value')} on loading: {names}.", BAD
            )
        elif not self.document.exists:
            yield Text("The file does not exist yet.")
        elif stale := self.document.stale_options():
            names = one_line(join_names(stale, 3))
            yield Text(f"Loading alone changes, adds or drops {count(len(stale), 'line')}: {names}.", CAUTION)
        elif not changes:
            yield Text("No value would change.")

    def action_save_as(self) -> None:
        self._save_as_then(_stay)

    def _save_then(self, then: Callable[[], None]) -> None:
        path = self.document.path
        if path is None:
            self._save_as_then(then)
            return
        try:
            changed = self.document.changed_on_disk()
        except ConfiguratorError as error:
            self._failed_to_save(error, then)
            return
        if not changed:
            self._write(path, then)
            return

        def merge() -> None:
            self.report(self.document.rebase(self.notices.warnings))
            self._write(path, then)

        text = Text(one_line(f"Something else has written {self.document.name} since it was read."))
        replies = [
            Reply("m", "Merge: load it, make my edits again, and save", partial(self._guarded, merge)),
            Reply(
                "o",
                f"Overwrite it, keeping it as {one_line(path.name)}.old",
                partial(self._write, path, then),
            ),
            Reply("a", "Save as another file", partial(self._save_as_then, then)),
        ]
        self.shell.open(QuestionDialog("Changed on disk", [text], replies))

    def _save_as_then(self, then: Callable[[], None]) -> None:
        def save(path: Path) -> None:
            if self.document.is_own(path):
                self._save_then(then)
            else:
                self._unless_in_the_way(path, partial(self._write, path, then))

        suggestion = self.document.name if self.document.path else ".config"
        self.shell.open(
            PathEditor("Save as", "The whole configuration. Later saves go there too.", suggestion, save)
        )

    def _write(self, path: Path, then: Callable[[], None]) -> None:
        """In a large model, the user may move about while the text is made. Anything else waits for it."""
        if then is not _stay or len(self.session.model.types) < _MANY_OPTIONS:
            self._store(path, then, partial(self.document.text_to_save, path))
            return
        pool = ThreadPoolExecutor(1)
        text = pool.submit(self.document.text_to_save, path)
        pool.shutdown(wait=False)
        self._unfinished_save = partial(self._store, path, then, text.result)
        self.status.say(Text("Saving…", PLACE))
        self.shell.in_background(lambda: [wait([text])], lambda _: self._finish_saving())

    def _finish_saving(self) -> None:
        finish, self._unfinished_save = self._unfinished_save, _stay
        foreground.end()
        finish()

    def perform(self, name: str) -> None:
        if name not in _WHILE_SAVING and self._unfinished_save is not _stay:
            self._finish_saving()
        super().perform(name)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._finish_saving()

    def _store(self, path: Path, then: Callable[[], None], text: Callable[[], str]) -> None:
        before = self.session.saved
        try:
            written = self.document.save(path, text())
        except ConfiguratorError as error:
            self._failed_to_save(error, then)
            return
        self._has_saved = True
        self.farewell = (
            f"Saved {self.document.name}" if written else f"{self.document.name} already holds this"
        )
        notes = (
            notes_after_saving(self.document.workspace, before, self.session.saved, path) if written else []
        )
        self.status.say(
            Text(one_line(f"✓ {self.farewell}."), GOOD), *(Text(one_line(it), CAUTION) for it in notes[-1:])
        )
        self.farewell = "\n".join([self.farewell, *notes])
        then()

    def _failed_to_save(self, error: ConfiguratorError, then: Callable[[], None]) -> None:
        text = [Text(one_line(f"✗ {error}"), BAD), Text("Your changes are still here.")]
        replies = [
            Reply("a", "Save as another file", partial(self._save_as_then, then)),
            Reply("r", "Try again", partial(self._save_then, then)),
        ]
        self.shell.open(QuestionDialog("Not saved", text, replies))

    def _unless_in_the_way(self, path: Path, write: Callable[[], None]) -> None:
        existing_config(path)
        if not os.path.lexists(path):
            write()
            return
        text = Text(one_line(f"{short_path(path)} exists."))
        overwrite = Reply(
            "o", f"Overwrite it, keeping it as {one_line(path.name)}.old", partial(self._guarded, write)
        )
        self.shell.open(QuestionDialog("Overwrite?", [text], [Reply("c", "Cancel"), overwrite]))

    def action_save_minimal(self) -> None:
        about = "Only the values that differ from their defaults."
        self._export("Save a minimal defconfig", about, "defconfig", self.document.save_minimal)

    def action_save_fragment(self) -> None:
        if self.session.review().edits or self.session.decisions:
            about = "Only your edits, to merge into other configurations."
            workspace = self.document.workspace
            self._export(
                "Save the edits as a fragment",
                about,
                workspace.tree.fragment_name,
                self.document.save_fragment,
                partial(is_edited_in_place, workspace),
            )
        else:
            self.status.say("There are no edits to save as a fragment.")

    def _export(
        self,
        title: str,
        about: str,
        name: str,
        save: Callable[[Path], int],
        only_adds: Callable[[Path], bool] = lambda _: False,
    ) -> None:
        def write(path: Path) -> None:
            self.status.say(
                Text(one_line(f"✓ Wrote {count(save(path), 'line')} to {short_path(path)}."), GOOD)
            )

        def chosen(path: Path) -> None:
            if self.document.is_own(path):
                raise ConfiguratorError(
                    f"{self.document.name} is the configuration itself: name another file"
                )
            if only_adds(path):
                write(path)
            else:
                self._unless_in_the_way(path, partial(write, path))

        beside = self.document.path.parent if self.document.path else Path()
        self.shell.open(PathEditor(title, about, short_path(beside / name), chosen))

    # Loading and quitting

    def action_load(self) -> None:
        def load(path: Path) -> None:
            warnings: list[str] = []
            file, step = self.document.load(path, warnings)
            self.report(step)
            self.notices = Notices(warnings, is_pending=True)
            self._announce_notices()
            origin = self._last_loaded = self.session.configuration
            self.shell.in_background(
                lambda: [notice_of(load_report(self.document.workspace, file, origin))],
                partial(self._note_loading, origin),
            )

        about = f"Its values replace all of yours, until you undo. Saving still goes to {self.document.name}."
        self.shell.open(PathEditor("Load", one_line(about), "", load))

    def action_quit(self) -> None:
        self._finish_saving()
        session, document = self.session, self.document
        text: list[RenderableType]
        if session.unsaved:
            changes = session.unsaved_changes()
            text = [Text(one_line(f"{count(len(changes), 'option')} would change in {document.name}:"))]
            text.append(tally(by_kind(session.configuration, changes)))
        elif document.is_out_of_date():
            fault = (
                "does not hold the values that this tree gives it"
                if document.exists
                else "does not exist yet"
            )
            text = [Text(one_line(f"You changed nothing, but {document.name} {fault}."))]
        else:
            self._leave()
            return
        replies = [
            Reply("y", "Save and quit", partial(self._save_then, self._leave)),
            Reply("n", "Quit without saving", self._leave),
        ]
        if session.unsaved:
            replies.append(Reply("c", "Review the changes", self.action_review))
        self.shell.open(QuestionDialog("Save before quitting?", text, replies))

    def _leave(self) -> None:
        self.document.recovery.clear()
        if self.session.unsaved:
            self.farewell = "The last changes were not saved" if self.farewell else "Nothing was saved"
        self.app.exit()
