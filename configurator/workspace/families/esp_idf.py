"""A project of ESP-IDF. The tree is the framework, and the output is the project's build folder."""

import json
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from configurator.errors import ConfiguratorError
from configurator.language import dialect
from configurator.model.model import Project
from configurator.model.phrases import join_names
from configurator.model.renames import read_renames
from configurator.workspace.config_files import ConfigFile, read_text_file
from configurator.workspace.families.build_folders import (
    assignments_in,
    cmake_cache,
    cmake_list,
    refuse_moved,
    target_command,
    text_of,
)
from configurator.workspace.families.library_tree import LibraryTree
from configurator.workspace.layers import Layers
from configurator.workspace.name_scan import files_by_name
from configurator.workspace.tree import Environment, NamePattern, Tree

_HEADER = (
    "#\n# Automatically generated file. DO NOT EDIT.\n"
    "# Espressif IoT Development Framework (ESP-IDF) {} Project Configuration\n#\n"
)
_ADD_COMPONENT = "add it to PRIV_REQUIRES in main/CMakeLists.txt"
_FIRST_WITH_MARKS = 6
_INIT_VERSION = re.compile(r'^CONFIG_IDF_INIT_VERSION="(\d+\.\d+\.\d+)"$', re.MULTILINE)
_CONFIGURE = "run `idf.py reconfigure` in your project, then start there, or name its build folder with -O"


class EspIdf(LibraryTree):
    product = "firmware"
    sweeping = NamePattern(r"IDF_TARGET\w*")

    @classmethod
    def opened_at(cls, folder: Path, output: Path | None) -> Tree | None:
        for build in [output] if output else [folder, folder / "build"]:
            if source := _json_object(build / "config.env").get("IDF_PATH"):
                refuse_moved(build, "delete it, and run `idf.py reconfigure`")
                return cls(Path(source), build.resolve())
        is_project = (folder / "main").is_dir() and "tools/cmake/project.cmake" in text_of(
            folder / "CMakeLists.txt"
        )
        if is_project or (folder / "tools/idf.py").is_file():
            raise ConfiguratorError(f"ESP-IDF's options depend on a project and its chip: {_CONFIGURE}")
        return None

    @cached_property
    def _variables(self) -> dict[str, str]:
        return {name: str(value) for name, value in _json_object(self.output / "config.env").items()}

    @cached_property
    def _description(self) -> dict[str, Any]:
        """It is written last, so a configure step that failed leaves only CMake's cache."""
        if described := _json_object(self.output / "project_description.json"):
            return described
        cache = cmake_cache(self.output)
        return {
            "project_path": cache.get("CMAKE_HOME_DIRECTORY"),
            "config_file": cache.get("SDKCONFIG"),
            "config_defaults": cache.get("SDKCONFIG_DEFAULTS"),
        }

    @property
    def _project(self) -> Path:
        return Path(self._description.get("project_path") or self.output.parent)

    def dialect(self) -> dialect.Dialect:
        return dialect.named("esp-idf-kconfig")

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        version = self._variables.get("IDF_VERSION", "")
        if not (major := re.match(r"\d+", version)) or int(major[0]) < _FIRST_WITH_MARKS:
            raise ConfiguratorError(
                f"ESP-IDF {version or 'before 5'} has other rules; only those from 6.0 on are followed"
            )
        if user.get("KCONFIG_PARSER_VERSION", "1") != "1":
            raise ConfiguratorError("only ESP-IDF's first parser is followed: unset KCONFIG_PARSER_VERSION")
        given = assignments_in(target_command(self.output, "menuconfig"))
        others = {
            "IDF_INIT_VERSION": user.get("IDF_INIT_VERSION", version),
            "IDF_MINIMAL_BUILD": given.get("IDF_MINIMAL_BUILD") or self._minimal_build(),
        }
        return super().guessed_environment(user) | others | self._variables

    def variables_in(self, config: str) -> Environment:
        first = _INIT_VERSION.search(config)
        return {"IDF_INIT_VERSION": first[1]} if first else {}

    def _minimal_build(self) -> str:
        asked = re.search(
            r"^\s*idf_build_set_property\(MINIMAL_BUILD ON\)",
            text_of(self._project / "CMakeLists.txt"),
            re.MULTILINE,
        )
        return "y" if asked else "n"

    def config_file(self, environment: Environment) -> Path:
        return self._project / (self._description.get("config_file") or "sdkconfig")

    def kept_fragments(self) -> list[Path]:
        named = cmake_list(self._description.get("config_defaults") or "sdkconfig.defaults")
        target = self._variables.get("IDF_TARGET")
        return [self._project / each for name in named for each in (name, f"{name}.{target}")]

    def as_defconfig(self, minimal: str, whole: str) -> str:
        """A fresh build takes its chip from this line."""
        return f'{self.prefix}IDF_TARGET="{self._variables.get("IDF_TARGET")}"\n{minimal}'

    def layers(self, config: Path, warn: Callable[[str], None]) -> Layers:
        """A chip's own defaults are read only beside the general ones."""
        paths = self.kept_fragments()
        pairs = (pair for pair in zip(paths[::2], paths[1::2], strict=True) if pair[0].is_file())
        return Layers([_as_defaults(path) for pair in pairs for path in pair if path.is_file()])

    def described(self, project: Project, environment: Environment) -> Project:
        paths = [
            str(self.source / "sdkconfig.rename"),
            *cmake_list(environment.get("COMPONENT_SDKCONFIG_RENAMES", "")),
        ]
        return project._replace(
            header=_HEADER.format(environment["IDF_VERSION"]),
            renames=read_renames(((path, text_of(Path(path))) for path in paths), project.prefix),
            part_defining=self._part_defining,
            follows_defaults=True,
            is_for_one_chip=True,
        )

    @cached_property
    def _definitions(self) -> dict[str, list[Path]]:
        return files_by_name(self.source / "components", skipping=("test", "test_apps", "host_test"))

    def _part_defining(self, name: str) -> str | None:
        places = [
            path.relative_to(self.source / "components").parts for path in self._definitions.get(name, ())
        ]
        target = self._variables.get("IDF_TARGET")
        # A component has a folder for each chip that it has options for.
        known = {each.name for each in self.source.glob("components/soc/esp*")}
        owners = {next((part for part in place if part in known), None) for place in places}
        is_capability = any(place[0] == "soc" for place in places)
        chips = sorted(filter(None, owners - {target}))
        if chips and (is_capability or owners.isdisjoint((target, None))):
            return f"another chip than {target}, such as {join_names(chips, 3, 'or')}"
        in_build = ";".join(
            self._variables.get(f"COMPONENT_KCONFIGS{kind}", "") for kind in ("", "_PROJBUILD")
        )
        absent = [place[0] for place in places if f"/{place[0]}/Kconfig" not in in_build]
        if not absent:
            return None
        return f"the component {absent[0]}, which is not in this build ({_ADD_COMPONENT})"


def _as_defaults(path: Path) -> ConfigFile:
    """In these files a line may be indented, and no value means n."""
    file = read_text_file(path)
    lines = (line.strip() for line in file.text.split("\n"))
    return file._replace(text="\n".join(line + "n" * line.endswith("=") for line in lines))


def _json_object(path: Path) -> dict[str, Any]:
    """Another kind of project can have a file of the same name that is no JSON at all."""
    text = text_of(path) if path.is_file() else ""
    try:
        found = json.loads(text or "{}")
    except ValueError as error:
        if '"IDF_' in text or '"idf_path"' in text:
            raise ConfiguratorError(f"{path} is damaged ({error}): {_CONFIGURE}") from None
        return {}
    return found if isinstance(found, dict) else {}
