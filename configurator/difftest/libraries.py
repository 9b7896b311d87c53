"""Kconfiglib and its fork as oracles. They are called in this process, if they are installed beside us."""

import contextlib
import importlib
import importlib.metadata
import importlib.util
import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from configurator.difftest.oracle import RENAMES, ConfRun, Oracle
from configurator.errors import ConfiguratorError
from configurator.model.building.builder import ROOT

_CRASHED = -1
_RECURSION_LIMIT = 1000  # ours is so high that recursing without end would kill the process
_UNMET = re.compile(r"(\S+) \(defined at [^)]*\) has direct dependencies")


class _Silent:
    """Stands in for the fork's logger, which takes longer than all its other work."""

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *_, **__: None


@cache
def library(name: str) -> ModuleType:
    """The fork installs a package called kconfiglib too, so the original is found by its file."""
    try:
        found = importlib.metadata.distribution(name)
    except importlib.metadata.PackageNotFoundError:
        raise ConfiguratorError(f"{name} is not installed beside configurator: pip install {name}") from None
    if name != "kconfiglib":
        for part in ("report", "deprecated", "core"):
            vars(importlib.import_module(f"esp_kconfiglib.{part}"))["log"] = _Silent()
        core = importlib.import_module("esp_kconfiglib.core")
        # It goes through a set of choices, whose order would follow their addresses and vary from run to run.
        core.Choice.__hash__ = lambda choice: choice.kconfig.choices.index(choice)
        return core
    spec = importlib.util.spec_from_file_location("_kconfiglib", str(found.locate_file("kconfiglib.py")))
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class LibraryOracle(Oracle):
    def __init__(self, name: str, folder: Path) -> None:
        super().__init__(Path(name), folder)
        self._library = library(name)
        self._is_fork = name != "kconfiglib"

    def _run(self, mode: str, config: str | None, output: str) -> ConfRun:
        self._write(".config", config or "")
        self._write("written", None)
        try:
            with _surroundings(self.environment, self.folder):
                unmet = self._call(is_minimal=output != ".config")
        except (self._library.KconfigError, OSError) as error:
            return ConfRun(1, "", str(error))
        except (RecursionError, AttributeError, TypeError, ValueError) as error:
            return ConfRun(_CRASHED, "", repr(error))
        written = (self.folder / "written").read_text(encoding="utf-8")
        return ConfRun(
            0, written, "".join(f"unmet direct dependencies detected for {name}\n" for name in unmet)
        )

    def _call(self, *, is_minimal: bool) -> list[str]:
        """Load and write, from a fresh model. Name the options that have unmet dependencies."""
        kconfig: Any = self._library.Kconfig(ROOT, warn_to_stderr=False)
        if RENAMES in self._files:
            kconfig.load_rename_files([RENAMES])
        kconfig.load_config(".config")
        if is_minimal:
            kconfig.write_min_config("written")
        else:
            kconfig.write_config("written", **({"write_deprecated": True} if self._is_fork else {}))
        if not self._is_fork:
            return _UNMET.findall("\n".join(kconfig.warnings))
        # The fork keeps no list of its warnings, but one report for all models.
        kconfig.report.reset()
        value = self._library.expr_value
        bools = (each for each in kconfig.unique_defined_syms if each.orig_type == self._library.BOOL)
        return [
            each.name for each in bools if not each.choice and value(each.direct_dep) < value(each.rev_dep)
        ]


@contextlib.contextmanager
def _surroundings(environment: Mapping[str, str], folder: Path) -> Iterator[None]:
    """The libraries read the process's own variables and folder, and print as they go."""
    saved, limit = os.environ, sys.getrecursionlimit()
    sys.setrecursionlimit(_RECURSION_LIMIT)
    os.environ = dict(environment)  # type: ignore[assignment]  # noqa: B003
    try:
        with (
            contextlib.chdir(folder),
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            yield
    finally:
        os.environ = saved  # noqa: B003
        sys.setrecursionlimit(limit)
