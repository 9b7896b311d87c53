"""The Linux kernel."""

import os
import re
from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language import dialect
from configurator.language.switches import Version
from configurator.workspace.families.kbuild_like import KbuildLike
from configurator.workspace.runner import Runner
from configurator.workspace.tree import Environment, MakeEnvironment

_VERSION = re.compile(r"^VERSION = (\d)\nPATCHLEVEL = (\d+)\nSUBLEVEL = (\d+)$", re.MULTILINE)
_HEADER = re.compile(r"^# Linux/(\w+) \S+ Kernel Configuration\s*$", re.MULTILINE)


class Linux(KbuildLike):
    product = "kernel"
    sweeping = ("64BIT", "COMPILE_TEST")
    recipe_assignments = "cross_compiling='$(cross_compiling)'"

    @classmethod
    def is_top(cls, folder: Path) -> bool:
        return super().is_top(folder) and bool(cls(folder, folder).version())

    def version(self) -> Version:
        match = _VERSION.search(self.read_source("Makefile"))
        return tuple(map(int, match.groups())) if match else ()

    def dialect(self) -> dialect.Dialect:
        return dialect.detect(self.read_conf, self.version())

    def environment(self, runner: Runner, user: Environment) -> MakeEnvironment:
        if (asked := user.get("ARCH")) and asked not in (known := [*self.architectures(), *self.aliases()]):
            raise ConfiguratorError(
                f"this tree has no architecture '{asked}'. It has: {', '.join(sorted(known))}"
            )
        return super().environment(runner, user)

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        return super().guessed_environment(user) | {"KERNELVERSION": ".".join(map(str, self.version()))}

    def default_configs(self, environment: Environment) -> list[str]:
        release = os.uname().release
        running = [f"/lib/modules/{release}/.config", "/etc/kernel-config", f"/boot/config-{release}"]
        name = environment.get("KBUILD_DEFCONFIG") or "defconfig"
        shipped = f"arch/{environment.get('SRCARCH')}/configs/{name}"
        return [shipped] if environment.get("cross_compiling") else [*running, shipped]

    def architecture_in_header(self, config: str) -> str | None:
        match = _HEADER.search(config, 0, 1000)
        return match[1] if match else None
