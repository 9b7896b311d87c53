"""A made-up project of ESP-IDF. Its own tool, kconfgen, must leave what we save as it is."""

import json
import subprocess
import sys

import pytest

from configurator.session.search import SearchIndex
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.cli.conftest import run
from tests.projects.made_up import minimal_defconfig, write
from tests.ui.driving import opened

VARIABLES = {
    "IDF_PATH": "@/idf",
    "IDF_TARGET": "esp32c3",
    "IDF_VERSION": "6.2.0",
    "COMPONENT_KCONFIGS": "@/idf/components/pm/Kconfig",
    "COMPONENT_KCONFIGS_SOURCE_FILE": "@/app/build/kconfigs.in",
}
FILES = {
    "idf/Kconfig": """
        config IDF_TARGET; string; default "$IDF_TARGET"
        source "$COMPONENT_KCONFIGS_SOURCE_FILE"
    """,
    "idf/sdkconfig.rename": "CONFIG_POWER CONFIG_PM\n",
    "idf/components/pm/Kconfig": """
        config PM; bool "power"; config SLEEP; bool "sleep"; depends on PM
        config HZ; int "hz"; default 80 if PM; default 160
        config COEX; bool "coexistence"; depends on BT; config FAST; bool "fast"; depends on SOC_FAST
    """,
    "idf/components/bt/Kconfig": 'config BT; bool "bluetooth"',
    "idf/components/soc/esp32p4/Kconfig.soc_caps.in": "config SOC_FAST; bool; default y",
    "app/build/kconfigs.in": 'source "@/idf/components/pm/Kconfig"',
    "app/build/config.env": json.dumps(VARIABLES),
    "app/build/project_description.json": json.dumps(
        {"project_path": "@/app", "config_file": "@/app/sdkconfig"}
    ),
}


@pytest.fixture
def app(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, FILES) / "app")
    return tmp_path / "app"


def kconfgen(app):
    defaults = ["--defaults", "sdkconfig.defaults"] * (app / "sdkconfig.defaults").exists()
    tree = ["--kconfig", "../idf/Kconfig", "--sdkconfig-rename", "../idf/sdkconfig.rename"]
    files = ["--env-file", "build/config.env", "--config", "sdkconfig", "--output", "config", "sdkconfig"]
    subprocess.run(
        [sys.executable, "-m", "kconfgen", *tree, *defaults, *files], check=True, capture_output=True
    )
    return (app / "sdkconfig").read_text()


def test_marked_values_follow_a_fix_and_only_the_edits_lose_their_marks(app):
    assert "# default:\nCONFIG_HZ=160\n" in kconfgen(app)
    assert run("fix", "SLEEP", "--apply").status == 0
    saved = (app / "sdkconfig").read_text()
    assert '"esp32c3"\nCONFIG_PM=y\nCONFIG_SLEEP=y\n# default:\nCONFIG_HZ=80\n' in saved
    assert "\nCONFIG_POWER=y\n" in saved
    assert kconfgen(app) == saved


def test_a_fix_can_go_to_the_defaults_which_keep_their_lines(app):
    (app / "sdkconfig.defaults").write_text("# Ours\nCONFIG_POWER=n\nCONFIG_HZ=40\n")
    assert run("fix", "SLEEP", "--save-fragment", "sdkconfig.defaults").status == 0
    assert (app / "sdkconfig.defaults").read_text() == "# Ours\nCONFIG_PM=y\nCONFIG_HZ=40\nCONFIG_SLEEP=y\n"
    assert run("check").status == 0


def test_defaults_that_sdkconfig_overrides_are_no_success(app):
    (app / "sdkconfig").write_text("# CONFIG_PM is not set\n")
    assert "add --apply" in run("fix", "SLEEP", "--save-fragment", "sdkconfig.defaults").words
    assert run("check").status == 1


def test_an_old_default_is_kept_and_explained(app):
    (app / "sdkconfig").write_text("CONFIG_PM=y\n# default:\nCONFIG_HZ=160\n")
    said = run("why", "HZ").words
    assert "The default has changed for HZ" in said
    assert "which the file marks as its default" in said


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("COEX", "the component bt, which is not in this build"),
        ("BT", "the component bt, which is not in this build"),
        ("FAST", "another chip than esp32c3, such as esp32p4"),
    ],
)
def test_what_is_not_in_the_build_is_a_cause(app, name, cause):
    assert cause in run("why", name).words


def test_what_is_not_followed_is_refused(app, monkeypatch):
    monkeypatch.setenv("KCONFIG_PARSER_VERSION", "2")
    assert "only ESP-IDF's first parser" in run("why", "PM").words
    write(app.parent, {"app/build/config.env": json.dumps(VARIABLES | {"IDF_VERSION": "5.4.1"})})
    assert "ESP-IDF 5.4.1 has other rules" in run("why", "PM").words


def test_the_defaults_are_never_replaced_by_a_whole_configuration(app):
    (app / "sdkconfig.defaults").write_text("CONFIG_HZ=40\n")
    ran = run("fix", "PM", "--apply", "--config", "sdkconfig.defaults")
    assert (ran.status, "use --save-fragment" in ran.words) == (2, True)
    assert (app / "sdkconfig.defaults").read_text() == "CONFIG_HZ=40\n"


def test_a_default_that_the_chips_own_file_overrides_is_no_success(app):
    (app / "sdkconfig.defaults.esp32c3").write_text("CONFIG_HZ=12\n")
    ran = run("fix", "HZ=14", "--apply", "--save-fragment", "sdkconfig.defaults")
    assert (ran.status, "sdkconfig.defaults.esp32c3:1 overrides it" in ran.words) == (1, True)


def test_an_option_in_another_chips_folder_of_a_component(app):
    write(app.parent, {"idf/components/pm/esp32p4/Kconfig.cpu": 'config TURBO; bool "turbo"'})
    assert "another chip than esp32c3, such as esp32p4" in run("why", "TURBO").words


def test_searching_for_an_option_of_an_absent_component_names_that(app):
    configuration = open_workspace(Settings(app)).configuration
    index = SearchIndex(configuration.model)
    index.build(configuration)
    remarks = [index.find(typed, configuration).remark for typed in ("config_bt", "pm")]
    assert remarks == ["BT needs the component bt, which is not in this build", ""]


def test_a_minimal_configuration_names_its_chip(app):
    assert run("fix", "PM", "--apply").status == 0
    assert minimal_defconfig(app) == 'CONFIG_IDF_TARGET="esp32c3"\nCONFIG_PM=y\n'


def test_a_reset_outlasts_the_line_in_the_defaults(app):
    (app / "sdkconfig.defaults").write_text("CONFIG_HZ=40\n")
    (app / "reset.conf").write_text("# CONFIG_HZ is not set\n")
    assert run("merge", "reset.conf", "--apply").status == 0
    saved = (app / "sdkconfig").read_text()
    assert "\nCONFIG_HZ=160\n" in saved and kconfgen(app) == saved


def test_check_takes_names_as_fix_does(app):
    assert run("fix", "PM", "--apply").status == 0
    assert [run("check", word).status for word in ("pm", "POWER", "pm=n", "hz=80")] == [0, 0, 1, 0]


def test_an_older_file_keeps_its_first_version_and_gets_the_defaults(app):
    first = 'config IDF_INIT_VERSION; string; default "$IDF_INIT_VERSION"'
    write(
        app.parent, {"idf/Kconfig": FILES["idf/Kconfig"] + first, "app/sdkconfig.defaults": "CONFIG_HZ=40\n"}
    )
    (app / "old").write_text('#\n# Automatically generated\nCONFIG_IDF_INIT_VERSION="5.5.0"\nCONFIG_PM=y\n')
    assert run("upgrade", "old", "--apply").status == 0
    saved = (app / "sdkconfig").read_text()
    assert 'VERSION="5.5.0"' in saved and "HZ=40" in saved


def test_options_of_an_absent_component_are_not_called_removed_nor_another_models(app):
    names = [f"BT_{number}" for number in range(9)]
    write(
        app.parent, {"idf/components/bt/Kconfig.more": "".join(f'config {each}; bool "b";' for each in names)}
    )
    (app / "sdkconfig").write_text("".join(f"CONFIG_{each}=y\n" for each in (*names, "PM")))
    said = run("upgrade", "sdkconfig").words
    assert "9 options: It takes the component bt" in said and "Removed" not in said
    assert run("fix", "SLEEP", "--apply").status == 0


def test_a_fragment_that_this_build_does_not_read_keeps_its_lines_too(app):
    other = app / "sdkconfig.defaults.esp32p4"
    other.write_text("# Mine\nCONFIG_HZ=40\n")
    assert run("fix", "PM", "--save-fragment", other).status == 0
    assert other.read_text() == "# Mine\nCONFIG_HZ=40\nCONFIG_PM=y\n"


async def test_the_interface_adds_its_edits_to_the_defaults(app, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(app / "state"))
    (app / "sdkconfig.defaults").write_text("# Mine\nCONFIG_HZ=40\n")
    async with opened(app, app / "sdkconfig") as user:
        await user.go_to("PM")
        await user.press("y", "F", "ctrl+u", *"sdkconfig.defaults", "enter")
    assert (app / "sdkconfig.defaults").read_text() == "# Mine\nCONFIG_HZ=40\nCONFIG_PM=y\n"
