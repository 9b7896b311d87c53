"""The U-Boot boot loader."""

from configurator.workspace.families.kbuild_like import KbuildLike


class UBoot(KbuildLike):
    markers = (*KbuildLike.markers, "config.mk", "include/u-boot/crc.h")
    product = "boot loader"
    sweeping = ("64BIT", "COMPILE_TEST")
