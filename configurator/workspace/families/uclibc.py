"""The uClibc-ng C library."""

from configurator.workspace.makefile import MakefileTree


class UClibc(MakefileTree):
    markers = ("Makefile", "Rules.mak")
    root = "extra/Configs/Config.in"
    conf_sources = "extra/config"
    prefix = ""
    product = "library"
