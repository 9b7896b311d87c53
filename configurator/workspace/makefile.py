"""Asking a tree's own Makefile what environment it would give to conf."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from configurator.errors import ConfiguratorError
from configurator.workspace.shell import Runner
from configurator.workspace.tree import Tree

# A Makefile takes these from its command line only, where users of configurator cannot put them.
_TOOLS = ("CC", "LD", "AR", "NM", "OBJCOPY", "RUSTC", "BINDGEN", "PAHOLE", "PYTHON3")
_MAY_BE_PATHS = (*_TOOLS, "CROSS_COMPILE", "LLVM")
# These would send make elsewhere, or have it act on behalf of a make that started us.
_WITHHELD = (
    "O",
    "KBUILD_OUTPUT",
    "KCONFIG_CONFIG",
    "MAKEFLAGS",
    "MFLAGS",
    "MAKELEVEL",
    "sub_make_done",
    "srctree",
)

# A goal that ends in "config" puts the Makefile in its configuring mood, and an explicit rule for it
# keeps it from building anything. MAKEFILES gets the rule to sub-makes too. The variable is Buildroot's.
_GOAL = "configurator-config"
_RULE = f"""
{_GOAL}:
\t@$(COMMON_CONFIG_ENV) MAKEFILES='$(MAKEFILE_LIST)' cross_compiling='$(cross_compiling)' env -0 \\
\t\t> .environment
"""


class MakeEnvironment(NamedTuple):
    variables: dict[str, str]  # only those that differ from the user's own
    makefiles: list[Path]


def ask_make(tree: Tree, runner: Runner, user: Mapping[str, str]) -> MakeEnvironment:
    if tree.linux_version() and (architecture := user.get("ARCH")):
        _check_architecture(tree, architecture)
    given = {name: value for name, value in user.items() if name not in _WITHHELD}
    for name in _MAY_BE_PATHS:
        if given.get(name, "").startswith(("./", "../")):
            given[name] = os.path.join(os.getcwd(), given[name])
    (runner.folder / ".rule.mk").write_text(_RULE)
    overrides = [f"{name}={given[name]}" for name in _TOOLS if given.get(name)]
    command = ["make", "--silent", "--no-print-directory", *overrides, _GOAL]
    if tree.layout.project == "Buildroot":
        command.append("noconfig_targets=" + _GOAL)
    result = runner.run(command, given | {"MAKEFILES": str(runner.folder / ".rule.mk")})
    answer = runner.folder / ".environment"
    if result.status != 0 or not answer.exists():
        raise ConfiguratorError(f"the Makefile in {tree.source} failed:\n{result.errors.strip()}")
    text = os.fsdecode(answer.read_bytes()).replace(str(runner.folder), str(tree.source))
    variables = dict(pair.partition("=")[::2] for pair in text.split("\0") if pair)
    makefiles = [
        tree.source / name for name in variables.pop("MAKEFILES").replace(str(tree.source), ".").split()
    ]
    variables["srctree"] = "."
    if tree.layout.project == "Buildroot":
        generated = _buildroot_externals(tree, runner, user)
        variables["BASE_DIR"] = str(generated.parent)
        makefiles.append(generated)
    for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "PWD", "_", "SHLVL"):
        variables.pop(name, None)
    return MakeEnvironment(
        {name: value for name, value in variables.items() if user.get(name) != value}, makefiles
    )


def _buildroot_externals(tree: Tree, runner: Runner, user: Mapping[str, str]) -> Path:
    """One of the Kconfig files that Buildroot's Makefile generates. Those of an earlier `make` remember
    its BR2_EXTERNAL; failing them, we take the ones just made in the scratch folder."""
    name = ".br2-external.in.paths"
    earlier = (tree.output if tree.output != tree.source else tree.source / "output") / name
    return earlier if earlier.is_file() and "BR2_EXTERNAL" not in user else runner.folder / "output" / name


def _check_architecture(tree: Tree, architecture: str) -> None:
    known = tree.architectures()
    aliases = re.findall(r"ifeq \(\$\(ARCH\),(\w+)\)\s+SRCARCH", tree.read_source("Makefile"))
    if architecture not in known + aliases:
        names = ", ".join(sorted(known + aliases))
        raise ConfiguratorError(f"this tree has no architecture '{architecture}'. It has: {names}")


def default_configs(environment: Mapping[str, str]) -> list[str]:
    """Where `make menuconfig` looks for a start when there is no .config, in order."""
    if "SRCARCH" not in environment:
        return environment.get("KCONFIG_DEFCONFIG_LIST", "").split()
    release = os.uname().release
    running = [f"/lib/modules/{release}/.config", "/etc/kernel-config", f"/boot/config-{release}"]
    shipped = f"arch/{environment['SRCARCH']}/configs/{environment.get('KBUILD_DEFCONFIG') or 'defconfig'}"
    return [shipped] if environment.get("cross_compiling") else [*running, shipped]


def guess_environment(tree: Tree, user: Mapping[str, str]) -> dict[str, str]:
    """For when nothing may be run: just enough for Linux's Kconfig files to find each other."""
    machine = os.uname().machine
    host = {"aarch64": "arm64", "x86_64": "x86", "i686": "x86", "riscv64": "riscv"}.get(machine, machine)
    architecture = user.get("ARCH") or host
    aliases = dict(re.findall(r"ifeq \(\$\(ARCH\),(\w+)\)\s+SRCARCH := (\w+)", tree.read_source("Makefile")))
    return {
        "srctree": ".",
        "ARCH": architecture,
        "SRCARCH": aliases.get(architecture, architecture),
        "SUBARCH": host,
        "HEADER_ARCH": host,
        "KERNELVERSION": ".".join(map(str, tree.linux_version() or ())),
    }
