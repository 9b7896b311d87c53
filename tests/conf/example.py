"""A model with one of everything, and configurations of it."""

KCONFIG = """\
mainmenu "Example $(FLAVOUR)"
config MODULES
    bool "Modules"
    default y
    {modules}
menuconfig BUS
    tristate "Bus"
    default m
    select HELPER
    imply EXTRA
    help
      First line.

        An indented one.

if BUS
config DRIVER
    tristate "Driver" if EXPERT || !SMALL
    depends on COUNT > 2 && (EXPERT || MODULES)
    select NEEDY if BUS = y
    help
      No blank line follows.
comment "Drivers need care"
endif
config HELPER
    tristate
config EXTRA
    tristate "Extra"
config NEEDY
    bool "Needy"
    depends on SMALL
source "sub/Kconfig"
choice
    prompt "Scheduler"
    default FAIR
    help
      Pick one.
config FIFO
    bool "Fifo" if BUS = y
config FAIR
    bool "Fair"
    help
      Takes turns.
comment "Experimental"
config LOTTERY
    bool "Lottery"
endchoice
config EXPERT
    bool "Expert"
config SMALL
    bool "Small"
    depends on EXPERT
"""
NUMBERS = """\
menu "Numbers"
    visible if MODULES
config COUNT
    int "Count"
    range 1 8
    default 4
config BASE
    hex "Base"
    default 1000
config NAME
    string "Name"
    default "a \\"b\\" \\\\ c"
endmenu
"""
OLD_CHOICES = """\
choice
    tristate "Gadget"
config GADGET_A
    tristate "A"
config GADGET_B
    tristate "B"
config GADGET_B_DEBUG
    bool "Debug B"
    depends on GADGET_B
endchoice
choice
    prompt "Console"
    optional
config SERIAL
    bool "Serial"
config SCREEN
    bool "Screen"
endchoice
"""
PARTIAL = (
    'CONFIG_BUS=y\nCONFIG_DRIVER=m\nCONFIG_COUNT=99\nCONFIG_NAME="caf\udce9"\n'
    "CONFIG_LOTTERY=y\nCONFIG_GADGET_B=y\n"
)


def files(dialect, config=None):
    kconfig = KCONFIG.format(modules="option modules" if dialect == "4.11" else "modules")
    result = {
        "Kconfig": kconfig.replace(" $(FLAVOUR)", "") if dialect == "4.11" else kconfig,
        "sub/Kconfig": NUMBERS + ("" if dialect == "6.12" else OLD_CHOICES),
    }
    return result if config is None else {**result, ".config": config}
