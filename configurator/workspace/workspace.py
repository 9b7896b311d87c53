"""A tree, its model and its .config, opened together."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language.expressions import And, Compare, Not, Or
from configurator.model import dotconfig
from configurator.model.configuration import Configuration
from configurator.model.model import Model
from configurator.model.user_values import UserValues
from configurator.workspace.config_files import STANDARD_INPUT, ConfigFile, doubtful_lines, read_config_file
from configurator.workspace.loading import Request, load_model
from configurator.workspace.makefile import default_configs
from configurator.workspace.names import names_by_architecture
from configurator.workspace.saving import SaveError, save_text
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Tree, find_tree

_MOST_WARNINGS = 20


@dataclass(frozen=True)
class Workspace:
    tree: Tree
    model: Model
    environment: Mapping[str, str]  # what conf would be given
    prefix: str
    config_path: Path  # where saving goes
    start: ConfigFile | None  # what the configuration was read from; with no .config, another file or none
    configuration: Configuration

    @property
    def architecture(self) -> str | None:
        return self.environment.get("ARCH") if self.tree.has_makefile else None

    def architectures_defining(self, name: str) -> list[str]:
        """The other architectures that have an option which this one lacks."""
        return self._names_by_architecture.get(name, [])

    @cached_property
    def _names_by_architecture(self) -> dict[str, list[str]]:
        return names_by_architecture(self.tree)

    def read(self, file: ConfigFile, warn: Callable[[str], None]) -> dotconfig.Reading:
        return _read(file, self.model, self.prefix, warn)

    def save(self, configuration: Configuration, path: Path | None = None) -> bool:
        """Write a .config that conf will leave as it is. False if the file held just that already."""
        path = path or self.config_path
        self.check_saveable(path)
        return save_text(path, dotconfig.write(dotconfig.settled(configuration), self.prefix))

    def check_saveable(self, path: Path) -> None:
        """Refuse to write over anything but a plain configuration file."""
        if path == STANDARD_INPUT:
            raise SaveError("cannot save to standard input")
        try:
            compressed = path.is_file() and read_config_file(path).compressed
        except ConfiguratorError as error:
            raise SaveError(f"not saved: {error}") from None
        if compressed:
            raise SaveError(f"cannot save to {path}: it is compressed")


def open_workspace(
    settings: Settings,
    warn: Callable[[str], None] = lambda _: None,
    progress: Callable[[str], None] = lambda _: None,
) -> Workspace:
    environment = dict(settings.environment)
    output = settings.output or environment.get("O") or environment.get("KBUILD_OUTPUT")
    tree = find_tree(settings.path, Path(output) if output else None)
    config_path = settings.config or tree.output / (environment.get(tree.layout.config_variable) or ".config")
    start = read_config_file(config_path) if config_path == STANDARD_INPUT or config_path.exists() else None
    if arch := settings.arch or environment.get("ARCH") or (start and start.architecture):
        environment["ARCH"] = arch
    if not settings.run_shell:
        warn("no command is run, so every toolchain probe fails and values can differ from conf's")
    request = Request(
        tree,
        environment,
        settings.dialect,
        settings.use_cache,
        settings.run_shell,
        report=lambda message: warn(str(message)),
        progress=progress,
    )
    model, environment = load_model(request)
    prefix = tree.layout.prefix if tree.has_makefile else environment.get("CONFIG_", tree.layout.prefix)
    if start is None:
        start = _default_start(tree, model, environment)
        if start or settings.config:
            warn(f"{config_path} does not exist yet; starting from {start.name if start else 'the defaults'}")
    lines = _read(start, model, prefix, warn).lines if start else []
    configuration = Configuration(model, UserValues(model, lines))
    return Workspace(tree, model, environment, prefix, config_path, start, configuration)


def _read(file: ConfigFile, model: Model, prefix: str, warn: Callable[[str], None]) -> dotconfig.Reading:
    reading = dotconfig.read(file.text, model, prefix)
    doubts = list(doubtful_lines(file, reading, model, prefix))
    for message in doubts[:_MOST_WARNINGS]:
        warn(str(message))
    if len(doubts) > _MOST_WARNINGS:
        warn(f"{file.name}: {len(doubts) - _MOST_WARNINGS} more lines like these")
    return reading


def _default_start(tree: Tree, model: Model, environment: Mapping[str, str]) -> ConfigFile | None:
    names = listed_defaults(model) if model.dialect.option_keyword else default_configs(environment)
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
