"""A small tree whose own makefiles are made up. With `scripts` from a kernel, GNU make can walk it too."""

from configurator.reasoning.kbuild_index import load_index
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support.trees import write

BOOLS, TRISTATES = ("A", "B"), ("S", "T")
KCONFIG = (
    'config MODULES\n\tbool "Modules"\n\tdefault y\n\tmodules\n'
    + "".join(f'config {name}\n\tbool "{name}"\n' for name in BOOLS)
    + "".join(f'config {name}\n\ttristate "{name}"\n' for name in TRISTATES)
    + 'config LEVELS\n\tint "Levels"\n\tdepends on S || !T\n\tdefault 3\n'
    + 'config BOARD\n\tstring "Board"\n'
)
MAKEFILE = """\
VERSION = 6
PATCHLEVEL = 12
SUBLEVEL = 0
ARCH ?= toy
srctree := $(or $(abs_srctree:$(CURDIR)=.),.)
VPATH := $(srctree)
-include include/config/auto.conf
KBUILD_MODULES := $(CONFIG_MODULES)
BITS := $(if $(CONFIG_A),64,32)
export ARCH BITS KBUILD_MODULES VPATH srctree
build-dir := .
.PHONY: $(build-dir)
$(build-dir):
\t@$(MAKE) $(build)=$@ need-builtin=1 need-modorder=1
%config:
\tfalse
"""


def toy_tree(folder, files, scripts=None):
    own = {"Makefile": MAKEFILE, "Kconfig": KCONFIG, "arch/toy/Kconfig": "", ".config": ""}
    if scripts:
        folder.mkdir(exist_ok=True)
        (folder / "scripts").symlink_to(scripts)
    else:
        own |= {"scripts/Kbuild.include": "", "scripts/Makefile.build": ""}
    return write(folder, own | files)


def opened(tree, config="", **options):
    """The index, and the configuration for some lines such as "A=y S=m"."""
    (tree / ".config").write_text("".join(f"CONFIG_{line}\n" for line in config.split()))
    workspace = open_workspace(Settings(tree, arch="toy", dialect="6.12"))
    return load_index(workspace, **options), workspace.configuration


def random_config(chance):
    lines = [f"{name}={chance.choice('ny')}" for name in BOOLS]
    lines += [f"{name}={chance.choice('nmy')}" for name in TRISTATES]
    lines += [f"LEVELS={chance.choice((0, 3, 4))}", f'BOARD="{chance.choice(("", "one", "two"))}"']
    return " ".join([*lines, f"MODULES={chance.choice('nyyyy')}"])
