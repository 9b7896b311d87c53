"""A tree, its model and its .config, opened together."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from configurator.language.expressions import And, Compare, Not, Or
from configurator.model import dotconfig
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Project
from configurator.model.user_values import UserValues
from configurator.workspace.config_files import STANDARD_INPUT, ConfigFile, doubtful_lines, read_config_file
from configurator.workspace.families import find_tree
from configurator.workspace.loading import load_model
from configurator.workspace.name_scan import names_by_architecture
from configurator.workspace.saving import refuse_other_than_config, save_text
from configurator.workspace.settings import Settings
from configurator.workspace.tree import Tree

_MOST_WARNINGS = 20


@dataclass(frozen=True)
class Workspace:
    tree: Tree
    model: Model
    environment: Mapping[str, str]  # what conf would be given
    config_path: Path  # where saving goes
    start: ConfigFile | None  # what the configuration was read from; with no .config, another file or none
    configuration: Configuration

    def read(self, file: ConfigFile, warn: Callable[[str], None]) -> dotconfig.Reading:
        return _read(file, self.model, warn)

    def save(self, configuration: Configuration, path: Path | None = None) -> bool:
        """Write a .config that conf will leave as it is. False if the file held just that already."""
        path = path or self.config_path
        refuse_other_than_config(path)
        return save_text(path, dotconfig.write(dotconfig.settled(configuration)))


def open_workspace(
    settings: Settings,
    warn: Callable[[str], None] = lambda _: None,
    progress: Callable[[str], None] = lambda _: None,
) -> Workspace:
    environment = dict(settings.environment)
    output = settings.output or environment.get("O") or environment.get("KBUILD_OUTPUT")
    tree = find_tree(settings.path, Path(output) if output else None)
    config_path = settings.config or tree.output / (environment.get(tree.config_variable) or ".config")
    start = read_config_file(config_path) if config_path == STANDARD_INPUT or config_path.exists() else None
    if (
        arch := settings.arch
        or environment.get("ARCH")
        or (start and tree.architecture_in_header(start.text))
    ):
        environment["ARCH"] = arch
    if not settings.run_shell:
        warn("no command is run, so every toolchain probe fails and values can differ from conf's")
    model, given = load_model(
        tree, replace(settings, environment=environment), lambda it: warn(str(it)), progress
    )
    model = replace(model, project=_project(tree, given)._replace(complaints=model.project.complaints))
    if start is None:
        start = _default_start(tree, model, given)
        if start or settings.config:
            warn(f"{config_path} does not exist yet; starting from {start.name if start else 'the defaults'}")
    lines = _read(start, model, warn).lines if start else []
    configuration = Configuration(model, UserValues(model, lines))
    return Workspace(tree, model, given, config_path, start, configuration)


def _project(tree: Tree, environment: Mapping[str, str]) -> Project:
    elsewhere = cache(partial(names_by_architecture, tree))
    return Project(
        tree.prefix if tree.has_makefile else environment.get("CONFIG_", tree.prefix),
        tree.product,
        tree.sweeping,
        environment.get("ARCH") if tree.has_makefile else None,
        tree.is_architecture_file,
        lambda name: elsewhere().get(name, []),
        tree.tool_of,
    )


def _read(file: ConfigFile, model: Model, warn: Callable[[str], None]) -> dotconfig.Reading:
    reading = dotconfig.read(file.text, model)
    doubts = list(doubtful_lines(file, reading, model))
    for message in doubts[:_MOST_WARNINGS]:
        warn(str(message))
    if len(doubts) > _MOST_WARNINGS:
        warn(f"{file.name}: {len(doubts) - _MOST_WARNINGS} more lines like these")
    return reading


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
