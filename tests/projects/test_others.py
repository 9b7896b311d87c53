"""What the other projects need beyond their root file and their prefix."""

import shutil

import pytest

from tests.cli.conftest import run
from tests.projects.made_up import minimal_defconfig, write

OPENWRT = {
    "include/toplevel.mk": "",
    "Config.in": """
        choice; prompt "target"; reset if y
        config TARGET_ath79; bool "a"; config TARGET_x86; bool "x"; endchoice
        config PACKAGE_dropbear; bool "ssh"; default y; select PIDOF
        config CUSTOM; bool "custom"; config PIDOF; bool "pidof"; depends on CUSTOM
        config PACKAGE_kmod-e1000; bool "e1000"; depends on TARGET_x86
        config PACKAGE_dhcp; bool "dhcp"; depends on PACKAGE_kea
    """,
    "feeds/packages.index": "Source-Makefile: x\nPackage: kea\n",
}
BUSYBOX = {
    "libbb/Config.src": "",
    "Config.in": 'config LS; bool "ls"; config WIDTH; int "width"; depends LS; default 80',
    ".config": "# CONFIG_LS is not set\nCONFIG_WIDTH=0\n",
}


@pytest.fixture
def enter(tmp_path, monkeypatch):
    def go(files, folder=""):
        monkeypatch.chdir(write(tmp_path, files) / folder)
        return tmp_path / folder

    return go


def test_openwrt_selects_only_within_dependencies(enter):
    enter(OPENWRT)
    assert "a select cannot override dependencies" in run("why", "PIDOF").words
    assert [each["option"] for each in run("fix", "PIDOF", "--json").json["fixes"][0]["edits"]] == ["CUSTOM"]


def test_openwrt_has_feeds_and_sweeping_targets(enter):
    enter(OPENWRT)
    for name in ("PACKAGE_dhcp", "PACKAGE_kea", "kea"):
        assert "the package kea of the feed packages, which is not installed" in run("why", name).words
    assert "TARGET_x86" in run("fix", "PACKAGE_kmod-e1000", "--json").json["fixes"][0]["sweeping"]


def test_openwrt_knows_a_package_that_is_installed_but_not_scanned(enter):
    index = "Source-Makefile: feeds/packages/net/isc/Makefile\nPackage: kea\n"
    enter(OPENWRT | {"feeds/packages.index": index, "package/feeds/packages/isc/Makefile": ""})
    assert "installed but not yet scanned" in run("why", "kea").words


def test_a_change_of_target_names_the_values_that_do_not_follow(enter):
    more = 'config PACKAGE_switch; bool "switch"; default TARGET_x86'
    config = "CONFIG_TARGET_ath79=y\n# CONFIG_PACKAGE_switch is not set\n"
    enter(OPENWRT | {"Config.in": OPENWRT["Config.in"] + more, ".config": config})
    said = run("fix", "TARGET_x86").words
    assert "now otherwise: PACKAGE_switch=n (default: y). For the new defaults, add --new-defaults" in said


def test_openwrt_takes_the_bare_name_of_an_installed_package(enter):
    enter(OPENWRT | {"feeds/packages.index": "Source-Makefile: x\nPackage: dropbear\n"})
    assert run("why", "dropbear", "--json").json["option"] == "PACKAGE_dropbear"


def test_building_every_package_of_openwrt_is_a_last_resort(enter):
    packages = """
        config ALL; bool "all"; config PACKAGE_bind; bool "bind"; default y if ALL
        config PACKAGE_helper; bool "helper"; default y if ALL; depends on PACKAGE_bind
    """
    enter(OPENWRT | {"Config.in": packages})
    edits = run("fix", "helper", "--json").json["fixes"][0]["edits"]
    assert [each["option"] for each in edits] == ["PACKAGE_bind", "PACKAGE_helper"]


def test_a_hidden_option_of_busybox_gets_its_default_when_it_shows(enter):
    top = enter(BUSYBOX)
    ran = run("fix", "LS", "--apply")
    assert "loses" not in ran.words
    assert (top / ".config").read_text().endswith("#\nCONFIG_LS=y\nCONFIG_WIDTH=80\n")


@pytest.mark.parametrize(
    "header", ["", "#\n# Automatically generated file; DO NOT EDIT.\n# Configuration\n#\n"]
)
def test_nuttx_finds_its_apps_and_keeps_to_the_tool_that_wrote_the_file(enter, header):
    kconfig = """config APPSBINDIR; string; option env="APPSBINDIR"
        config APPS_DIR; string "apps"; source "$APPSBINDIR/Kconfig" """
    config = header + 'CONFIG_APPS_DIR="../mine"\n'
    files = {
        "os/tools/Unix.mk": "",
        "os/Kconfig": kconfig,
        "os/.config": config,
        "mine/Kconfig": 'config A; bool "a"',
    }
    top = enter(files, "os")
    assert "make clean" in run("fix", "A", "--apply").words
    assert (top / ".config").read_text() == config + "CONFIG_A=y\n"


def test_nuttx_is_not_moved_to_another_chip_behind_its_links(enter):
    kconfig = """choice; prompt "chip"; config ARCH_CHIP_A; bool "a"; config ARCH_CHIP_B; bool "b"; endchoice
        config ARCH_CHIP; string; default "a" if ARCH_CHIP_A; default "b"
        config ADC; bool "adc"; depends on ARCH_CHIP_B; config NET; bool "net" """
    config = 'CONFIG_ARCH_CHIP_A=y\nCONFIG_ARCH_CHIP="a"\n'
    top = enter({"tools/Unix.mk": "", "Kconfig": kconfig, ".config": config})
    ran = run("fix", "ADC", "--apply")
    assert (ran.status, (top / ".config").read_text()) == (2, config)
    assert "would be b, and the tree is set up for a. Run `tools/configure.sh" in ran.words
    assert (run("fix", "ADC", "--save-as", "other").status, run("fix", "NET", "--apply").status) == (0, 0)


def test_a_defconfig_of_nuttx_names_its_chip_and_no_password(enter):
    kconfig = """config ARCH_CHIP; string; default "a"; config NET; bool "net"; config APPS_DIR; string "apps"
        config BOARD_ETC_ROMFS_PASSWD_PASSWORD; string "password" """
    config = 'CONFIG_NET=y\nCONFIG_APPS_DIR="x"\nCONFIG_BOARD_ETC_ROMFS_PASSWD_PASSWORD="secret"\n'
    top = enter({"tools/Unix.mk": "", "Kconfig": kconfig, ".config": config})
    assert minimal_defconfig(top) == 'CONFIG_ARCH_CHIP="a"\nCONFIG_NET=y\n'


def test_nuttx_is_not_saved_with_a_number_that_has_no_value(enter):
    kconfig = 'config ETH; bool "eth"; config PHY; int "phy"; depends on ETH'
    top = enter({"tools/Unix.mk": "", "Kconfig": kconfig, ".config": "# CONFIG_ETH is not set\n"})
    ran = run("fix", "ETH", "--apply")
    assert (ran.status, "must also give a value to PHY" in ran.words) == (2, True)
    assert run("fix", "ETH", "PHY=1", "--apply").status == 0
    assert (top / ".config").read_text() == "CONFIG_ETH=y\nCONFIG_PHY=1\n"


CROSSTOOL = {
    "ct-ng": "export CT_CONFIG_VERSION_CURRENT:=4\n",
    "config/config.in": 'source "config/Kconfig"\n',
    "config/Kconfig": """config CONFIG_VERSION; string; default "$(CT_CONFIG_VERSION_CURRENT)"
        config CONFIGURE_has_meson; bool; config PICO; bool "pico"; depends on CONFIGURE_has_meson
        config GDB; bool "gdb" """,
}


def test_an_older_file_of_crosstool_ng_is_not_marked_as_current(enter):
    top = enter(CROSSTOOL | {".config": 'CT_CONFIG_VERSION="3"\n'})
    assert "ct-ng upgradeconfig" in run("why", "GDB").words
    assert run("fix", "GDB", "--apply").status == 2
    (top / ".config").write_text('CT_CONFIG_VERSION="4"\n')
    assert run("fix", "GDB", "--apply").status == 0
    assert minimal_defconfig(top) == 'CT_CONFIG_VERSION="4"\nCT_GDB=y\n'


def test_what_the_host_lacks_is_a_cause_in_crosstool_ng(enter):
    enter(CROSSTOOL)
    assert "PICO=y needs meson, which ct-ng's ./configure did not find" in run("fix", "PICO=y").words


def test_a_probe_of_the_compiler_is_a_cause_in_toybox(enter):
    files = {
        "toys.h": "",
        "Config.in": 'source "generated/Config.probed"; config LOG; bool "log"; depends on ON_ANDROID',
        "generated/Config.probed": "config ON_ANDROID; bool; default n",
    }
    enter(files)
    assert "ON_ANDROID needs a compiler that passes" in run("fix", "LOG").words


def test_libpayload_takes_a_name_with_half_its_prefix(enter):
    files = {"src/Kconfig": 'source "src/*/Kconfig"', "payloads/libpayload/Makefile": ""}
    enter(files | {"payloads/libpayload/Kconfig": 'config USB; bool "usb"'}, "payloads/libpayload")
    assert run("why", "LP_USB", "--json").json["option"] == "USB"


def test_unikraft_keeps_its_default_name_and_refuses_a_copy(enter):
    kconfig = """config UK_BASE; string; default "$(UK_BASE)"; config UK_APP; string; default "$(UK_APP)"
        config UK_DEFNAME; string; default "$(UK_NAME)"; config UK_NAME; string "name"; default UK_DEFNAME
        config A; bool "a" """
    config = 'CONFIG_UK_BASE="@/uk"\nCONFIG_UK_APP="@/app"\nCONFIG_UK_DEFNAME="app"\nCONFIG_UK_NAME="mine"\n'
    files = {"uk/Config.uk": kconfig, "app/build/kconfig/x": "", "app/Makefile.uk": "", "app/.config": config}
    app = enter(files, "app")
    assert run("fix", "A", "--apply").status == 0
    assert 'DEFNAME="app"\nCONFIG_UK_NAME="mine"\n' in (app / ".config").read_text()
    assert minimal_defconfig(app) == 'CONFIG_UK_NAME="mine"\nCONFIG_A=y\n'
    ran = run("why", "A", "-C", shutil.copytree(app, app.with_name("copy")))
    assert (ran.status, "copied or moved" in ran.words) == (2, True)


def test_rt_thread_finds_the_system_above_its_board(enter):
    files = {"include/rtthread.h": "", "src/Kconfig": 'config A; bool "a"', "bsp/b/rtconfig.py": ""}
    enter(files | {"bsp/b/Kconfig": 'source "$RTT_DIR/src/Kconfig"'}, "bsp/b")
    assert "rtconfig.h" in run("fix", "A", "--apply").words


def test_rt_thread_tells_its_chip_from_what_a_package_supports(enter):
    kconfig = """config SOC_F4; bool "f4"; config SOC_WIFI_HE_SUPPORT; bool
        config HOSTED; bool "hosted"; depends on SOC_F4; select SOC_WIFI_HE_SUPPORT"""
    enter({"rtconfig.py": "", "Kconfig": kconfig})
    assert run("fix", "HOSTED", "--json").json["fixes"][0]["sweeping"] == ["SOC_F4"]


def test_unikraft_reads_the_lists_that_make_wrote(enter):
    files = {
        "uk/Config.uk": """config UK_BASE; string; default "$(UK_BASE)"
            source "$(shell,$(UK_BASE)/config-submenu.sh -q -o '$(KCONFIG_DIR)/Config.libs')" """,
        "uk/drivers/Config.uk": 'config A; bool "a"',
        "app/build/kconfig/Config.libs": 'source "$(KCONFIG_DRIV_BASE)/Config.uk"',
        "app/Makefile.uk": "",
        "app/.config": 'CONFIG_UK_BASE="@/uk"\n',
    }
    app = enter(files, "app/build").parent
    assert run("fix", "A", "--apply").status == 0
    assert (app / ".config").read_text().endswith('/uk"\nCONFIG_A=y\n')


@pytest.mark.parametrize(
    ("files", "path", "said"),
    [
        (
            {"toys.h": "", "Config.in": "", "scripts/kconfig.c": "x"},
            ".",
            "scripts/kconfig.c, which is not followed",
        ),
        ({"include/toplevel.mk": "", "Config.in": 'source "tmp/x"'}, ".", "make prepare-tmpinfo"),
        (OPENWRT | {"package/Config.in": ""}, "package/Config.in", "only a part of the tree"),
        ({"CMakeCache.txt": "NUTTX_APPS_DIR:PATH=x\n", ".config": ""}, ".", "NuttX's CMake build"),
        (
            dict.fromkeys(
                ("Makefile", "Kconfig", "Sconfig", "scripts/Kbuild.include", "scripts/bareboxenv.c"), ""
            ),
            "Sconfig",
            "rules of its own",
        ),
    ],
)
def test_what_cannot_be_opened_is_named(enter, files, path, said):
    enter(files)
    ran = run("-C", path, "why", "A")
    assert (ran.status, said in ran.words) == (2, True)


EARLY = 'config MODULES; bool "modules"; config A; tristate "a"; imply MODULES'
AS_KCONFIGLIB = ("-C", "Kconfig", "--dialect", "kconfiglib")


def test_a_module_on_which_modules_depend_is_followed_while_they_do_not_need_it(enter):
    top = enter({"Kconfig": EARLY, ".config": "CONFIG_MODULES=y\n"})
    assert run("fix", "A=m", "--apply", *AS_KCONFIGLIB).status == 0
    assert (top / ".config").read_text() == "CONFIG_MODULES=y\nCONFIG_A=m\n"
    assert "A is m" in run("why", "A", *AS_KCONFIGLIB).words


def test_an_earlier_select_spares_modules_the_need_of_a_later_one(enter):
    kconfig = """config MODULES; bool; config KERNEL; bool "kernel"; select MODULES
        config A; tristate "a"; select MODULES"""
    top = enter({"Kconfig": kconfig, ".config": "CONFIG_KERNEL=y\nCONFIG_A=m\n"})
    assert "A is m" in run("why", "A", *AS_KCONFIGLIB).words
    (top / ".config").write_text("CONFIG_A=m\n")
    assert "A=m is not followed" in run("why", "A", *AS_KCONFIGLIB).words


def test_a_module_that_modules_need_is_neither_read_nor_saved(enter):
    top = enter({"Kconfig": EARLY.replace("imply", "select"), ".config": "CONFIG_A=m\n"})
    ran = run("why", "A", *AS_KCONFIGLIB)
    assert ran.status == 2 and "A=m is not followed" in ran.words
    (top / ".config").write_text("CONFIG_A=y\n")
    ran = run("fix", "A=m", "--apply", *AS_KCONFIGLIB)
    assert ran.status == 2 and "A=m is not followed" in ran.words
    assert (top / ".config").read_text() == "CONFIG_A=y\n"
