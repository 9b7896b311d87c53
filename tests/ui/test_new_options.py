"""Opening a file of an older release: the report, and going through the new options."""

import threading
from pathlib import Path

from configurator.ui.screens import main
from tests.ui.driving import SMALL

KCONFIG = """
    mainmenu "Toy 2.0 Configuration"
    config MODULES
        bool "modules"
        modules
    config EARLY
        bool "early bird"
        depends on DRIVER
    config DRIVER
        tristate "a driver"
        help
          It drives the widget.
    config BUFFERS
        int "buffers"
        range 1 8
        default 4
    config LABEL
        string "label"
        default "toy"
    choice
        prompt "speed"
        default SLOW
    config FAST
        bool "fast"
    config SLOW
        bool "slow"
    endchoice
    config LEGACY
        bool "legacy support"
    config TABLES
        bool "tables"
        depends on LEGACY
    config SHIELD
        bool "shield"
        default OLD_SHIELD
    config OLD_SHIELD
        bool
        transitional
"""
HEADER = "#\n# Automatically generated file; DO NOT EDIT.\n# Toy 1.0 Configuration\n#\nCONFIG_MODULES=y\n"
OLD = HEADER + "CONFIG_TABLES=y\nCONFIG_OLD_SHIELD=y\n"


def cursor(user):
    return next(line for line in user.text.split("\n") if line.startswith("│ ›"))


def in_order(user, *prompts):
    places = [user.text.index(prompt) for prompt in prompts]
    return places == sorted(places)


async def test_the_report_leads_to_the_replacements_and_an_answer_restores_the_loss(tree):
    async with tree(KCONFIG, OLD, size=SMALL) as user:
        assert "This file is from 1.0: 1 lost, 1 renamed, 6 new." in user.text
        await user.hit("!")
        assert "LEGACY is new, and off" in user.text
        await user.hit("L")
        assert in_order(user, "legacy support", "shield", "a driver", "buffers")
        assert "cause of 1 lost" in cursor(user) and "was OLD_SHIELD" in user.row("shield")
        assert "loses tables (TABLES)" in user.text
        await user.hit("y")
        assert user.value("TABLES") == "y" and "restored 1 of 1" in user.row("legacy support")
        await user.hit("enter", "escape", "L")
        assert "a driver" in cursor(user) and "It drives the widget." in user.text
        await user.hit("m")
        assert "early bird" in cursor(user) and in_order(user, "a driver", "early bird", "buffers")
        await user.hit("u")
        assert "a driver" in cursor(user) and "early bird" not in user.text
        await user.hit("escape")
        assert "from 1.0" in user.text.split("\n")[0]


async def test_every_type_can_be_answered_and_each_answer_is_one_step(tree):
    async with tree(KCONFIG, HEADER, size=SMALL) as user:
        await user.hit("L", "n", "y", "enter", "escape")
        assert "buffers" in cursor(user) and "5 to answer" in user.text
        await user.hit("enter", "ctrl+u", "7", "enter", "enter", "ctrl+u", "x", "enter", "down", "enter", "m")
        assert "legacy support" in cursor(user) and "cannot be a module" in user.text
        answers = {"DRIVER": "n", "BUFFERS": "7", "LABEL": "x", "FAST": "y"}
        assert user.session.decisions == answers
        await user.hit("u")
        assert user.value("SLOW") == "y" and "speed" in cursor(user)
        await user.hit("down", "down", "y")
        assert "✓" in user.row("speed") and "2 to answer" in user.text
        await user.hit("up", "r")
        assert "3 to answer" in user.text
        await user.hit(*"uuuuu")
        assert "6 to answer" in user.text and not user.session.edits


async def test_accepting_the_rest_is_one_step_that_changes_no_value(tree):
    async with tree(KCONFIG, HEADER, size=SMALL) as user:
        await user.hit("L", "G", "y")
        assert "a driver" in cursor(user)
        await user.hit("A")
        assert "All are answered" in user.text and "Accept 5 defaults" in user.text
        assert not user.session.step.changes and user.session.decisions == {"SHIELD": "y"}
        await user.hit("escape")
        assert "(NEW)" not in user.text
        await user.hit("L", "u")
        assert "5 to answer" in user.text and user.value("SHIELD") == "y"


async def test_no_key_waits_for_the_report(tree, monkeypatch):
    Path("old").write_text(OLD + "CONFIG_LEGACY=m\n")  # a bool now, so the line is not read
    may_finish, notice_of = threading.Event(), main.notice_of
    async with tree(KCONFIG, size=SMALL) as user:
        monkeypatch.setattr(main, "notice_of", lambda report: may_finish.wait(5) and notice_of(report))
        await user.hit("o", *"old", "enter", "!")
        assert "Comparing the file" in user.text
        await user.hit("L")
        assert in_order(user, "a driver", "legacy support")
        may_finish.set()
        await user.settle()
        assert in_order(user, "legacy support", "a driver") and "a driver" in cursor(user)
        await user.hit("u", "y", "escape", "L")
        assert "No option is new" in user.text


async def test_saving_from_the_list_names_what_loading_lost(tree):
    async with tree(KCONFIG, OLD, size=SMALL) as user:
        await user.hit("L", "s")
        assert "the loss of 1 value on loading: TABLES" in user.text
