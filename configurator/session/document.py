"""The file behind a session: saving to it, noticing that others have, and keeping what is not saved yet."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.model import dotconfig
from configurator.model.evaluator import Configuration
from configurator.model.model import is_choice
from configurator.model.user_values import Assignment, Edit, UserValues
from configurator.model.values import is_readable
from configurator.reasoning.aiming import names_a_target
from configurator.reasoning.goals import Goal
from configurator.session.edits import edits_to_reach
from configurator.session.session import Session, Step
from configurator.workspace.config_files import STANDARD_INPUT, ConfigFile, read_config_file
from configurator.workspace.files import discard, is_same_file
from configurator.workspace.fragment_adding import add_to_fragment, is_edited_in_place
from configurator.workspace.overwriting import existing_config
from configurator.workspace.recovery import Leftover, Recovery, Unsaved, digest_of
from configurator.workspace.saving import save_text
from configurator.workspace.workspace import Workspace


def short_path(path: Path) -> str:
    """From here if it lies below here, else from the home folder if it can be."""
    try:
        here, whole = os.getcwd(), os.path.abspath(path)
    except FileNotFoundError:  # the current folder has been removed
        return str(path)
    for folder, stand_in in ((here, ""), (os.path.expanduser("~"), "~/")):
        if whole.startswith(folder + "/"):
            return stand_in + whole[len(folder) + 1 :]
    return whole


class Document:
    def __init__(self, workspace: Workspace, session: Session) -> None:
        self.workspace = workspace
        self.recovery = Recovery(workspace.tree.source, workspace.config_path)
        self._session = session
        start = workspace.start
        # Where saving goes, and what was there when we last looked.
        self.path = self._opened = (
            None if workspace.config_path == STANDARD_INPUT else workspace.config_path.absolute()
        )
        self._text = start.text if self.path and start and start.path == workspace.config_path else None
        # What the next start will find, and the configuration that it will make of it if we have that.
        self._digest = digest_of(start.text if start else "")
        self._as_found: Configuration | None = workspace.configuration

    @property
    def name(self) -> str:
        return short_path(self.path) if self.path else "<stdin>"

    @property
    def exists(self) -> bool:
        return self._text is not None

    def is_own(self, path: Path) -> bool:
        return self.path is not None and is_same_file(path, self.path)

    def changed_on_disk(self) -> bool:
        """One that is gone has nothing to lose."""
        if self.path is None or not os.path.isfile(self.path):
            return False
        existing_config(self.path)
        return read_config_file(self.path).text != self._text

    def is_out_of_date(self) -> bool:
        """Whether saving would change a value in the file, or add or drop one, with no edit made."""
        return self.path is not None if self._text is None else bool(self.stale_options())

    def stale_options(self) -> list[str]:
        """Those whose lines a save would change, add or drop, with no edit made."""
        if self._text is None or self._as_found is None or self.workspace.layers.is_fragment:
            return []
        reading = dotconfig.read(self._text, self.workspace.model)
        theirs, ours = reading.marked | dict(reading.lines), dict(dotconfig.saved_lines(self._as_found))
        differing = (name for name in {**theirs, **ours} if theirs.get(name) != ours.get(name))
        return [*differing, *(name for _, name, _ in reading.unknown)]

    # Saving and loading

    def text_to_save(self, path: Path) -> str:
        """This is the slow part of saving, and may run in a thread."""
        existing_config(path)
        return self.workspace.text_for(self._session.configuration, path)

    def save(self, path: Path, text: str | None = None) -> bool:
        """From now on that is the file. False if it held just this already."""
        written = self.workspace.write(self.text_to_save(path) if text is None else text, path)
        self.path, self._text, self._as_found = path.absolute(), read_config_file(path).text, None
        if self._opened and self.is_own(self._opened):
            self._digest = digest_of(self._text)
        self._session.mark_saved()
        return written

    def save_minimal(self, path: Path) -> int:
        settled = dotconfig.settled(self._session.configuration)
        minimal = self.workspace.tree.as_defconfig(dotconfig.write_minimal(settled), dotconfig.write(settled))
        return self._export(path, minimal)

    def save_fragment(self, path: Path) -> int:
        """The edits since loading, and the decisions, with the values that they have now."""
        session = self._session
        names = dict.fromkeys([*(change.option for change in session.review().edits), *session.decisions])
        options, configuration = session.model.options, session.configuration
        if is_edited_in_place(self.workspace, path):
            added = add_to_fragment(self.workspace, path, configuration, names)
            self.workspace = replace(self.workspace, layers=added.layers)
            if added.overridden:
                raise ConfiguratorError(f"{short_path(path)} is saved, but {added.overridden[0]}")
            return added.lines
        lines = [
            dotconfig.line_for(session.model, name, configuration.value(name))
            for name in names
            if options[name].is_logical or configuration.state(name).written
        ]
        return self._export(path, "".join(lines))

    def _export(self, path: Path, text: str) -> int:
        existing_config(path)
        save_text(path, text)
        return text.count("\n")

    def load(self, path: Path, warnings: list[str]) -> tuple[ConfigFile, Step]:
        """Saving still goes where it did."""
        file = read_config_file(path)
        configuration = self.workspace.configuration_in(file, warnings.append)
        step = self._session.load(f"Load {short_path(path)}", configuration)
        if self.is_own(path):
            self._text, self._as_found = file.text, configuration
            if self._opened and self.is_own(self._opened):
                self._digest = digest_of(file.text)
            self._session.mark_saved()
        return file, step

    def rebase(self, warnings: list[str]) -> Step:
        """Load the file as it is now, and make the edits again."""
        if self.path is None:
            raise ConfiguratorError("there is no file to load")
        session = self._session
        edits, decided = session.unsaved_edits, list(session.decisions)
        self.load(self.path, warnings)
        return session.apply("Your edits, on the changed file", edits, decided)

    def _configuration_of(self, lines: list[Assignment]) -> Configuration:
        model = self.workspace.model
        return Configuration(model, UserValues(model, lines))

    # Recovery

    def keep_unsaved(self) -> None:
        session = self._session
        if not session.unsaved and not session.goals:
            self.recovery.clear()
            return
        lines = None if session.origin is self._as_found else self._lines_of(session.configuration.user)
        words = {name: target.word for name, target in session.targets.items()}
        goals = [(words.get(name, name), value) for name, value in session.goals.values()]
        self.recovery.keep(
            Unsaved(self._digest, session.unsaved_edits, list(session.decisions), lines, goals)
        )

    def _lines_of(self, user: UserValues) -> list[Assignment]:
        choice_of = self.workspace.model.choice_of
        in_choices = [line for choice in dict.fromkeys(choice_of.values()) for line in user.lines_in(choice)]
        return [(name, user[name]) for name in user if name not in choice_of] + in_choices

    def is_unchanged_since(self, leftover: Leftover) -> bool:
        return leftover.unsaved.digest == self._digest

    def edits_in(self, leftover: Leftover) -> list[Edit]:
        """Those that lead from the file, as it is now, to where the other run had got to."""
        unsaved = leftover.unsaved
        edits = list(filter(self._fits, unsaved.edits))
        if unsaved.lines is None or not self.is_unchanged_since(leftover):
            return edits
        target = self._configuration_of(list(filter(self._fits, unsaved.lines))).with_edits(edits)
        return edits_to_reach(self._session.configuration, target)

    def restore(self, leftover: Leftover) -> tuple[Step, list[str]]:
        """Also gives the options that the tree no longer has in that form. The leftover then stays."""
        unsaved, session = leftover.unsaved, self._session
        decided = [name for name in unsaved.decisions if self._fits((name, None))]
        step = session.apply("Restore unsaved edits", self.edits_in(leftover), decided)
        for goal in filter(self._fits, unsaved.goals):
            session.add_goal(Goal(*goal))
        wanted = (*unsaved.edits, *(goal for goal in unsaved.goals if not self._restores_target(*goal)))
        misfits = list(dict.fromkeys(each[0] for each in wanted if not self._fits(each)))
        self.keep_unsaved()
        if not misfits:
            discard(leftover.path)
        return step, misfits

    def _restores_target(self, word: str, value: str | None) -> bool:
        with suppress(ConfiguratorError):
            if names_a_target(word):
                self._session.add_goal(self._session.goal_for(word)._replace(value=value))
                return True
        return False

    def _fits(self, edit: Edit) -> bool:
        name, value = edit
        kind = self.workspace.model.type_of(name)
        return (
            kind != "unknown"
            and not is_choice(name)
            and (value is None or is_readable(kind, value, self.workspace.model.dialect))
        )
