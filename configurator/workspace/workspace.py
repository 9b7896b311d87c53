"""A tree, its model and its .config, opened together."""

import os
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language.expressions import And, Compare, Not, Or
from configurator.model import dotconfig
from configurator.model.evaluator import Configuration
from configurator.model.lazy_modules import refuse_endless_recursion
from configurator.model.model import Model, Project, is_choice
from configurator.model.phrases import join_names
from configurator.model.user_values import UserValues
from configurator.workspace.config_files import STANDARD_INPUT, ConfigFile, read_config_file
from configurator.workspace.families import find_tree
from configurator.workspace.files import is_same_file
from configurator.workspace.layers import Layers, configuration_of, with_resets_held
from configurator.workspace.loading import load_model
from configurator.workspace.name_scan import names_by_architecture
from configurator.workspace.overwriting import existing_config, refuse_other_model, refuse_partial
from configurator.workspace.saving import (
    ChangedOnDiskError,
    KeptFragmentError,
    SaveError,
    save_text,
    taking_turns,
    with_line_ends_of,
)
from configurator.workspace.settings import Settings
from configurator.workspace.tree import MissingFile, Tree


@dataclass(frozen=True)
class Workspace:
    tree: Tree
    model: Model
    environment: Mapping[str, str] = field(repr=False)  # what conf would be given
    settings: Settings
    config_path: Path  # where saving goes
    start: ConfigFile | None  # what the configuration was read from; with no .config, another file or none
    configuration: Configuration
    # For each file that was read or saved, what it held then. None if it did not exist.
    _seen: dict[str, str | None]
    layers: Layers
    _usual_file: Path  # `config_path` in full, for the current folder may be gone by the time of a save

    @property
    def starts_from_shipped_file(self) -> bool:
        start = self.start.path if self.start else self.config_path
        return start != self.config_path and start.is_relative_to(self.tree.source)

    def layers_at(self, path: Path) -> Layers:
        """Only the usual file has others around it."""
        return self.layers if is_same_file(path, self._usual_file) else Layers()

    def files_around(self, file: ConfigFile) -> list[ConfigFile]:
        """List all that the build would read, if this were its configuration."""
        return (self.layers if self.layers.has_place_for(file) else self.layers_at(file.path)).around(file)

    def configuration_in(self, file: ConfigFile, warn: Callable[[str], None]) -> Configuration:
        return configuration_of(self.files_around(file), self.model, warn)

    def text_for(self, configuration: Configuration, path: Path) -> str:
        """What to save there, for the project's own tool to find this configuration and change nothing."""
        refuse_endless_recursion(configuration)
        layers = self.layers_at(path)
        configuration = with_resets_held(configuration, layers)
        if layers.is_fragment:
            from configurator.workspace.fragment_saving import fragment_giving

            return fragment_giving(configuration, path, layers)
        if not layers.before:
            return dotconfig.write(dotconfig.settled(configuration))

        def read_back(text: str) -> Configuration:
            return configuration_of(layers.around(ConfigFile(path, text, False)), self.model)

        return dotconfig.write(dotconfig.settled_by(read_back, configuration))

    def save(self, configuration: Configuration, path: Path | None = None) -> bool:
        """Write a .config that conf will leave as it is. False if the file held just that already."""
        return self.write(self.text_for(configuration, path or self.config_path), path or self.config_path)

    def write(self, text: str, path: Path, *, unless_changed: bool = False) -> bool:
        """Write a .config's text. With `unless_changed`, refuse if the file is not as it was last seen."""
        with taking_turns(path):
            old = self.check_target(path)
            key, now = os.path.realpath(path), old.text if old else None
            if unless_changed and now not in (None, text, self._seen.get(key, now)):
                raise ChangedOnDiskError(f"not saved: something else has written {path} since it was read")
            is_usual = is_same_file(path, self.tree.config_file(self.environment))
            if now and is_usual and (objection := self.tree.objection_to_saving(now, text)):
                raise SaveError(f"not saved: {objection}")
            in_place = bool(self.settings.environment.get("KCONFIG_OVERWRITECONFIG"))
            is_fragment = self.layers_at(path).is_fragment
            written = save_text(
                path, with_line_ends_of(path, text) if is_fragment else text, in_place=in_place
            )
            self._seen[key] = text
        return written

    def check_target(self, path: Path) -> ConfigFile | None:
        """Refuse to replace any file but a configuration of this model. Give the one that is there."""
        if self.tree.is_kept_fragment(path) and not self.layers_at(path).is_fragment:
            raise KeptFragmentError(
                f"not saved: {path} is a fragment that the build reads, not a whole configuration"
            )
        if old := existing_config(path):
            there, here = self.architecture_of(old), self.model.project.architecture
            if not _asked_architecture(self.settings) and not self.is_own_architecture(there):
                raise SaveError(f"not saved: {old.name} is for {there}, and this configuration for {here}")
            if not self.layers_at(path).is_fragment:
                refuse_other_model(old, self.model)
            if not is_same_file(path, self._usual_file):
                refuse_partial(old, self.model)
        return old

    def missing_files(self, configuration: Configuration) -> list[MissingFile]:
        is_text = self.model.is_scalar
        return list(self.tree.missing_files(lambda name: configuration.value(name) if is_text(name) else ""))

    def architecture_of(self, file: ConfigFile) -> str | None:
        return _architecture_of(file, self.tree, guess=file.stands_alone)

    def refuse_other_architecture(self, path: str) -> None:
        """`path` is from the top of the tree."""
        known = self.tree.architectures() if self.tree.is_architecture_file(path) else ()
        owner = next((part for part in path.split("/") if part in known), None)
        if not self.is_own_architecture(owner):
            raise ConfiguratorError(f"{path} belongs to another architecture: use --arch {owner}")

    def is_own_architecture(self, name: str | None) -> bool:
        here, canonical = self.model.project.architecture, self.tree.canonical_architecture
        return not (name and here) or canonical(name) == canonical(here)


def locate(settings: Settings) -> tuple[Tree, Path]:
    """Find the tree, and the path of its configuration."""
    environment = settings.environment
    output = settings.output or environment.get("O") or environment.get("KBUILD_OUTPUT")
    tree = find_tree(settings.path, Path(output) if output else None)
    return tree, settings.config or tree.config_file(environment)


def open_workspace(
    settings: Settings,
    warn: Callable[[str], None] = lambda _: None,
    progress: Callable[[str], None] = lambda _: None,
    base: ConfigFile | None = None,
) -> Workspace:
    """With a `base`, that file is the configuration, and the usual one is only where saving goes."""
    tree, config_path = locate(settings)
    start, seen = base, {}
    if base is None:
        start = (
            read_config_file(config_path) if config_path == STANDARD_INPUT or config_path.exists() else None
        )
        seen[os.path.realpath(config_path)] = start.text if start else None
    else:
        seen[os.path.realpath(base.path)] = base.text
    environment = {**settings.environment, **tree.variables_in(start.text if start else "")}
    if arch := _asked_architecture(settings) or (
        start and _architecture_of(start, tree, guess=start is base)
    ):
        environment["ARCH"] = arch
    if not settings.run_shell:
        warn("no command is run, so every toolchain probe fails and values can differ from the build's")

    model, given = load_model(
        tree, replace(settings, environment=environment), lambda it: warn(str(it)), progress
    )
    project = _project(tree, model, given)
    model = replace(model, project=tree.described(project, given))
    layers = tree.layers(config_path, warn)
    if start is None and not layers.before:
        start = _default_start(tree, model, given)
        if start or settings.config:
            warn(f"{config_path} does not exist yet; starting from {start.name if start else 'the defaults'}")
    if start and (remark := tree.remark_on(start.text)):
        warn(f"{start.name}: {remark}")
    # The odd lines of another release's file are no typos, and the caller reports them in its own way.
    on_lines = None if base and base.header else warn
    files = [base] if base and not layers.has_place_for(base) else layers.around(start)
    configuration = configuration_of(files, model, on_lines)
    if kept := configuration.user.old_defaults:
        names = join_names([value if is_choice(name) else name for name, value in kept.items()])
        warn(
            f"The default has changed for {names}, but the value in the file stays. "
            "With KCONFIG_DEFAULTS_POLICY=kconfig it would follow."
        )
    return Workspace(
        tree, model, given, settings, config_path, start, configuration, seen, layers, config_path.absolute()
    )


def _asked_architecture(settings: Settings) -> str | None:
    return settings.arch or settings.environment.get("ARCH")


def _architecture_of(file: ConfigFile, tree: Tree, guess: bool) -> str | None:
    """A defconfig has no header. Its folder tells, or else the options that only some architectures have."""
    named = tree.architecture_in_header(file.text)
    if named or not guess:
        return named
    known = tree.architectures()
    path = file.path.absolute()
    if path.parent.name == "configs" and path.parents[1].name in known:
        return path.parents[1].name
    defined, names = (
        names_by_architecture(tree),
        re.findall(rf"^{tree.prefix}(\w+)=", file.text, re.MULTILINE),
    )
    votes = Counter(each for name in names for each in defined.get(name, ()))
    best = max(votes, key=votes.__getitem__, default=None)
    return best if best and votes[best] > votes[tree.canonical_architecture(None) or ""] else None


def _project(tree: Tree, model: Model, environment: Mapping[str, str]) -> Project:
    elsewhere = cache(partial(names_by_architecture, tree))
    return Project(
        tree.prefix if tree.has_makefile else environment.get("CONFIG_", tree.prefix),
        tree.product,
        tree.sweeping,
        environment.get("ARCH") if tree.has_makefile else None,
        tree.is_architecture_file,
        lambda name: elsewhere().get(name, []),
        tree.tool_of,
        header=environment.get("KCONFIG_CONFIG_HEADER") if model.dialect.library_files else None,
        keeps_old_defaults=environment.get("KCONFIG_DEFAULTS_POLICY") != "kconfig",
        complaints=model.project.complaints,
    )


def _default_start(tree: Tree, model: Model, environment: Mapping[str, str]) -> ConfigFile | None:
    is_listed = not model.dialect.defconfig_list_variable
    names = listed_defaults(model) if is_listed else tree.default_configs(environment)
    paths = (folder / name for name in names for folder in (tree.output, tree.source))
    return next(
        (read_config_file(path) for path in paths if path.is_file() and os.access(path, os.R_OK)), None
    )


def listed_defaults(model: Model) -> list[str]:
    """Before 5.13, the defaults of an option marked `defconfig_list` named the files to try."""
    blank = Configuration(model, UserValues(model))

    def value(match: re.Match[str]) -> str:
        return os.uname().release if match[1] == "UNAME_RELEASE" else blank.value(match[1])

    return [
        re.sub(r"\$(\w+)", value, blank.text(default.value))
        for option in model.options.values()
        if "defconfig_list" in option.flags
        for default in option.defaults
        if blank.all_of(default.conditions) and not isinstance(default.value, And | Or | Not | Compare)
    ]
