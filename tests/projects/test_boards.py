"""Changing the board, and reading a file whose board is gone, in a made-up coreboot."""

import pytest

from tests.cli.conftest import run
from tests.projects.made_up import write
from tests.ui.driving import opened

KCONFIG = """source "src/soc/*/Kconfig"
    choice; prompt "board"; config BOARD_A_ONE; bool "one"; config BOARD_B_TWO; bool "two"; endchoice
    config ROM_SIZE; hex "rom"; default 0x10 if BOARD_A_ONE; default 0x20
    config NAME; string "name"; default "one" if BOARD_A_ONE; default "two"
    config USB; bool "usb"; default BOARD_B_TWO; config USB_PORT; int "port"; depends on USB; default 2
    config DEBUG; bool "debug"
    config VBOOT; bool "vboot"; config SLOTS; bool "slots"; depends on VBOOT
    config BOARD_ONE_PARTS; def_bool BOARD_A_ONE; select SLOTS
"""
NEW = 'CONFIG_ROM_SIZE=0x20\nCONFIG_NAME="mine"\nCONFIG_USB=y\nCONFIG_USB_PORT=2\nCONFIG_DEBUG=y\n'


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.chdir(write(tmp_path, {"src/Kconfig": KCONFIG, "two.config": "CONFIG_BOARD_B_TWO=y\n"}))
    assert run("fix", "DEBUG", "NAME=mine", "--apply").status == 0
    return tmp_path / ".config"


@pytest.mark.parametrize("command", [("fix", "BOARD_B_TWO"), ("merge", "two.config")])
def test_what_stays_at_the_old_boards_defaults_is_named_and_can_follow(config, command):
    assert run(*command, "--json").json["old_defaults"] == [
        {"option": "ROM_SIZE", "from": "0x10", "to": "0x20"},
        {"option": "USB", "from": "n", "to": "y"},
    ]
    assert "ROM_SIZE=0x10 (default: 0x20)" in run(*command).words
    assert "stayed" not in run(*command, "--new-defaults", "--apply").words
    assert NEW in config.read_text()


def test_a_value_that_is_asked_for_is_not_left_behind(config):
    assert run("fix", "BOARD_B_TWO", "ROM_SIZE=0x10", "USB=n", "--json").json["old_defaults"] == []


@pytest.mark.parametrize(("key", "size"), [("t", "0x20"), ("k", "0x10")])
async def test_the_interface_offers_the_new_defaults(config, key, size):
    async with opened(config.parent, config) as user:
        await user.go_to("BOARD_B_TWO")
        await user.press("y")
        assert user.dialog == "New defaults" and "ROM_SIZE=0x10" in user.text
        await user.press(key)
        assert (user.value("ROM_SIZE"), user.value("NAME")) == (size, "mine")


def test_a_dependency_that_never_held_is_not_blamed_for_a_loss(config):
    assert "(SLOTS): nothing turns it on any more" in run("fix", "BOARD_B_TWO").words


def test_a_board_that_is_gone_is_the_first_news(config):
    config.write_text("CONFIG_BOARD_OPTIONS=y\nCONFIG_BOARD_A_OLD=y\n")
    for command in (("upgrade", ".config"), ("why", "USB")):
        assert "another target: BOARD_A_OLD; here it is BOARD_A_ONE" in run(*command).words


def test_its_make_variable_is_taken_as_an_argument(config):
    assert run("DOTCONFIG=two.config", "check", "BOARD_B_TWO").status == 0


def test_lines_that_merely_differ_are_one_group(config):
    names = [f"PLAIN_{number}" for number in range(7)]
    write(config.parent, {"src/Kconfig": KCONFIG + "".join(f'config {each}; bool "p";' for each in names)})
    assert "7 options: Nothing is in the way" in run("check", *names).words


def test_lint_counts_a_kind_that_is_too_many_to_list(config):
    dead = "".join(f"config DEAD_{number}; bool;" for number in range(101))
    write(config.parent, {"src/Kconfig": KCONFIG + dead})
    said = run("lint").words
    assert "Too many to list: 101 dead. See --kind dead" in said and "DEAD_7" not in said
    assert "DEAD_7 has no prompt" in run("lint", "--kind", "dead").words
    assert all(each["reasons"] for each in run("lint", "--json").json["findings"])


def test_a_fragment_carries_the_new_defaults_to_the_same_base(config):
    assert run("fix", "BOARD_B_TWO", "--new-defaults", "--save-fragment", "new.config").status == 0
    assert run("merge", "new.config", "--apply").status == 0
    assert NEW in config.read_text()


def test_what_the_user_had_set_is_named_among_what_goes_with_the_board(config):
    more = 'if BOARD_A_ONE; config GRUB; bool "grub"; config EC; bool "ec"; default y; endif'
    write(config.parent, {"src/Kconfig": KCONFIG + more})
    assert run("fix", "GRUB", "--apply").status == 0
    assert "under it (you had set GRUB)" in run("fix", "BOARD_B_TWO").words


def test_the_end_of_a_long_name_suggests_it(config):
    assert "Did you mean BOARD_B_TWO" in run("why", "two").words


def test_the_least_harmful_of_many_boards_is_found(config):
    boards = "".join(
        f'config BOARD_{n}; bool "b"; select HAS_LCD; {"select HAS_EC;" * (n == 27)}' for n in range(60)
    )
    kconfig = f"""source "src/soc/*/Kconfig"
        choice; prompt "board"; config BOARD_OLD; bool "old"; select HAS_EC; {boards} endchoice
        config HAS_LCD; bool; config LCD; bool "lcd"; depends on HAS_LCD
        config HAS_EC; bool; config EC; bool "ec"; default y; depends on HAS_EC"""
    write(config.parent, {"src/Kconfig": kconfig, ".config": ""})
    answer = run("fix", "LCD", "--json").json
    assert [each["option"] for each in answer["fixes"][0]["edits"]] == ["BOARD_27", "LCD"]
    assert answer["best_proved"]


def test_a_loss_is_blamed_on_the_definition_that_held(config):
    more = """config LED; bool "led"; depends on VBOOT && DEBUG
        config LED; bool "led"; default y; depends on DEBUG"""
    write(config.parent, {"src/Kconfig": KCONFIG + more})
    assert "(LED): it needs DEBUG" in run("fix", "DEBUG=n", "--count", "1").words
