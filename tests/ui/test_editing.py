"""Setting values: directly, through editors and through fixes; decisions, goals, undo and review."""

import queue
import threading

import pytest

from configurator.reasoning.propagation import Propagator
from configurator.session.session import Session
from configurator.ui.base_app import BaseApp
from configurator.ui.screens.editing import EditingScreen
from tests.support.models import configuration_of
from tests.ui.driving import SMALL, User


async def test_space_cycles_and_letters_set(demo):
    async with demo() as user:
        await user.go_to("IPV6")
        values = []
        for key in ("space", "space", "space", "y", "m", "n"):
            await user.press(key)
            values.append(user.value("IPV6"))
        assert values == list("mynymn")


async def test_a_toggle_tells_at_once_what_else_it_changed_losses_first(demo):
    async with demo() as user:
        await user.go_to("NET")
        await user.hit("n")
        await user.drawn()
        assert "NET=n · 4 turned off, 1 hidden and cleared" in user.text
        assert "it needs NET" in user.row("You lose ")
        await user.press("e")
        assert "m → n" in user.row("WIFI ")


async def test_what_is_set_becomes_a_decision_that_locks_until_released(demo):
    async with demo() as user:
        await user.go_to("SD_CARD")
        await user.press("m")
        assert "◆" in user.row("SD cards") and "1 decision" in user.text
        await user.go_to("DMA")
        assert "locked" in user.row("DMA controller")
        assert "Locked by your decision SD_CARD=m" in user.text
        await user.press("d")
        assert user.dialog == "Your decisions" and "SD_CARD=m" in user.text
        await user.press("x")
        assert "locked" not in user.row("DMA controller")
        assert (user.session.decisions, user.value("SD_CARD")) == ({}, "m")


async def test_keys_go_on_while_the_solver_works_and_its_stale_question_is_cancelled(demo, monkeypatch):
    asked, go_on = queue.Queue(), threading.Event()
    verdicts = Propagator.verdicts

    def held_up(self, configuration, decisions, names, deadline):
        asked.put(deadline)
        go_on.wait()
        return verdicts(self, configuration, decisions, names, deadline)

    async with demo() as user:
        await user.go_to("SPI")
        monkeypatch.setattr(Propagator, "verdicts", held_up)
        try:
            await user.hit("y")
            while asked.empty():
                await user.drawn()
            await user.hit("n")
            for _ in range(3):
                await user.drawn()
            assert "< > SPI bus" in user.text and asked.get().passed
        finally:
            go_on.set()
        await user.settle()
        assert "held on by 1" in user.row("Real-time clock")


async def test_going_against_a_decision_asks_first(demo):
    async with demo() as user:
        await user.go_to("SD_CARD")
        await user.press("m")
        await user.go_to("DMA")
        await user.press("n")
        assert "This undoes your decision SD_CARD=m" in user.text and user.value("DMA") == "y"
        await user.press("enter")
        assert user.session.decisions == {"DMA": "n"}
        assert "undid your SD_CARD=m" in user.text


async def test_a_fix_that_keeps_the_decisions_comes_before_a_cheaper_one_that_does_not(tree):
    kconfig = """
        config A
            bool "a"
        config B
            bool "b"
        config C
            bool "c"
        config GOAL
            bool "goal"
            depends on A || (B && C)
    """
    async with tree(kconfig) as user:
        await user.press("n")
        await user.go_to("GOAL")
        await user.press("y")
        assert "B=y, C=y" in user.row("› 1 ") and "undoes a decision" in user.row("2  A=y")
        await user.press("down", "enter")
        assert [user.value(name) for name in ("A", "B", "GOAL")] == ["y", "n", "y"]


@pytest.mark.parametrize("key", ["y", "w", "f", "space"])
async def test_a_blocked_value_opens_its_cause_and_fix_and_the_fix_is_one_step(demo, key):
    async with demo(size=SMALL) as user:
        await user.go_to("PREEMPT_RT")
        await user.press(key)
        for part in ("EXPERT is n", "Kconfig.kernel:", "Set EXPERT=y", "You lose", "DEEP_SLEEP"):
            assert part in user.text
        names = ("PREEMPT_RT", "EXPERT", "DEEP_SLEEP")
        for step, values in (("enter", "yyn"), ("u", "nny"), ("U", "yyn")):
            await user.press(step)
            assert "".join(map(user.value, names)) == values


async def test_an_impossible_value_says_why_and_enter_changes_nothing(demo):
    async with demo() as user:
        await user.go_to("VECTOR_MATH")
        await user.press("y")
        assert "No fix" in user.text and "Impossible" in user.text
        await user.press("enter")
        assert not user.session.unsaved


async def test_a_fix_that_needs_some_string_asks_for_it(tree):
    kconfig = """
        config KEY
            string "key"
        config SIGN
            bool "sign"
            depends on KEY != ""
    """
    async with tree(kconfig) as user:
        await user.go_to("SIGN")
        await user.press("y")
        await user.press("enter", *"my.pem", "enter")
        await user.press("enter")
        assert (user.value("KEY"), user.value("SIGN")) == ("my.pem", "y")


async def test_goals_are_collected_and_solved_together(demo):
    async with demo() as user:
        for name in ("ETHERNET", "MESH", "TLS"):
            await user.go_to(name)
            await user.press("a")
        assert "3 goals" in user.text
        await user.press("A", "end", "x", "enter")
        await user.press("enter")
        assert "n" not in map(user.value, ("ETHERNET", "MESH", "BOARD_HERON"))
        assert (set(user.session.decisions), user.session.goals) == ({"ETHERNET", "MESH"}, {})


async def test_goals_that_conflict_say_so(demo):
    async with demo() as user:
        for name in ("PREEMPT_RT", "LOCK_CHECKER"):
            await user.go_to(name)
            await user.press("a")
        await user.press("A", "enter")
        assert "conflict" in user.text


async def test_beside_goals_that_conflict_the_rest_can_be_applied(demo):
    async with demo(size=SMALL) as user:
        for name in ("PREEMPT_RT", "LOCK_CHECKER", "IPV6"):
            await user.go_to(name)
            await user.press("a")
        await user.press("A", "enter")
        assert "conflict" in user.text and "Fixes for the rest: IPV6" in user.text
        await user.press("enter")
        assert list(user.session.decisions) == ["IPV6"]
        assert list(user.session.goals) == ["PREEMPT_RT", "LOCK_CHECKER"]


@pytest.mark.parametrize(("name", "typed"), [("TICK_HZ", "12x"), ("TICK_HZ", "007"), ("LOAD_ADDRESS", "0xg")])
async def test_an_editor_refuses_a_bad_number_in_place(demo, name, typed):
    async with demo() as user:
        await user.go_to(name)
        await user.press("enter", *typed, "enter")
        assert user.dialog == name and "number, not" in user.text
        assert not user.session.unsaved


async def test_editors_show_the_live_range_and_take_numbers_and_strings(demo):
    async with demo() as user:
        await user.go_to("HIGH_RES_TIMERS")
        await user.press("y")
        await user.go_to("TICK_HZ")
        await user.press("enter")
        assert "from 10 to 10000" in user.text
        await user.press(*"5000", "enter")
        await user.go_to("HOSTNAME")
        await user.press("enter", "end", "backspace", *' "q"', "home", "delete", "enter")
        assert (user.value("TICK_HZ"), user.value("HOSTNAME")) == ("5000", 'estre "q"')


async def test_a_number_out_of_range_offers_the_fix_that_widens_it(demo):
    async with demo() as user:
        await user.go_to("TICK_HZ")
        await user.press("enter", *"4000")
        assert "Too large: the most is 1000" in user.text
        await user.press("ctrl+u", "5")
        assert "Too small: the least is 10" in user.text
        await user.press(*"000", "home", "delete", "4", "enter")
        assert "Set HIGH_RES_TIMERS=y" in user.text
        await user.press("enter")
        assert user.value("TICK_HZ") == "4000"


async def test_a_choice_is_a_radio_list(demo):
    async with demo() as user:
        await user.press("enter", "enter")
        assert user.row("(X) Finch").startswith("›") and "( ) Heron" in user.text
        await user.press("down", "enter")
        assert "Board (Heron" in user.text
        await user.press("enter", "home", "space")
        assert user.session.decisions == {"BOARD_WREN": "y"}


OLD_CHOICE = """
    config MODULES
        bool "modules"
        default y
        modules
    choice
        tristate "Driver"
        optional
    config A
        tristate "first"
    config B
        tristate "second"
    endchoice
"""


async def test_an_old_tristate_choice_changes_mode_and_takes_several_modules(tree, tmp_path):
    async with tree(OLD_CHOICE, dialect="6.1") as user:
        await user.press("down")
        for mark in ("<M> Driver", "<*> Driver (first)", "< > Driver", "<M> Driver"):
            await user.press("space")
            assert mark in user.text
        await user.press("enter", "down", "space", "s", "y")
        assert "<M> first" in user.text and "<M> second" in user.text
        assert "CONFIG_A=m\nCONFIG_B=m\n" in (tmp_path / ".config").read_text()
        await user.press("y")
        assert "( ) first" in user.text and "(X) second" in user.text


async def test_reset_brings_back_the_default_and_drops_the_decision(demo):
    async with demo() as user:
        await user.go_to("SPI")
        await user.press("y", "r")
        assert (user.value("SPI"), user.session.decisions) == ("m", {})


async def test_undo_and_redo_have_no_limit(demo):
    async with demo() as user:
        await user.go_to("IPV6")
        await user.press(*" " * 200)
        await user.press(*"u" * 199)
        assert user.value("IPV6") == "m"
        await user.press("u", "u")
        assert "Nothing to undo" in user.text and not user.session.unsaved
        await user.press(*"U" * 200)
        assert user.value("IPV6") == "y"


async def test_the_review_keeps_edits_apart_from_effects(demo):
    async with demo() as user:
        await user.go_to("I2C")
        await user.press("n", "c")
        parts = ("Edits: 1", "- I2C ", "Effects: 1 turned off", "- SENSOR_TEMPERATURE")
        places = [user.text.index(part) for part in parts]
        assert places == sorted(places)
        await user.press("down", "enter")
        assert user.option == "SENSOR_TEMPERATURE"


async def test_options_that_the_file_lacks_are_new_until_set(demo, config):
    config.write_text(config.read_text().replace("# CONFIG_IPV6 is not set\n", ""))
    async with demo() as user:
        await user.press("L", "right")
        assert user.text.count("(NEW)") == 1 and "IPv6 (NEW)" in user.text
        await user.press("n")
        assert "(NEW)" not in user.text


async def test_a_recursive_dependency_can_be_browsed_though_not_solved(tree):
    kconfig = """
        config A
            bool "a"
            depends on B
        config B
            bool "b"
            depends on A
        config C
            bool "c"
    """
    async with tree(kconfig, dialect="4.11") as user:
        await user.press("y", "z", "home", "y")
        assert user.value("C") == "y" and "No fix" in user.text


async def test_editing_needs_no_workspace():
    session = Session(configuration_of('config A\n\tbool "a"'))

    class Bare(BaseApp):
        def get_default_screen(self):
            return EditingScreen(session)

    async with Bare().run_test() as pilot:
        await User(pilot).press("y")
    assert session.decisions == {"A": "y"}


async def test_right_and_enter_changes_nothing(tree):
    async with tree('menu "General"\nconfig A\n\tbool "a"\nendmenu') as user:
        await user.press("right", "enter", "right", "enter")
        assert user.option == "A" and not user.session.unsaved and "Space, y or n changes A" in user.text


async def test_a_narrow_list_of_fixes_shortens_the_summary_and_not_the_edits(tree):
    first, second = "A_FIRST_SWITCH_WITH_LONG_NAME", "A_SECOND_ONE_BESIDE_IT"
    switches = "".join(f'config {name}\n\tbool "s"\n' for name in (first, second))
    async with tree(
        f'{switches}config GOAL\n\tbool "g"\n\tdepends on {first} && {second}', size=SMALL
    ) as user:
        await user.press("z", "end", "y")
        assert f"{first}=y, {second}=y" in user.row("› 1 ") and "3 edits" in user.row("› 1 ")
