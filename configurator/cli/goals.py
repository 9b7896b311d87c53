"""Opening the workspace for a command that takes goals."""

import os
from collections.abc import Sequence
from dataclasses import replace

import click

from configurator.cli.common import Progress, load
from configurator.reasoning.aiming import Aim, aim
from configurator.workspace.name_scan import all_names
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import Workspace, locate


def load_with_targets(settings: Settings, typed: Sequence[str]) -> Aim:
    """As `load_with_goals`, where goals may also name modules, files and lines."""
    workspace, words = load_with_goals(settings, typed)
    with Progress() as progress:
        return aim(workspace, words, progress.warn, progress.show)


def load_with_goals(settings: Settings, typed: Sequence[str]) -> tuple[Workspace, list[str]]:
    """A word such as CC=clang is a variable for make, unless the tree has an option of that name."""
    variables: dict[str, str] = click.get_current_context().find_root().obj or {}
    tree = locate(settings)[0] if variables else None
    # Scanning for names takes time, and in a Kbuild tree these are the Makefile's own.
    defined = set(all_names(tree)) if tree and not tree.architectures() else set()
    goals = {name: value for name, value in variables.items() if name in defined}
    if not typed and not goals:
        raise click.UsageError("name an option")
    environment = {name: value for name, value in settings.environment.items() if name not in goals}
    environment.update((name, os.environ[name]) for name in goals if name in os.environ)
    return load(replace(settings, environment=environment)), [*typed, *map("=".join, goals.items())]
