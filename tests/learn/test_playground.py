"""The playground in the real app, and its editor."""

import os
from pathlib import Path

import pytest
from textual import events

from configurator.errors import ConfiguratorError
from configurator.lessons.playground_file import read_source
from tests.learn.driving import learning

ONE = 'config A\n\tbool "a"\n'


async def paste(learner, text):
    learner.app.post_message(events.Paste(text))
    await learner.settle()


async def test_menu_table_and_errors_follow_the_typing():
    async with learning(text=ONE) as learner:
        assert "2 valid configurations" in learner.text
        await learner.press("ctrl+end", *"config B", "enter", *"boo")
        assert "✗ Line 4: syntax error" in learner.text
        assert learner.row("4 ✗").split()[2] == "boo"
        await learner.press(*'l "Bee"')
        assert "[ ] Bee" in learner.text
        assert "4 valid configurations" in learner.text
        await learner.press("enter", *"select A", "escape", "y")
        assert "3 valid configurations" in learner.text
        assert learner.value("A") == "y"
        await learner.press("e", "ctrl+n")
        assert "Bee" not in learner.text
        await learner.press("ctrl+z")
        assert "[*] Bee" in learner.text


async def test_lines_outlast_an_error_and_a_change_of_type():
    async with learning(text=ONE) as learner:
        await learner.press("escape", "y", "e", "down", "ctrl+k", "tab", *"int", "escape")
        assert learner.value("A") == "0"
        await learner.press("e", "x", "escape", "v")
        assert "error in the source" in learner.text
        await learner.press("e", *["ctrl+z"] * 9)
        assert (learner.screen.bench.source, learner.value("A")) == (ONE, "y")


async def test_no_command_is_run_and_no_other_file_is_read(tmp_path):
    (tmp_path / "other").write_text(ONE)
    async with learning(text="") as learner:
        await paste(learner, f'config S\r\tstring\r\tdefault "$(shell,touch {tmp_path}/ran)$(HOME)"\r')
        assert "$(shell) runs nothing here" in learner.text
        assert learner.value("S") == ""
        await paste(learner, 'source "other"\n')
        assert "only one file can be used here" in learner.text
    assert not (tmp_path / "ran").exists()


async def test_a_text_that_only_an_old_release_takes():
    async with learning(text='config A\n\tbool "a"\n\tdepends on A\n') as learner:
        assert "recursive dependency" in learner.text
        await learner.press("escape", "D")
        assert "That cannot be shown" in learner.text
        await learner.press("d")
        assert "6.12 refuses the text" in learner.text


async def test_leaving_asks_first_and_saving_keeps_the_old_file(tmp_path):
    path = tmp_path / "Kconfig"
    path.write_text(ONE)
    async with learning(text=ONE, path=path) as learner:
        await learner.press("#", "enter", "ctrl+c")
        assert learner.dialog == "Save the source?"
        await learner.press("escape", "escape", "escape", "y")
        assert "lessons done" in learner.text
    assert (path.read_text(), (tmp_path / "Kconfig.old").read_text()) == ("#\n" + ONE, ONE)


async def test_a_failed_save_or_open_loses_nothing(tmp_path):
    path = Path("Kconfig")
    path.write_text(ONE)
    path.chmod(0o444)
    async with learning(text=ONE, path=path) as learner:
        await learner.press("#", "enter", "ctrl+s")
        assert "read-only" in learner.text
        await learner.press(*"copy", "enter", "ctrl+o", *"nowhere", "enter")
        assert "cannot open nowhere" in learner.text
        await learner.press(*"Kconfig", "enter")
        assert learner.screen.bench.source == ONE
    assert (tmp_path / "copy").read_text() == "#\n" + ONE


async def test_a_lesson_goes_to_the_playground_and_is_there_on_return():
    async with learning("macros") as learner:
        await learner.press("e")
        assert learner.value("CC_VERSION") == "14"
        await learner.click("Stack guard  ")
        assert learner.option == "GUARD"
        await learner.press("escape")
        assert learner.screen.lesson.name == "macros"


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda path: path.mkdir(), "not a regular file"),
        (os.mkfifo, "not a regular file"),
        (lambda path: path.write_bytes(b"\x7fELF\0\0\1"), "binary file"),
        (lambda path: path.write_text(ONE * 5000), "too large"),
    ],
)
def test_an_unfit_file_is_refused(make, complaint, tmp_path):
    make(tmp_path / "file")
    with pytest.raises(ConfiguratorError, match=complaint):
        read_source(tmp_path / "file")


async def test_enter_indents_attributes_and_twice_ends_the_entry():
    async with learning(text="") as learner:
        await learner.press(*"config A", "enter", *"bool", "enter", "enter", "#", "ctrl+z", "ctrl+y")
        assert learner.screen.bench.source == "config A\n\tbool\n\n#"


async def test_the_findings_of_lint_show_and_go():
    async with learning(text=ONE + "\tdepends on TYPO\n") as learner:
        assert "TYPO" in learner.row("! Line 3: ") and "3 !" in learner.row("depends on TYPO")
        await learner.press("ctrl+end", *"config TYPO", "enter", *'bool "t"')
        assert "takes this text" in learner.text


@pytest.mark.parametrize(("reply", "text", "drafts"), [("r", "#" + ONE, 1), ("d", ONE, 0), ("l", ONE, 1)])
async def test_typed_text_outlives_a_kill(reply, text, drafts):
    async with learning(text=ONE) as learner:
        await learner.press("#")
    async with learning(text=ONE) as learner:
        assert learner.dialog == "Unsaved text"
        await learner.press(reply)
        assert learner.screen.bench.source == text
    assert len(list(Path("state").rglob("*.kconfig"))) == drafts
