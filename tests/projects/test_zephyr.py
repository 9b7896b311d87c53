"""A made-up application of Zephyr, with a finished build and with one that failed at its Kconfig step."""

import os
import shutil
import sys

import pytest

from configurator.model import dotconfig
from configurator.session.document import Document
from configurator.session.session import Session
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.cli.conftest import run
from tests.projects.made_up import write

KCONFIG = """
    source "$(KCONFIG_BINARY_DIR)/Kconfig.dts"; source "modules/Kconfig"
    config TARGET; def_string "$(BOARD)$(BOARD_QUALIFIERS)"
    config SERIAL; bool "serial"
    config HAS_UART; def_bool y
    config BT; bool "bluetooth"
    config BT_HRS; bool "heart rate"; depends on BT
    configdefault STACK; default 2048 if BT
    config STACK; int "stack"; range 1 4096; default 512
    config SENSOR; bool "sensors"
    config BME280; bool "bme280"; default y; depends on SENSOR && DT_HAS
    config TLS; bool "tls"; select MBEDTLS
    config HUGE; bool "huge"; config POOL; int "pool"; range 1 9; default 20 if HUGE; default 5
    choice; prompt "log"; config LOG_A; bool "a"; config LOG_B; bool "b"; endchoice
"""
FUNCTIONS = """
import os
with open(os.environ["EDT_PICKLE"] + ".loads", "a") as count:
    count.write("x")
def is_enabled(_, name, compatible):
    return "y" if compatible in open(os.environ["EDT_PICKLE"]).read() else "n"
functions = {"dt_compat_enabled": (is_enabled, 1, 1)}
"""
VARIABLES = (
    f"srctree=@/zephyr PYTHON_EXECUTABLE={sys.executable} BOARD=demo BOARD_QUALIFIERS=/soc ARCH=* "
    "KCONFIG_BINARY_DIR=@/app/build/Kconfig EDT_PICKLE=@/app/build/zephyr/edt.pickle"
)
PRJ = "# Mine\nCONFIG_LOG_A=y\n\n# Radio\nCONFIG_BT=n # later\nCONFIG_SENSOR=n\n"
FAILED = {
    "zephyr/Kconfig": KCONFIG,
    "zephyr/Kconfig.zephyr": "",
    "zephyr/modules/Kconfig": 'if 0; osource "modules/*/Kconfig"; endif',
    "zephyr/modules/mbedtls/Kconfig": 'config MBEDTLS; bool "mbed TLS"',
    "zephyr/scripts/kconfig/kconfigfunctions.py": FUNCTIONS,
    "zephyr/boards/demo/board.yml": "board:\n  name: demo\n  socs:\n  - name: soc\n",
    "zephyr/boards/demo/demo_defconfig": "CONFIG_SERIAL=y\n",
    "app/CMakeLists.txt": "find_package(Zephyr)\n",
    "app/prj.conf": PRJ,
    "app/extra.conf": "",
    "app/build/Kconfig/Kconfig.dts": "C := bosch,bme280; config DT_HAS; def_bool $(dt_compat_enabled,$(C))",
    "app/build/zephyr/edt.pickle": "",
    "app/build/CMakeCache.txt": (
        "ZEPHYR_BASE:PATH=@/zephyr\nAPPLICATION_SOURCE_DIR:PATH=@/app\nCACHED_BOARD:STRING=demo\n"
        "BOARD_DIRECTORIES:INTERNAL=@/zephyr/boards/demo\nCONF_FILE:STRING=@/app/prj.conf\n"
        f"EXTRA_CONF_FILE:STRING=extra.conf\n_Python3_EXECUTABLE:INTERNAL={sys.executable}\n"
    ),
}
FINISHED = {
    "app/build/build.ninja": (
        "\nbuild CMakeFiles/menuconfig | x: CUSTOM_COMMAND\n"
        f"  COMMAND = cmake -E env {VARIABLES} python menuconfig.py @/zephyr/Kconfig\n"
    ),
    "app/build/build_info.yml": (
        "cmake:\n  kconfig:\n"
        "    files: [@/zephyr/boards/demo/demo_defconfig, @/app/prj.conf, @/app/extra.conf]\n"
    ),
}


@pytest.fixture
def app(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, FAILED | FINISHED) / "app")
    return tmp_path / "app"


def test_a_failed_build_opens_as_the_finished_one_does(app):
    finished = dotconfig.write(open_workspace(Settings(app / "build")).configuration)
    assert 'CONFIG_TARGET="demo/soc"\nCONFIG_SERIAL=y\n' in finished
    for name in FINISHED:
        (app.parent / name).unlink()
    warnings = []
    assert dotconfig.write(open_workspace(Settings(app), warnings.append).configuration) == finished
    assert warnings[0].endswith("it reads demo_defconfig, prj.conf, extra.conf")


def test_a_fix_is_lines_for_prj_conf_and_defaults_follow_it(app):
    answer = run("fix", "BT_HRS", "LOG_B", "--apply", "--json").json
    assert {"option": "STACK", "from": "512", "to": "2048"} in answer["fixes"][0]["effects"]
    edited = PRJ.replace("LOG_A", "LOG_B").replace("BT=n", "BT=y")
    assert (app / "prj.conf").read_text() == edited + "CONFIG_BT_HRS=y\n"
    assert run("check").status == 0


def test_the_interface_saves_there_too_and_keeps_line_ends(app):
    (app / "prj.conf").write_bytes(b"CONFIG_BT=y\r\nCONFIG_STACK=9\r\n")
    workspace = open_workspace(Settings(app))
    session = Session(workspace.configuration)
    document = Document(workspace, session)
    assert not document.is_out_of_date()
    assert not session.is_new(workspace.model.options["SENSOR"])
    session.apply("Edit", [("SERIAL", "n"), ("STACK", None)])
    document.save(workspace.config_path)
    assert (app / "prj.conf").read_bytes() == b"CONFIG_BT=y\r\nCONFIG_SERIAL=n\r\n"


def test_a_line_that_a_later_fragment_overrides_is_not_saved(app):
    (app / "extra.conf").write_text("CONFIG_BT=n\n")
    ran = run("fix", "BT_HRS", "--apply")
    assert (ran.status, (app / "prj.conf").read_text()) == (2, PRJ)
    assert "extra.conf:1 overrides it" in ran.words


def test_the_devicetree_is_a_cause_and_a_key_of_the_cache(app):
    ran = run("why", "BME280=y")
    assert "needs an enabled node compatible with bosch,bme280" in ran.words
    assert (ran.status, "Set SENSOR=y" in ran.words) == (1, True)
    (app / "build/zephyr/edt.pickle").write_text("bosch,bme280")
    assert run("fix", "BME280").status == 0


def test_no_function_runs_without_a_shell(app):
    assert run("why", "BT", "--no-shell").status == 0
    assert not (app / "build/zephyr/edt.pickle.loads").exists()


@pytest.mark.parametrize(
    ("goal", "cause"),
    [("MBEDTLS", "needs the module mbedtls"), ("TLS", "needs the module mbedtls")],
)
def test_no_fix_selects_against_dependencies(app, goal, cause):
    ran = run("fix", goal, "--apply")
    assert (ran.status, cause in ran.words, (app / "prj.conf").read_text()) == (1, True, PRJ)


def test_no_fix_leaves_a_default_out_of_range(app):
    edits = run("fix", "HUGE", "--json").json["fixes"][0]["edits"]
    assert [each["option"] for each in edits] == ["HUGE", "POOL"]


def test_each_line_that_fails_is_explained(app):
    (app / "prj.conf").write_text("CONFIG_BT_HRS=y\nCONFIG_GONE=n\nCONFIG_HAS_UART=y\nCONFIG_STACK=9999\n")
    ran = run("check")
    assert ran.status == 1
    for said in (
        "GONE is not defined",
        "HAS_UART has no prompt",
        "STACK would be 9999",
        "BT_HRS depends on BT",
    ):
        assert said in ran.words


def test_a_function_that_fails_is_named(app):
    (app / "build/zephyr/edt.pickle").unlink()
    ran = run("why", "BT")
    assert (ran.status, "$(dt_compat_enabled,bosch,bme280) failed" in ran.words) == (2, True)


def test_an_application_with_no_build_says_what_to_do(app):
    (app / "build/CMakeCache.txt").unlink()
    assert "west build" in run("why", "BT").words


def test_definitions_that_only_add_defaults_are_not_blamed(app):
    more = """
        config WIFI; bool "wifi"
        if WIFI; config LOG_SIZE; default 9; choice MODE; default NOW; endchoice; endif
        config LOG; bool "log"
        if LOG; config LOG_SIZE; int "size"
        choice MODE; prompt "mode"; config NOW; bool "now"; endchoice; endif
    """
    write(app.parent, {"zephyr/Kconfig": KCONFIG + more})
    for name in ("NOW", "LOG_SIZE"):
        said = run("why", name).words
        assert ("inside `if LOG`" in said, "WIFI" in said) == (True, False)


def test_a_module_is_not_blamed_for_options_that_are_read_without_it(app):
    write(
        app.parent,
        {
            "zephyr/Kconfig": KCONFIG + 'source "modules/gui/Kconfig"',
            "zephyr/modules/gui/Kconfig": 'config GUI; bool "gui"; config FONT; bool "font"; depends on GUI',
        },
    )
    said = run("why", "FONT").words
    assert ("depends on GUI" in said, "module gui" in said, "definitions" in said) == (True, False, False)


@pytest.mark.parametrize("is_used", [False, True])
def test_the_module_around_the_application_is_a_cause_while_it_is_not_in_the_build(app, is_used):
    files = {
        "app/zephyr/module.yml": "",
        "app/drivers/Kconfig": 'config BLINK; bool "blink"',
        "app/prj.conf": "CONFIG_BLINK=y\n",
        "app/build/build.ninja": FINISHED["app/build/build.ninja"].replace(
            "-E env", "-E env ZEPHYR_MINE_MODULE_DIR=@/app" if is_used else "-E env"
        ),
    }
    write(app.parent, files)
    ran = run("check")
    assert (ran.status, "BLINK needs the module in" in ran.words) == (1, not is_used)


def test_a_copied_application_does_not_edit_the_original(app, monkeypatch):
    with (app / "build/CMakeCache.txt").open("a") as cache:
        cache.write(f"CMAKE_CACHEFILE_DIR:INTERNAL={app}/build\n")
    assert run("why", "BT").status == 0
    monkeypatch.chdir(shutil.copytree(app, app.with_name("copy")))
    ran = run("fix", "BT", "--apply")
    assert (ran.status, "copied or moved" in ran.words, (app / "prj.conf").read_text()) == (2, True, PRJ)


def test_an_overlay_that_is_newer_than_the_build_is_pointed_out(app):
    (app / "app.overlay").write_text("")
    os.utime(app / "build/zephyr/edt.pickle", (0, 0))
    assert "from before the change to app.overlay" in run("why", "BME280").words


def test_no_subsystem_is_turned_on_to_spare_a_few_defaults(app):
    more = """
        config WIFI; bool "wifi"; select WANTS_NEW; config WANTS_NEW; bool
        choice; prompt "libc"; default NEW if WANTS_NEW
        config OLD; bool "old"; config NEW; bool "new"; endchoice
        config HEAP; bool "heap"; default OLD || WIFI
    """
    write(app.parent, {"zephyr/Kconfig": KCONFIG + more})
    assert [each["option"] for each in run("fix", "NEW", "--json").json["fixes"][0]["edits"]] == ["NEW"]


def test_merge_mends_lines_in_place_and_a_build_that_still_stops_is_no_success(app):
    (app / "prj.conf").write_text("  CONFIG_BT=y\nCONFIG_SENSOR = y\n")
    assert "must not be indented" in run("check").words
    assert run("merge", "prj.conf", "--fix", "--apply").status == 0
    assert (app / "prj.conf").read_text() == "CONFIG_BT=y\nCONFIG_SENSOR=y\n"
    (app / "prj.conf").write_text("CONFIG_GONE=y\n")
    assert run("fix", "BT", "--apply").status == 1


def test_a_fragment_is_said_to_override_only_if_it_does(app):
    assert "overrides" not in run("fix", "BT_HRS", "--save-fragment", "prj.conf").words
    (app / "extra.conf").write_text("CONFIG_SENSOR=n\n")
    ran = run("fix", "SENSOR", "--save-fragment", "prj.conf")
    assert (ran.status, "extra.conf:1 overrides it for SENSOR" in ran.words) == (1, True)


def test_lines_that_a_save_leaves_idle_are_named(app):
    (app / "prj.conf").write_text("CONFIG_BT=y\nCONFIG_BT_HRS=y\n")
    assert "The lines for BT_HRS no longer take effect" in run("fix", "BT=n", "--apply").words


def test_other_chips_take_one_line_of_an_explanation_and_of_lint(app):
    chips = "".join(f"config SOC_{each}; bool; select HAS_PM;" for each in "ABCD")
    write(
        app.parent,
        {"zephyr/Kconfig": f'{KCONFIG}{chips} config HAS_PM; bool; config PM; bool "pm"; depends on HAS_PM'},
    )
    assert "HAS_PM has no prompt, and nothing that selects it can be on here: SOC_A" in run("why", "PM").words
    said = run("lint").words
    assert "Not listed, as other chips and boards may differ" in said and "SOC_A" not in said


@pytest.mark.parametrize(
    ("encoding", "status"), [("utf-8", 0), ("utf-8-sig", 1), ("utf-16", 1), ("utf-16-le", 1), ("latin-1", 1)]
)
def test_the_build_reads_only_plain_utf8(app, encoding, status):
    (app / "prj.conf").write_bytes("CONFIG_BT=y\r\n# Caf\xe9\r\n".encode(encoding))
    ran = run("check")
    assert (ran.status, "must be in UTF-8" in ran.words) == (status, bool(status))


def test_two_fragments_are_compared_as_the_build_would_read_each(app):
    (app / "old.conf").write_text(PRJ + "CONFIG_SERIAL=y\n")
    assert [run("diff", *pair).status for pair in (("old.conf", "prj.conf"), ("prj.conf", "old.conf"))] == [
        0,
        0,
    ]


def test_an_upgrade_after_which_the_build_still_stops_is_no_success(app):
    (app / "old.conf").write_text("CONFIG_BT=y\n")
    assert run("upgrade", "old.conf", "--apply").status == 0
    (app / "extra.conf").write_text("CONFIG_GONE=y\n")
    ran = run("upgrade", "old.conf", "--apply")
    assert (ran.status, "GONE is not defined" in ran.words) == (1, True)


def test_a_name_that_begins_as_an_absent_modules_do_is_traced_to_it(app):
    assert "needs the module mbedtls" in run("why", "MBEDTLS_DEBUG").words
    assert "Did you mean BT_HRS" in run("why", "BT_HRZ").words


def test_the_option_that_selects_a_hidden_dependency_is_no_detour(app):
    more = """
        config RAW; bool "raw"; config ROLE; bool "role"; default RAW; select CONN
        config CONN; bool; config MOST; int "most"; depends on CONN; default 2 if RAW; default 1
    """
    write(app.parent, {"zephyr/Kconfig": KCONFIG + more})
    assert [each["option"] for each in run("fix", "MOST=4", "--json").json["fixes"][0]["edits"]] == [
        "ROLE",
        "MOST",
    ]


def test_a_reset_outlasts_the_boards_own_line(app):
    (app.parent / "zephyr/boards/demo/demo_defconfig").write_text("CONFIG_SERIAL=y\nCONFIG_LOG_B=y\n")
    (app / "prj.conf").write_text("")
    workspace = open_workspace(Settings(app))
    workspace.save(workspace.configuration.with_edits([("SERIAL", None), ("LOG_B", None)]))
    assert (app / "prj.conf").read_text() == "CONFIG_SERIAL=n\nCONFIG_LOG_A=y\n"


def test_one_absent_module_is_said_once(app):
    write(app.parent, {"zephyr/Kconfig": KCONFIG + 'config DTLS; bool "dtls"; depends on MBEDTLS'})
    (app / "prj.conf").write_text("CONFIG_MBEDTLS=y\nCONFIG_DTLS=y\n")
    assert run("check").words.count("Impossible as things stand") == 1
