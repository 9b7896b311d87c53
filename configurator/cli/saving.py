"""--apply, --save-as and --save-fragment, for the commands that have them."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TextIO

import click

from configurator.cli.common import show, warn, write_out
from configurator.errors import ConfiguratorError
from configurator.model.evaluator import Configuration
from configurator.model.phrases import join_names
from configurator.reasoning.compare.after_saving import notes_after_saving
from configurator.reasoning.compare.new_defaults import with_followers_set
from configurator.reasoning.compare.stoppers import stoppers
from configurator.reasoning.fix.fixes import Fix
from configurator.render.losses import stoppers_text
from configurator.render.saved_fragment import fragment_text
from configurator.workspace.config_files import STANDARD_INPUT, read_text_file
from configurator.workspace.files import is_same_file
from configurator.workspace.fragment_adding import add_to_fragment, is_edited_in_place
from configurator.workspace.layers import Layers
from configurator.workspace.overwriting import existing_config, is_named_partial
from configurator.workspace.saving import (
    ChangedOnDiskError,
    KeptFragmentError,
    SaveError,
    save_text,
)
from configurator.workspace.workspace import Workspace


class Saving(NamedTuple):
    apply: bool
    save_as: Path | None
    fragment: Path | None
    new_defaults: bool = False

    @property
    def is_wanted(self) -> bool:
        return any((self.apply, self.save_as, self.fragment))

    def answer_stream(self, as_json: bool) -> TextIO:
        """A file that goes to standard output has it to itself."""
        outputs = [self.save_as, self.fragment].count(STANDARD_INPUT)
        if outputs + as_json > 1:
            raise click.UsageError(
                "only one of --json, --save-as - and --save-fragment - can have standard output"
            )
        if self.save_as and self.fragment and is_same_file(self.save_as, self.fragment):
            raise click.UsageError("--save-as and --save-fragment name the same file")
        return sys.stderr if outputs else sys.stdout

    def save(
        self, workspace: Workspace, result: Configuration, notes: Mapping[str, str], text: str | None = None
    ) -> bool:
        """False if the next build will stop or go against what was saved.

        `notes` says why each line of a fragment is there. `text` is the .config, if not the usual one.
        """
        holds = True
        if self.new_defaults and self.fragment and not workspace.model.project.follows_defaults:
            result, followers = with_followers_set(workspace.configuration, result)
            notes = {**dict.fromkeys(followers, "The new default"), **notes}
        if (
            self.fragment
            and self.fragment != STANDARD_INPUT
            and not workspace.layers.is_fragment
            and is_same_file(self.fragment, workspace.config_path)
        ):
            raise SaveError(f"not saved: {self.fragment} is the configuration, not a fragment")
        if self.fragment and self.fragment != STANDARD_INPUT and is_edited_in_place(workspace, self.fragment):
            added = add_to_fragment(workspace, self.fragment, result, notes)
            warn("\n".join([f"Saved {self.fragment}", *added.overridden]))
            if added.held_back and not self.apply:
                warn(
                    f"The build will still have other values for {join_names(added.held_back)}: add --apply."
                )
            workspace, holds = replace(workspace, layers=added.layers), not added.overridden
        elif self.fragment:
            _save_fragment(
                self.fragment,
                workspace.model.project.prefix,
                fragment_text(workspace.configuration, result, notes),
            )
        if self.apply or self.save_as:
            path = self.save_as or workspace.config_path
            if text is None or workspace.layers_at(path) != Layers():
                text = workspace.text_for(result, path)
            if path == STANDARD_INPUT and self.save_as:
                write_out(text)
            else:
                _save_config(workspace, result, text, path)
                holds = not _tell_of_stoppers(workspace, path) and holds
        return holds


def refuse_placeholders(fix: Fix | None) -> None:
    if fix and fix.to_choose:
        goals = " ".join(f"{name}=VALUE" for name in fix.to_choose)
        raise ConfiguratorError(
            f"not applied: {join_names(fix.to_choose)} is yours to choose. Add the goal {goals}"
        )


def _save_config(workspace: Workspace, result: Configuration, text: str, path: Path) -> None:
    try:
        written = workspace.write(text, path, unless_changed=True)
    except ChangedOnDiskError as error:
        raise SaveError(f"{error}. Run this again to start from what it holds now") from None
    except KeptFragmentError as error:
        raise SaveError(f"{error}. To edit it, use --save-fragment {path}") from None
    except SaveError as error:
        raise SaveError(f"{error}. Name another place with --save-as FILE") from None
    warn(f"Saved {path}" if written else f"{path} already holds this")
    if written and workspace.start and workspace.start.path == path and is_named_partial(workspace.start):
        warn(f"{path} is now a whole configuration. --save-fragment would have written only the edits.")
    for note in notes_after_saving(workspace, workspace.configuration, result, path) if written else ():
        warn(note)


def _tell_of_stoppers(workspace: Workspace, path: Path) -> bool:
    """Whether there are any."""
    if not workspace.layers_at(path).is_fragment:
        return False
    file = read_text_file(path)
    if found := stoppers(workspace, file, workspace.configuration_in(file, lambda _: None)):
        show(*stoppers_text(workspace.model, found), to=sys.stderr)
    return bool(found)


def _save_fragment(path: Path, prefix: str, text: str) -> None:
    if path == STANDARD_INPUT:
        write_out(text)
        return
    old = existing_config(path)
    if old and prefix not in old.text and "=" in old.text:
        raise SaveError(f"not saved: {path} is some other kind of file than a fragment")
    if old and old.stands_alone:
        raise SaveError(f"not saved: {path} is a whole configuration or a defconfig, not a fragment")
    written = save_text(path, text)
    warn(f"Saved {path}" + (f"; what it held is now in {path.name}.old" if old and written else ""))
