"""Small trees on disk."""

import time
from textwrap import dedent

SMALL = """\
    config MODULES
        bool "Modules"
        default y
        modules
    menu "General"
    config EXPERT
        bool "Expert"
    config FAST
        bool "Fast path"
        depends on EXPERT
    config NAME
        string "Name"
        default "box"
    config SLOTS
        int "Slots"
        range 1 8 if !FAST
        range 1 64
        default 4
    endmenu
    config BUS
        tristate "Bus"
        default y
    config DISK
        tristate "Disk"
        depends on BUS
        select CHECKSUM
        default y
        help
          Stores things.
    config CHECKSUM
        tristate "Checksum"
    config NEVER
        bool "Never"
        depends on MISSING
"""

# Like Linux's in what matters to us: it sets CC itself, exports it, and handles every *config goal.
MAKEFILE = """\
VERSION = 6
PATCHLEVEL = 12
SUBLEVEL = 0
ARCH ?= x86
SRCARCH := $(ARCH)
CC = $(CROSS_COMPILE)toycc
PAHOLE = toyhole
CC_VERSION_TEXT := $(shell $(CC) --version)
export ARCH SRCARCH CC PAHOLE CC_VERSION_TEXT
%config:
\tfalse
"""


def write(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text))
        if text.startswith("#!"):
            path.chmod(0o755)
    # A file that was changed within the last tick of the clock is never cached.
    time.sleep(0.03)
    return folder


def compiler(version, answer="y"):
    return f'#!/bin/sh\ncase "$1" in --version) echo toycc {version};; -fast) echo {answer};; esac\n'


def toy_kernel(folder):
    """A tree with a Makefile, two architectures and probes. Its tools are in folder/bin."""
    write(folder, {"bin/toycc": compiler(1)})
    files = {
        "Makefile": MAKEFILE,
        "scripts/Kbuild.include": "",
        "scripts/hole.sh": '#!/bin/sh\ncommand -v "$1" >/dev/null && "$1" || echo 0\n',
        "arch/x86/Kconfig": "config X86\n\tdef_bool y\n",
        "arch/x86/configs/defconfig": "CONFIG_EXTRA=y\n",
        "arch/arm/Kconfig": "config ARM\n\tdef_bool y\n",
        "more/Kconfig": 'config EXTRA\n\tbool "Extra"\n',
        "Kconfig": """\
            mainmenu "Linux/$(ARCH) 6.12.0 Kernel Configuration"
            source "arch/$(SRCARCH)/Kconfig"
            source "more/Kconfig"
            config CC_VERSION_TEXT
                string
                default "$(CC_VERSION_TEXT)"
            config CC_FAST
                def_bool $(shell,$(CC) -fast)
            config HOLE_VERSION
                int
                default $(shell,$(srctree)/scripts/hole.sh $(PAHOLE))
            config TYPES
                bool "Types"
                depends on EXTRA && HOLE_VERSION >= 116
            config ARM_ONLY
                bool "For ARM"
                depends on ARM
        """,
    }
    return write(folder / "linux", files)
