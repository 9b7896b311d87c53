"""An application of the Zephyr operating system. The tree is Zephyr, and the output is the build folder."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Container
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import structs

from configurator.errors import ConfiguratorError
from configurator.language import dialect
from configurator.language.expressions import Probe
from configurator.model.model import Project
from configurator.model.phrases import join_names
from configurator.workspace.config_files import read_text_file
from configurator.workspace.families.build_folders import cmake_cache, refuse_moved, text_of
from configurator.workspace.families.library_tree import LibraryTree
from configurator.workspace.files import is_same_file
from configurator.workspace.layers import Layers
from configurator.workspace.name_scan import files_by_name
from configurator.workspace.tree import Environment, FunctionModule, Tree

if TYPE_CHECKING:
    from configurator.workspace.families.zephyr_build import ZephyrBuild

_CONFIGURE = (
    "Zephyr's options depend on an application and its board: run `west build -b BOARD --cmake-only`, "
    "even if it fails, then start in the application, or name its build folder with -O"
)
_START_AFRESH = "run `west build -p -b BOARD --cmake-only`"
_GENERATED = {
    ".config.sysbuild": "sysbuild writes that file from the SB_CONFIG_ options in sysbuild.conf",
    "extra_kconfig_options.conf": "that file holds the -DCONFIG_ arguments that CMake was given",
}
_ADD_MODULE = "add it to west.yml, and run `west update`"
_ADD_OWN_MODULE = "configure with -DEXTRA_ZEPHYR_MODULES set to that folder"
_NO_SUBSYSTEMS = (".git", "boards", "doc", "dts", "include", "samples", "snippets", "tests")
_ASKED = {"dt": "the devicetree", "shields": "the list of shields"}
# What a function of the devicetree needs, to give y.
_NODES = {
    "dt_compat_enabled": "an enabled node compatible with {0}",
    "dt_has_compat": "a node compatible with {0}",
    "dt_compat_on_bus": "an enabled node compatible with {0} on a bus of type {1}",
    "dt_compat_any_has_prop": "an enabled node compatible with {0} that has the property {1}",
    "dt_chosen_enabled": "an enabled node that is chosen as {0}",
    "dt_chosen_has_compat": "a node compatible with {1} that is chosen as {0}",
    "dt_alias_enabled": "an enabled node with the alias {0}",
    "dt_path_enabled": "an enabled node at {0}",
    "dt_nodelabel_exists": "a node labelled {0}",
    "dt_nodelabel_enabled": "an enabled node labelled {0}",
    "dt_nodelabel_enabled_with_compat": "an enabled node labelled {0} and compatible with {1}",
    "dt_nodelabel_has_compat": "a node labelled {0} and compatible with {1}",
    "dt_nodelabel_has_prop": "a node labelled {0} that has the property {1}",
    "dt_nodelabel_bool_prop": "a node labelled {0} that has the property {1}",
    "shields_list_contains": "the shield {0}",
}


class Zephyr(LibraryTree):
    fragment_name = "edits.conf"
    product = "firmware"

    @classmethod
    def opened_at(cls, folder: Path, output: Path | None) -> Tree | None:
        for build in [output] if output else [folder, folder / "build"]:
            if tree := cls._built_in(build):
                return tree
        is_application = (folder / "prj.conf").is_file() and "Zephyr" in text_of(folder / "CMakeLists.txt")
        # west builds where it is run, which is often above the application.
        for above in folder.parents if is_application and not output else ():
            if (tree := cls._built_in(above / "build")) and is_same_file(tree._build.application, folder):
                return tree
        if is_application or (folder / "Kconfig.zephyr").is_file():
            builds = sorted(each.parent.name for each in folder.glob("*/CMakeCache.txt"))
            raise ConfiguratorError(
                _CONFIGURE + (f", such as {join_names(builds, 3, 'or')}" if builds else "")
            )
        return None

    @classmethod
    def lacking(cls, folder: Path) -> str | None:
        is_zephyr = (folder / "Kconfig.zephyr").is_file()
        return (
            f"If files have come or gone since the build was configured, {_START_AFRESH}."
            if is_zephyr
            else None
        )

    @classmethod
    def _built_in(cls, build: Path) -> "Zephyr | None":
        if not (build / "CMakeCache.txt").is_file():
            return None
        # Sysbuild has a build folder for each image, and names the application's.
        if image := re.search(r"^default: (\S+)", text_of(build / "domains.yaml"), re.MULTILINE):
            build = build / image[1]
        source = cmake_cache(build).get("ZEPHYR_BASE")
        if source:
            refuse_moved(build, _START_AFRESH)
        if source and not (build / "Kconfig/Kconfig.dts").is_file():
            raise ConfiguratorError(
                f"the build in {build} stopped before its Kconfig step, or is sysbuild's own: mend that first"
            )
        return cls(Path(source), build.resolve()) if source else None

    @cached_property
    def _build(self) -> "ZephyrBuild":
        from configurator.workspace.families.zephyr_build import ZephyrBuild

        return ZephyrBuild(self.source, self.output)

    def dialect(self) -> dialect.Dialect:
        library = self.read_conf("kconfiglib.py")
        return structs.replace(super().dialect(), config_defaults=not library or "configdefault" in library)

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        return self._build.variables

    def root_file(self, environment: Environment) -> str:
        return self._build.root.removeprefix(f"{self.source}/")

    def functions(self, environment: Environment) -> FunctionModule:
        return FunctionModule(
            self.source / self.conf_sources / "kconfigfunctions.py",
            environment["PYTHON_EXECUTABLE"],
            [Path(environment["EDT_PICKLE"])],
            ("dt_", "shields_"),
        )

    def config_file(self, environment: Environment) -> Path:
        return self.kept_fragments()[0]

    def kept_fragments(self) -> list[Path]:
        return self._build.own_fragments

    def layers(self, config: Path, warn: Callable[[str], None]) -> Layers:
        """A fragment that the build does not read comes last. Any other file stands alone."""
        paths = self._build.fragments
        place = next((place for place, path in enumerate(paths) if is_same_file(path, config)), len(paths))
        if place == len(paths) and config.suffix != ".conf":
            return Layers()
        if not self._build.listed_fragments:
            names = ", ".join(path.name for path in paths)
            warn(f"This build has not got past its Kconfig step. Going by CMakeCache.txt, it reads {names}")
        if newer := [each.name for each in self._build.newer_devicetree_files()]:
            warn(f"The devicetree here is from before the change to {join_names(newer)}: {_START_AFRESH}.")
        before, after = (
            [read_text_file(path) for path in side] for side in (paths[:place], paths[place + 1 :])
        )
        return Layers(before, after, is_fragment=True, generated=_GENERATED)

    def described(self, project: Project, environment: Environment) -> Project:
        return project._replace(
            warnings_are_fatal=True,
            follows_defaults=True,
            is_for_one_chip=True,
            part_defining=partial(self._part_defining, environment),
            part_behind_constant=partial(_module_behind_constant, environment),
            part_probed=_node_needed,
        )

    def _part_defining(self, environment: Environment, name: str) -> str | None:
        if name.startswith("SB_CONFIG_"):
            return "a line in sysbuild.conf, for sysbuild's own options are not followed here"
        named = re.fullmatch(r"ZEPHYR_(\w+)_MODULE", name)
        if named and (needed := _module_needed(environment, named[1])):
            return needed
        module, names = self._module_left_out
        if name in names:
            return f"the module in {module}, which is not in this build ({_ADD_OWN_MODULE})"
        return self._module_by_word(environment, name.partition("_")[0])

    def _module_by_word(self, environment: Environment, word: str) -> str | None:
        """A module defines most of its options itself. The few that are here tell how their names begin."""
        for module, number in self._words_of_modules.get(word, Counter()).most_common(1):
            needed = _module_needed(environment, module)
            if needed and number > 0.9 * self._words_of_tree[word]:
                return needed
        return None

    @cached_property
    def _words_of_modules(self) -> dict[str, Counter[str]]:
        """For each first word of a name, how many such options each module's folder has."""
        modules = self.source / "modules"
        found: dict[str, Counter[str]] = {}
        for name, (path, *_) in files_by_name(modules).items():
            if path.parent != modules:
                found.setdefault(name.partition("_")[0], Counter())[path.relative_to(modules).parts[0]] += 1
        return found

    @cached_property
    def _words_of_tree(self) -> Counter[str]:
        return Counter(name.partition("_")[0] for name in files_by_name(self.source, _NO_SUBSYSTEMS))

    @cached_property
    def _module_left_out(self) -> tuple[Path | None, Container[str]]:
        """An application's repository is often a module too, which only its own workspace knows of."""
        application = self._build.application
        around = (
            each for each in (application, *application.parents) if (each / "zephyr/module.yml").is_file()
        )
        module = next(around, None)
        used = (Path(path) for name, path in self._build.variables.items() if name.endswith("_MODULE_DIR"))
        if module is None or any(is_same_file(module, each) for each in used):
            return None, ()
        return module, files_by_name(module, skipping=(".git", "build", "tests"))

    def tool_of(self, probe: Probe) -> str:
        return _ASKED.get(probe.command.partition("_")[0], probe.program)


def _module_behind_constant(environment: Environment, constant: str, file: str) -> str | None:
    """The options of every module are also defined inside `if 0`, so that their names are known."""
    folder = re.match(r"modules/([^/]+)/", file)
    return _module_needed(environment, folder[1]) if folder and constant == "0" else None


def _module_needed(environment: Environment, module: str) -> str | None:
    if f"ZEPHYR_{re.sub(r'[^A-Z0-9]', '_', module.upper())}_MODULE_DIR" in environment:
        return None
    return f"the module {module.lower()}, which is not in this workspace ({_ADD_MODULE})"


def _node_needed(probe: Probe) -> str | None:
    function, *arguments = shlex.split(probe.command) if probe.command.startswith(tuple(_NODES)) else [""]
    return _NODES[function].format(*arguments) if function in _NODES and probe.text in ("n", "y") else None
