"""What a file has that reading it in this tree drops or changes, and why."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import Literal, NamedTuple

from configurator.model import dotconfig
from configurator.model.editing import Change
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.user_input import same_value
from configurator.model.values import N
from configurator.reasoning.compare.changes import compare
from configurator.reasoning.compare.misses import MissGroup, group_misses
from configurator.reasoning.compare.stoppers import stoppers
from configurator.reasoning.explain.reasons import Reason
from configurator.workspace.compilers import compiler_of
from configurator.workspace.config_files import ConfigFile
from configurator.workspace.remembered import remembered_names
from configurator.workspace.workspace import Workspace


class OriginMismatch(NamedTuple):
    """One way in which a file was made elsewhere."""

    kind: Literal["target", "release", "architecture", "compiler"]
    there: str
    here: str
    remedy: str = ""  # the variable that would make them the same


@dataclass(frozen=True)
class LoadReport:
    workspace: Workspace
    file: ConfigFile
    configuration: Configuration
    written: dict[str, str]  # the file's values, for the options that exist here
    lost: list[Change]  # of options that a person can set
    internal: list[Change]  # of the other options
    unknown: dict[str, str]  # the file's values, for names that do not exist here

    @property
    def removed(self) -> list[Change]:
        """The unknown names that the file turns on, but for those that look like helpers."""
        is_helper = self.workspace.tree.looks_like_helper
        return [
            Change(name, value, "n")
            for name, value in self.unknown.items()
            if value != "n" and not is_helper(name)
        ]

    @cached_property
    def mismatches(self) -> list[OriginMismatch]:
        others = _mismatches(self.workspace, self.file, self.configuration, bool(self.removed))
        return [*self._other_target(), *others]

    def _other_target(self) -> Iterator[OriginMismatch]:
        """Where the file's board is gone, its choice falls back on another without a word."""
        model, sweeping = self.configuration.model, self.configuration.model.project.sweeping
        gone = [name for name, old, _ in (*self.lost, *self.removed) if old == "y" and name in sweeping]
        members = (name for name in model.choice_of if name in sweeping and self.written.get(name) != "y")
        picked = [name for name in members if self.configuration.value(name) == "y"] if gone else []
        if picked:
            pair = max(product(gone, picked), key=lambda each: _shared_words(*each))
            yield OriginMismatch("target", *pair)

    @cached_property
    def stoppers(self) -> list[Reason]:
        return stoppers(self.workspace, self.file, self.configuration)

    @property
    def is_fragment(self) -> bool:
        return self.workspace.layers_at(self.file.path).is_fragment

    @property
    def is_notable(self) -> bool:
        return bool(self.lost or self.removed or self.stoppers) or any(
            each.remedy for each in self.mismatches
        )

    def grouped(self, changes: list[Change]) -> list[MissGroup]:
        return group_misses(
            self.workspace, self.configuration, self.written, changes, whole=self.file.is_whole
        )


def report_on_start(workspace: Workspace) -> LoadReport | None:
    return load_report(workspace, workspace.start, workspace.configuration) if workspace.start else None


def load_report(workspace: Workspace, file: ConfigFile, configuration: Configuration) -> LoadReport:
    """`configuration` is what the file's lines give."""
    model = configuration.model
    reading = file.read_in(model)
    invalid = {
        name: text
        for _, name, text in reading.invalid
        if text not in ("n", "0", "") and model.type_of(name) != "unknown"
    }
    written = invalid | dict(reading.lines)

    def find_unkept() -> list[str]:
        is_kept = partial(_is_kept, dotconfig.without_former_names(configuration))
        return [name for name, value in written.items() if not is_kept(name, value)]

    texts = "\0".join(each.text for each in workspace.files_around(file))
    # Evaluating every line takes longer than most answers, so it is done once for a file.
    unkept = remembered_names(model, f"not kept of {file.path.name} in {texts}", find_unkept)
    after = dotconfig.without_former_names(configuration)
    lost: list[Change] = []
    internal: list[Change] = []
    for name in unkept:
        option, value, heirs = model.options[name], written[name], model.successors(name)
        for judged in [each.name for each in heirs if each.name not in written] if heirs else [name]:
            if not same_value(model.options[judged], value, _saved_value(after, judged)):
                change = Change(judged, value, _saved_value(after, judged))
                (lost if heirs or could_be_chosen(after, option) else internal).append(change)
    # A known name with spaces around it has had a warning of its own.
    unknown = {name: text for _, name, text in reading.unknown if model.type_of(name.strip()) == "unknown"}
    return LoadReport(workspace, file, after, written, lost, internal, unknown)


def _shared_words(one: str, other: str) -> int:
    return len(set(one.split("_")).intersection(other.split("_")))


def _saved_value(configuration: Configuration, name: str) -> str:
    if configuration.model.is_logical(name):
        return configuration.value(name)
    return dotconfig.saved_value(configuration, name) or ""


def _is_kept(configuration: Configuration, name: str, value: str) -> bool:
    option = configuration.model.options[name]
    return not option.is_transitional and same_value(option, value, _saved_value(configuration, name))


def lost_on_save(base: Configuration, result: Configuration) -> list[Change]:
    """Find what saving changes that no effect shows: a line that goes though conf's value for it stays 0,
    and what conf changes on reading back what it wrote, such as a default above its prompt's limit."""
    if base.model.project.warnings_are_fatal:
        return []  # only lines of a fragment are saved
    shown = dotconfig.without_former_names(result)
    saved = dotconfig.settled(shown)
    numbers = (name for name in base.user if base.model.is_scalar(name) and base.state(name).written)
    gone = [
        name
        for name in numbers
        if not saved.state(name).written and base.value(name) == saved.value(name) != ""
    ]
    return [*compare(shown, saved).effects, *(Change(name, base.value(name), "") for name in gone)]


def could_be_chosen(configuration: Configuration, option: Option) -> bool:
    """An option whose prompt only its own `if` hides, and that others select, is there to be selected."""
    is_library = option.selected_by and configuration.state(option.name).visibility == N
    return bool(option.prompts) and not (is_library and configuration.dependencies(option) != N)


def _mismatches(
    workspace: Workspace, file: ConfigFile, configuration: Configuration, has_unknown: bool
) -> Iterator[OriginMismatch]:
    tree, model = workspace.tree, workspace.model
    releases = [re.search(r"\s(\d+\.\d+)", text) for text in (file.header, model.title)]
    if releases[0] and releases[1] and releases[0][1] != releases[1][1]:
        yield OriginMismatch("release", releases[0][1], releases[1][1])
    architecture = workspace.architecture_of(file) if has_unknown else tree.architecture_in_header(file.text)
    if architecture and not workspace.is_own_architecture(architecture):
        yield OriginMismatch(
            "architecture", architecture, model.project.architecture or "", f"ARCH={architecture}"
        )
    if (name := tree.compiler_option) and name in configuration.user:
        there, here = (
            compiler_of(text, os.uname().machine)
            for text in (configuration.user[name], configuration.value(name))
        )
        built_for = model.project.architecture
        is_own = workspace.is_own_architecture
        is_foreign = is_own(architecture) and not is_own(tree.canonical_architecture(None))
        if is_foreign and there.kind == here.kind == "GCC" and not (there.cross_prefix or here.cross_prefix):
            # Both are native compilers, but of different machines.
            remedy = f"CROSS_COMPILE to the prefix of a compiler for {built_for}"
            yield OriginMismatch("compiler", f"{there} for {built_for}", f"{here} for this machine", remedy)
        elif there.differs_from(here):
            yield OriginMismatch("compiler", str(there), str(here), there.how_to_name(here))
