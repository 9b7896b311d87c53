"""crosstool-NG, which builds toolchains. The tree is its installed data, and any folder can be the output."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language import dialect
from configurator.model.model import Project
from configurator.workspace.families.build_folders import text_of
from configurator.workspace.tree import Environment, NamePattern, Tree

_EXPORT = re.compile(r"^export (CT_\w+):?=([^$\n]*)$", re.MULTILINE)
_HEADER = re.compile(r"^# crosstool-NG .*Configuration$", re.MULTILINE | re.IGNORECASE)
_VERSION = re.compile(r'^CT_CONFIG_VERSION="(\d+)"\n', re.MULTILINE)


@dataclass(frozen=True)
class CrosstoolNG(Tree):
    program: Path = Path()  # ct-ng, which is a makefile

    root = "config/config.in"
    conf_sources = "kconfig"
    prefix = "CT_"
    product = "toolchain"
    sweeping = NamePattern(r"ARCH_(?!ENDIAN$)[A-Z][A-Z0-9]{2,}(?<!FLOAT)|KERNEL_(LINUX|WINDOWS|BARE_METAL)")

    @classmethod
    def opened_at(cls, folder: Path, output: Path | None) -> Tree | None:
        is_local = (folder / "ct-ng").is_file() and (folder / cls.root).is_file()
        config = folder / ".config"
        if not (
            is_local
            or (folder / "ct-ng.in").is_file()
            or (config.is_file() and _HEADER.search(text_of(config), 0, 200))
        ):
            return None
        if is_local:
            return cls(folder, output or folder, program=folder / "ct-ng")
        program = shutil.which("ct-ng")
        data = dict(_EXPORT.findall(text_of(Path(program)))).get("CT_LIB_DIR") if program else None
        if program is None:
            raise ConfiguratorError("crosstool-NG's options come with ct-ng, which is not on the path")
        # One that was built to run in place stands among its data.
        source = Path(data) if data and Path(data, cls.root).is_file() else Path(program).resolve().parent
        return cls(source, output or folder, program=Path(program))

    def dialect(self) -> dialect.Dialect:
        return super().dialect() if self.read_conf("symbol.c") else dialect.named("5.9")

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        exported = dict(_EXPORT.findall(text_of(self.program)))
        return exported | {"srctree": ".", "CONFIG_": self.prefix, "CT_TOP_DIR": str(self.output)}

    def remark_on(self, config: str) -> str | None:
        current = self.guessed_environment({}).get("CT_CONFIG_VERSION_CURRENT", "0")
        line = _VERSION.search(config)
        is_old = int(line[1]) < int(current) if line else current != "0" and _HEADER.search(config, 0, 200)
        advice = "it is from an older crosstool-NG. As .config, run `ct-ng upgradeconfig` on it first"
        return advice if is_old else None

    def objection_to_saving(self, old: str, new: str) -> str | None:
        """Saving would mark it as current, and ct-ng would then never translate it."""
        return self.remark_on(old)

    def as_defconfig(self, minimal: str, whole: str) -> str:
        version = _VERSION.search(whole)
        return (version[0] if version else "") + minimal

    def described(self, project: Project, environment: Environment) -> Project:
        return project._replace(part_defining=_tool_needed)

    def command_behind(self, environment: Environment, variable: str) -> str | None:
        return None


def _tool_needed(name: str) -> str | None:
    tool = name.removeprefix("CONFIGURE_has_")
    advice = "install it, then configure and install ct-ng again"
    return (
        None
        if tool == name
        else f"{tool.replace('_', ' ')}, which ct-ng's ./configure did not find ({advice})"
    )
