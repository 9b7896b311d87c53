"""A source tree. Each subclass is a family of trees, and has a file in families/."""

import os
import re
import sys
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, NamedTuple

from configurator.language import dialect
from configurator.language.diagnostics import Location
from configurator.language.expressions import Probe, printenv
from configurator.model.model import Project
from configurator.workspace.files import is_same_file
from configurator.workspace.hardware import Hardware
from configurator.workspace.layers import Layers
from configurator.workspace.runner import Runner

Environment = Mapping[str, str]


class MakeEnvironment(NamedTuple):
    variables: dict[str, str]  # only those that differ from the user's own
    makefiles: list[Path]  # that they came from, or would have if they existed
    commands: Sequence[str] = ()  # that those ran
    patterns: Sequence[str] = ()  # of the files whose existence they tested


class MissingFile(NamedTuple):
    option: str
    path: str
    remedy: str  # a value for the option with which the build goes on


class FunctionModule(NamedTuple):
    """The Python file whose functions a tree's Kconfig files call."""

    path: Path
    python: str = sys.executable
    inputs: Sequence[Path] | None = None  # all other files that its answers depend on, if those are known
    questions: tuple[str, ...] = ()  # how the names of those functions begin that ask about the world


class NamePattern:
    """All the names that match a regular expression."""

    def __init__(self, pattern: str) -> None:
        self._pattern = pattern

    def __contains__(self, name: object) -> bool:
        return re.fullmatch(self._pattern, str(name)) is not None


@dataclass(frozen=True)
class Tree:
    """A family overrides whatever its trees do differently."""

    source: Path
    output: Path
    root_given: str | None = None
    # The files that were consulted to find the dialect.
    consulted: dict[Path, str] = field(default_factory=dict, compare=False, repr=False)

    markers: ClassVar[tuple[str, ...]] = ()  # files at the top that, with the root, identify the family
    root: ClassVar[str] = "Kconfig"
    other_roots: ClassVar[tuple[str, ...]] = ()  # of further models in the tree, which are not followed
    conf_sources: ClassVar[str] = "scripts/kconfig"
    prefix: ClassVar[str] = "CONFIG_"
    config_variable: ClassVar[str] = "KCONFIG_CONFIG"  # names the file that holds the user's edits
    fragment_name: ClassVar[str] = "edits.config"  # to suggest for a new one
    product: ClassVar[str] = "build"
    sweeping: ClassVar[Container[str]] = ()
    compiler_option: ClassVar[str | None] = None  # records which compiler a configuration was made with
    hardware: ClassVar[Hardware | None] = None  # for a tree of drivers
    after_save: ClassVar[str] = ""  # what the user has to know or do then
    # Whether the tree's build system gives conf its environment. If not, conf gets the user's as it is.
    has_makefile: ClassVar[bool] = False

    # Recognising it

    @classmethod
    def is_top(cls, folder: Path) -> bool:
        return all((folder / name).is_file() for name in (*cls.markers, cls.root))

    @classmethod
    def opened_at(cls, folder: Path, output: Path | None) -> "Tree | None":
        """Open the tree whose users stand in this folder. It may raise, to say what has to be done first."""
        return cls(folder, output or folder) if cls.is_top(folder) else None

    @classmethod
    def lacking(cls, folder: Path) -> str | None:
        """Say what to install, if the folder holds a part of such a tree that is too small to configure."""
        return None

    def read_source(self, name: str) -> str:
        path = self.source / name
        if path not in self.consulted:
            try:
                self.consulted[path] = path.read_text(encoding="utf-8", errors="replace")
            except OSError:
                self.consulted[path] = ""
        return self.consulted[path]

    def read_conf(self, name: str) -> str:
        return self.read_source(f"{self.conf_sources}/{name}")

    def dialect(self) -> dialect.Dialect:
        return dialect.detect(self.read_conf, None)

    # What conf is given

    def environment(self, runner: Runner, user: Environment) -> MakeEnvironment:
        return MakeEnvironment(self.guessed_environment(user), [])

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        """For when nothing may be run: just enough for the Kconfig files to find each other."""
        return {} if "srctree" in user and not self.has_makefile else {"srctree": "."}

    def known_answer(self, command: str) -> str | None:
        """Say what a command of a Kconfig file would print, if it is better not run."""
        return None

    def functions(self, environment: Environment) -> FunctionModule | None:
        name = environment.get("KCONFIG_FUNCTIONS", "kconfigfunctions")
        folders = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
        paths = (self.source / folder / f"{name}.py" for folder in folders)
        return next((FunctionModule(path) for path in paths if path.is_file()), None)

    def root_file(self, environment: Environment) -> str:
        return self.root_given or self.root

    def default_configs(self, environment: Environment) -> list[str]:
        """List where `make menuconfig` looks for a start when there is no .config, in order."""
        return environment.get("KCONFIG_DEFCONFIG_LIST", "").split()

    def defconfigs(self, architecture: str | None) -> list[Path]:
        """List the configurations that the tree ships."""
        return sorted([*self.source.glob("*defconfig"), *self.source.glob("configs/*defconfig")])

    # Where its users keep their edits

    def config_file(self, environment: Environment) -> Path:
        return self.output / (environment.get(self.config_variable) or ".config")

    def layers(self, config: Path, warn: Callable[[str], None]) -> Layers:
        return Layers()

    def objection_to_saving(self, old: str, new: str) -> str | None:
        """Say why the project could not go on, if the text of its configuration were changed so."""
        return None

    def variables_in(self, config: str) -> Environment:
        """Give the variables that the build takes from the configuration itself."""
        return {}

    def remark_on(self, config: str) -> str | None:
        """Say what has to be done to a configuration that was just read, before it is edited."""
        return None

    def as_defconfig(self, minimal: str, whole: str) -> str:
        """Finish what conf's savedefconfig writes, as the project's own command does."""
        return minimal

    def kept_fragments(self) -> list[Path]:
        """List the fragments that people write by hand and that every build reads. Some may not exist yet."""
        return []

    def is_kept_fragment(self, path: Path) -> bool:
        return any(is_same_file(path, each) for each in self.kept_fragments())

    # Its options

    def described(self, project: Project, environment: Environment) -> Project:
        """Add what only this family knows."""
        return project

    def looks_like_helper(self, name: str) -> bool:
        """Whether the project's conventions mark a name as one that nobody sets by hand."""
        return False

    def objects_built_by(self, name: str, kconfig_file: str) -> frozenset[str]:
        """Name the object files that the makefile beside an option's definition lists under it."""
        return frozenset()

    def missing_files(self, value_of: Callable[[str], str]) -> Iterator[MissingFile]:
        """Find the files that some options name, that a build needs, and that are not there."""
        return iter(())

    @classmethod
    def running_configs(cls) -> list[str]:
        """List where a system keeps the configuration that it was built with."""
        return []

    # The toolchain

    def command_behind(self, environment: Environment, variable: str) -> str | None:
        """Name the command whose answer a variable holds. None if the tree itself decides its value."""
        return printenv(variable)

    def tool_of(self, probe: Probe) -> str:
        return probe.program

    def toolchain_advice(self, at: Location) -> str | None:
        """Say what to do about an error at this line, if it is one that checks the toolchain."""
        return None

    # Architectures

    def architectures(self) -> list[str]:
        return []

    def canonical_architecture(self, name: str | None) -> str | None:
        """Give the name that `architectures` has for this one, or with None for the default one."""
        return name

    def architecture_files(self, architecture: str) -> list[str]:
        return []

    def architecture_makefiles(self, architecture: str) -> list[str]:
        return []

    def is_architecture_file(self, path: str) -> bool:
        return False

    def architecture_in_header(self, config: str) -> str | None:
        return None
