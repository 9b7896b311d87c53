"""The OpenWrt distribution for routers. Its Makefile writes most of its Kconfig files into tmp/."""

import re
from functools import cached_property
from pathlib import Path

from msgspec import structs

from configurator.language import dialect
from configurator.model.model import Project
from configurator.workspace.families.build_folders import text_of
from configurator.workspace.tree import Environment, NamePattern, Tree

_PACKAGE = "PACKAGE_"
_OWN_RULES = "choice_reset reversed_globs repeated_help select_needs_dependencies"
_RULES_BROUGHT_BACK = "hidden_n_written path_characters recursion_tolerated clamp_keeps_spelling"


class OpenWrt(Tree):
    markers = ("include/toplevel.mk",)
    root = "Config.in"
    conf_sources = "scripts/config"
    product = "firmware"
    # Targets, subtargets and devices have names in lower case. The rest build every package of some kind.
    sweeping = NamePattern(r"TARGET_([a-z].*|DEVICE_.*|MULTI_PROFILE)|ALL(_KMODS|_NONSHARED)?|BUILDBOT")

    @classmethod
    def lacking(cls, folder: Path) -> str | None:
        return (
            "OpenWrt generates some Kconfig files: run `make prepare-tmpinfo`."
            if cls.is_top(folder)
            else None
        )

    def dialect(self) -> dialect.Dialect:
        if self.read_conf("symbol.c"):
            return super().dialect()
        switches = dict.fromkeys(f"{_OWN_RULES} {_RULES_BROUGHT_BACK}".split(), True)
        return structs.replace(dialect.named("6.6.16"), **switches)

    def guessed_environment(self, user: Environment) -> dict[str, str]:
        return {"srctree": "."}

    def described(self, project: Project, environment: Environment) -> Project:
        return project._replace(part_defining=self._package_needed, implied_prefix=_PACKAGE)

    @cached_property
    def _source_of(self) -> dict[str, Path]:
        """For each package in a feed, the link that installing it makes."""
        links = {}
        for index in sorted(self.source.glob("feeds/*.index")):
            folder = ""
            for makefile, name in re.findall(
                r"^Source-Makefile: (.*)|^Package: (\S+)", text_of(index), re.MULTILINE
            ):
                folder = Path(makefile).parent.name if makefile else folder
                links[name] = self.source / "package/feeds" / index.stem / (folder or name)
        return {name: link for name, link in links.items() if name}

    def _package_needed(self, name: str) -> str | None:
        package = name.removeprefix(_PACKAGE)
        if link := self._source_of.get(package):
            if link.exists():
                return f"the package {package}, installed but not yet scanned (run `make prepare-tmpinfo`)"
            advice = f"run `scripts/feeds install {package}`, then `make prepare-tmpinfo`"
            return f"the package {package} of the feed {link.parent.name}, which is not installed ({advice})"
        if self._source_of or package == name or package.isupper():
            return None
        return f"the package {package}, which may be in a feed (none is here: run `scripts/feeds update -a`)"
