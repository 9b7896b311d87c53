"""Recognising a source tree: its root Kconfig file, its prefix and its dialect."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.language import dialect
from configurator.language.dialect import Dialect, Version


class Layout(NamedTuple):
    project: str
    root: str
    conf_sources: str
    marker: str
    prefix: str = "CONFIG_"
    config_variable: str = "KCONFIG_CONFIG"


_LAYOUTS = (
    Layout("Kbuild", "Kconfig", "scripts/kconfig", "scripts/Kbuild.include"),
    Layout("Buildroot", "Config.in", "support/kconfig", "package/pkg-generic.mk", "", "BR2_CONFIG"),
    Layout("uClibc-ng", "extra/Configs/Config.in", "extra/config", "Rules.mak", ""),
)
_OTHER_RULES = {
    "BusyBox": "libbb/Config.src",
    "OpenWrt": "include/toplevel.mk",
    "Zephyr": "Kconfig.zephyr",
    "ESP-IDF": "tools/idf.py",
}


@dataclass(frozen=True)
class Tree:
    source: Path
    output: Path
    layout: Layout
    # Whether a Makefile sets the scene for Kconfig. If not, the files get the user's environment as it is.
    has_makefile: bool

    def read_source(self, name: str) -> str:
        try:
            return (self.source / name).read_text(encoding="utf-8", errors="replace")
        except OSError:
            return ""

    def linux_version(self) -> Version | None:
        numbers = r"^VERSION = (\d)\nPATCHLEVEL = (\d+)\nSUBLEVEL = (\d+)$"
        match = re.search(numbers, self.read_source("Makefile"), re.MULTILINE)
        return tuple(map(int, match.groups())) if match else None

    def dialect(self) -> tuple[Dialect, list[Path]]:
        """The dialect, and the files that were consulted for it."""
        sources: dict[str, str] = {}

        def read(name: str) -> str:
            path = f"{self.layout.conf_sources}/{name}"
            if path not in sources:
                sources[path] = self.read_source(path)
            return sources[path]

        found = dialect.detect(read, self.linux_version())
        return found, [self.source / name for name in (*sources, "Makefile")]

    def architectures(self) -> list[str]:
        return sorted(path.parent.name for path in self.source.glob("arch/*/Kconfig"))


def find_tree(path: Path, output: Path | None) -> Tree:
    """`path` is a source tree, a folder within one, a build folder made with O=, or a Kconfig file."""
    if not path.exists():
        raise ConfiguratorError(f"{path} does not exist")
    path = path.absolute()
    folder = (path if path.is_dir() else path.parent).resolve()
    if path.is_dir() and (folder / "source").is_symlink() and not (folder / "Kconfig").exists():
        folder, output = (folder / "source").resolve(), output or folder
    output = output.absolute() if output else None
    for top in (folder, *folder.parents):
        for layout in _LAYOUTS:
            is_top = all((top / name).is_file() for name in (layout.marker, layout.root, "Makefile"))
            if is_top and (path.is_dir() or path.resolve() == top / layout.root):
                return Tree(top, output or top, layout, has_makefile=True)
    for project, marker in _OTHER_RULES.items():
        if (folder / marker).exists():
            raise ConfiguratorError(
                f"{project} has Kconfig rules of its own, which configurator does not follow"
            )
    roots = (
        [path.name] if not path.is_dir() else [n for n in ("Kconfig", "Config.in") if (folder / n).is_file()]
    )
    if not roots:
        raise ConfiguratorError(f"there is no Kconfig file in {folder}: name a source tree or a file with -C")
    return Tree(
        folder, output or folder, Layout("Kconfig", roots[0], "scripts/kconfig", ""), has_makefile=False
    )
