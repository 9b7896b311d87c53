"""The NuttX operating system, as its Makefile configures it."""

import re
import shutil
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language import dialect
from configurator.model.phrases import join_names
from configurator.workspace.families.build_folders import cmake_cache, text_of
from configurator.workspace.families.library_tree import LibraryTree
from configurator.workspace.tree import Environment, NamePattern, Tree

# The tree has links to the folders that these name, and the board's Make.defs.
_LINKED = re.compile(r'^CONFIG_ARCH(|_CHIP|_BOARD)="(.+)"', re.MULTILINE)
_PARTS = {"": "architecture", "_CHIP": "family of chips", "_BOARD": "board"}
_BLANK = re.compile(r"^CONFIG_(\w+)=$", re.MULTILINE)
# tools/configure.sh needs the first lines in a defconfig. The others are of one machine, or are secrets.
_ALWAYS_SAVED = re.compile(
    r"^CONFIG_ARCH(?:(?:|_CHIP|_BOARD|_BOARD_COMMON)=|_CHIP_|_CUSTOM|_BOARD_CUSTOM).*\n", re.MULTILINE
)
_NEVER_SAVED = re.compile(
    r"CONFIG_(APPS_DIR|BASE_DEFCONFIG|FSUTILS_PASSWD_PBKDF2_ITERATIONS|BOARD_ETC_ROMFS_PASSWD_\w*PASSWORD)="
)


class NuttX(LibraryTree):
    markers = ("tools/Unix.mk",)
    product = "system"
    sweeping = NamePattern(r"ARCH_(CHIP|BOARD)_(?!COMMON$)\w+")
    after_save = "Run `make clean` before you build, as `make menuconfig` would have"

    @classmethod
    def opened_at(cls, folder: Path, output: Path | None) -> Tree | None:
        build = output or folder
        if (build / ".config").is_file() and "NUTTX_APPS_DIR" in cmake_cache(build):
            raise ConfiguratorError(f"{build} is NuttX's CMake build; only its build with make is followed")
        is_apps = (folder / "Application.mk").is_file()
        return super().opened_at(folder.with_name("nuttx") if is_apps else folder, output)

    @classmethod
    def lacking(cls, folder: Path) -> str | None:
        advice = "NuttX generates some Kconfig files: run `tools/configure.sh BOARD:CONFIG` first."
        return advice if cls.is_top(folder) else None

    def objection_to_saving(self, old: str, new: str) -> str | None:
        before, after = (dict(_LINKED.findall(text)) for text in (old, new))
        for suffix, part in _PARTS.items():
            if suffix in before and before[suffix] != after.get(suffix):
                return (
                    f"the {part} would be {after.get(suffix, 'a custom one')}, and the tree is set up for "
                    f"{before[suffix]}. Run `tools/configure.sh -E BOARD:CONFIG` for the new one first"
                )
        blank = [name for name in _BLANK.findall(new) if f"CONFIG_{name}=\n" not in old]
        if blank and self._tool() == "kconfiglib":
            return f"`make olddefconfig` would fail. Give a value to {join_names(blank, len(blank))}"
        return None

    def as_defconfig(self, minimal: str, whole: str) -> str:
        lines = {*minimal.splitlines(keepends=True), *_ALWAYS_SAVED.findall(whole)}
        return "".join(sorted(line for line in lines if not _NEVER_SAVED.match(line)))

    def _tool(self) -> str:
        """It takes Kconfiglib if that is on the path. A .config tells better: the other tool heads it."""
        if config := text_of(self.source / ".config"):
            is_library = "# Automatically generated file" not in config[:200]
        else:
            is_library = shutil.which("menuconfig") is not None
        return "kconfiglib" if is_library else "4.11"

    def dialect(self) -> dialect.Dialect:
        return dialect.named(self._tool())

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        named = re.search(r'^CONFIG_APPS_DIR="(.*)"', text_of(self.source / ".config"), re.MULTILINE)
        apps = named[1] if named else "../apps"
        return super().guessed_environment(user) | {
            "APPSDIR": apps,
            "APPSBINDIR": apps,
            "BINDIR": str(self.source),
            "EXTERNALDIR": "external" if (self.source / "external/Kconfig").is_file() else "dummy",
            "KCONFIG_LIB": self._tool(),  # so that the cache is of one tool
        }
