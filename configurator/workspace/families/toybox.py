"""Toybox, which has the conf of 2006."""

from pathlib import Path

from configurator.errors import ConfiguratorError
from configurator.language import dialect
from configurator.model.model import Project
from configurator.workspace.families.busybox import dated_header
from configurator.workspace.tree import Environment, Tree


class Toybox(Tree):
    markers = ("toys.h",)
    root = "Config.in"
    conf_sources = "kconfig"
    product = "program"

    @classmethod
    def lacking(cls, folder: Path) -> str | None:
        return "Toybox generates its options: run `make generated/Config.in`." if cls.is_top(folder) else None

    def dialect(self) -> dialect.Dialect:
        if self.read_source("scripts/kconfig.c"):
            raise ConfiguratorError(
                "this Toybox has a new tool of its own, scripts/kconfig.c, which is not followed"
            )
        return dialect.of_2006()

    def described(self, project: Project, environment: Environment) -> Project:
        return project._replace(
            prefix=self.prefix,
            header=dated_header("ToyBox version: KCONFIG_VERSION", environment),
            part_behind_constant=_compiler_needed,
        )


def _compiler_needed(constant: str, file: str) -> str | None:
    is_probed = file == "generated/Config.probed"
    return (
        "a compiler that passes Toybox's probe for it (set CROSS_COMPILE, and run `make clean`)"
        if is_probed
        else None
    )
