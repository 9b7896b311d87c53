"""An application of the Unikraft library operating system. The tree is Unikraft itself."""

import re
from dataclasses import dataclass
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.workspace.families.build_folders import text_of
from configurator.workspace.files import is_same_file
from configurator.workspace.tree import Environment, NamePattern, Tree

# Its Makefile gives these to conf, and each is saved in an option of the same name, or UK_DEFNAME.
_VARIABLE = re.compile(
    r'^CONFIG_(UK_(?:BASE|APP|DEFNAME|ARCH|FULLVERSION|CODENAME)|HOST_ARCH)="(.*)"$', re.MULTILINE
)
_ALWAYS_SAVED = re.compile(r"^CONFIG_(?:ARCH_(?:X86|ARM|RISCV)_\d+|UK_NAME)=.*\n", re.MULTILINE)
_SUBMENU = re.compile(r"config-submenu\.sh .*?-o '([^']*)'")
_PARTS = {"LIB": "lib", "PLAT": "plat", "DRIV": "drivers"}
_BUILD_FOLDERS = ("build", "workdir/build", ".unikraft/build")
_CONFIGURE = (
    "Unikraft's options depend on an application and its libraries: run `make olddefconfig` there once"
)


@dataclass(frozen=True)
class Unikraft(Tree):
    application: Path = Path()

    root = "Config.uk"
    conf_sources = "support/kconfig"
    product = "unikernel"
    sweeping = NamePattern(r"ARCH_(X86|ARM|RISCV)_\d+|PLAT_(KVM|XEN|LINUXU)")

    @classmethod
    def opened_at(cls, folder: Path, output: Path | None) -> Tree | None:
        if not any((folder / name).is_file() for name in ("Makefile.uk", "Kraftfile", "version.mk")):
            return None
        saved = dict(_VARIABLE.findall(text_of(folder / ".config")))
        if base := saved.get("UK_BASE"):
            if not is_same_file(Path(made_in := saved.get("UK_APP", folder)), folder):
                raise ConfiguratorError(
                    f"this .config was made in {made_in}, and copied or moved: run `make olddefconfig`"
                )
            builds = (folder / name for name in _BUILD_FOLDERS if (folder / name / "kconfig").is_dir())
            if build := output or next(builds, None):
                return cls(Path(base), build, application=folder)
        if base or (folder / "support/build/Makefile.rules").is_file():
            raise ConfiguratorError(f"{_CONFIGURE}, and name its build folder with -O if that is elsewhere")
        return None

    @classmethod
    def lacking(cls, folder: Path) -> str | None:
        return _CONFIGURE if (folder / "support/build/Makefile.rules").is_file() else None

    def config_file(self, environment: Environment) -> Path:
        return self.application / ".config"

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        saved = dict(_VARIABLE.findall(text_of(self.config_file(user))))
        saved |= {f"KCONFIG_{name}_BASE": str(self.source / folder) for name, folder in _PARTS.items()}
        return saved | {
            "srctree": ".",
            "UK_NAME": saved.get("UK_DEFNAME", self.application.name),
            "BUILD_DIR": str(self.output),
            "KCONFIG_DIR": f"{self.output}/kconfig",
        }

    def as_defconfig(self, minimal: str, whole: str) -> str:
        """These are always saved, for their defaults come from the host and the folder."""
        return minimal + "".join(line for line in _ALWAYS_SAVED.findall(whole) if line not in minimal)

    def known_answer(self, command: str) -> str | None:
        """The lists of libraries and platforms are those that make last wrote, for only it knows them."""
        submenu = _SUBMENU.search(command)
        return submenu[1] if submenu else None

    def command_behind(self, environment: Environment, variable: str) -> str | None:
        return None
