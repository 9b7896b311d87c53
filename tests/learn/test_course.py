"""The lessons in the real app."""

import json

import pytest

from configurator.cli.main import run
from configurator.lessons.claims import parse_moves
from configurator.lessons.course import PRACTICE, REVIEW
from configurator.lessons.finished import CourseProgress
from configurator.lessons.lesson import Prediction, text_of
from configurator.ui.appearance import Appearance
from tests.learn.driving import COURSE, learning
from tests.ui.driving import LARGE, opened


def words(text):
    return " ".join(text.replace("`", "").split())


def keys_for(learner, move):
    if move.startswith("with:"):
        return ["x"]
    name, equals, value = move.removeprefix("remove:").partition("=")
    setting = ["r"] if not equals else [value] if value.isalpha() else [" ", *value, "enter"]
    return [*learner.keys_to(name), *setting]


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.name)
async def test_each_lesson_can_be_read_and_completed_on_a_small_terminal(lesson):
    async with learning(lesson.name) as learner:
        for exercise in lesson.exercises:
            assert words(text_of(exercise.before)) in words(learner.text)
            assert words(exercise.ask) in words(learner.text)
            assert lesson.name not in CourseProgress().finished
            if isinstance(exercise, Prediction):
                answer = exercise.answer(lesson.start_of(exercise))
                await learner.press(*["right"] * (exercise.choices.index(answer) + 1), "enter")
                assert f"✓ Right: {exercise.option} is {answer}." in learner.text
                assert learner.row("  result ").split()[1] == answer
            else:
                await learner.press(
                    *(key for move in parse_moves(exercise.solution) for key in keys_for(learner, move))
                )
                assert "✓ That does it." in learner.text
            assert words(text_of(exercise.after)) in words(learner.text)
            assert len(learner.lit) == len(learner.screen.source.lit) > 0
            await learner.press("enter")
        assert "✓" in learner.row(f"{lesson.number}  {lesson.title}")
        assert f"1 of {len(COURSE)} lessons done" in learner.text


async def test_the_lit_lines_and_the_trace_follow_each_change():
    async with learning("prompts") as learner:
        await learner.press("]", "]", "]", "n")
        assert learner.lit == ['bool "Logging" if EXPERT', "default y"]
        assert "LOGGING=n✗" in learner.text
        assert "ignored" in learner.row("user value")
        assert "That does it" not in learner.text
        await learner.press("home", "y", "down", "down")
        assert learner.lit == ['bool "Logging" if EXPERT']
        assert learner.row("user value").startswith("›")
        await learner.press("u")
        assert learner.value("LOGGING") == "y"
        await learner.press("U")
        assert learner.value("LOGGING") == "n"


async def test_an_inherited_dependency_lights_up_where_it_is_written():
    async with learning("menus") as learner:
        await learner.press("n")
        assert learner.lit == ['menu "Firewall"', "depends on NET", "default y"]


async def test_the_main_interface_has_the_trace_too(tmp_path):
    (tmp_path / "Kconfig").write_text('config A\n\tbool "a"\n\nconfig B\n\tdef_bool y\n\tselect A\n')
    async with opened(tmp_path, tmp_path / ".config") as user:
        await user.press("T")
        assert user.dialog == "How A gets its value"
        assert "› select y by B, which raises it from n" in words(user.text)
        assert "Kconfig:6" in user.row("B [=y] selects it")


async def test_a_prediction_comes_before_any_change_and_a_wrong_one_can_be_tried_again():
    async with learning("depends") as learner:
        await learner.press("home", "r")
        assert "Predict first" in learner.text
        await learner.press("enter")
        assert "Pick an answer" in learner.text
        await learner.press("m")
        assert "one of n and y" in learner.text
        assert learner.screen.bench.lines == () and "visibility" not in learner.text
        await learner.click("[ y ]")
        assert "✗ It is not y. Try again." in learner.text and learner.screen.bench.lines == ()
        assert "visibility" in learner.text
        await learner.press("n", "enter", "a")
        assert "One way is to write NET=y, USB=y and DONGLE=y." in learner.text
        assert learner.value("DONGLE") == "y"


async def test_what_was_missed_comes_round_again_before_the_lesson_counts():
    async with learning("defaults") as learner:
        await learner.press("y", "n", "enter", "n", "enter", "y", "enter")
        assert "Again  SERVER is y" in learner.text and not CourseProgress().finished
        await learner.press("n", "enter")
        assert f"1 of {len(COURSE)} lessons done" in learner.text


async def test_the_review_mixes_lessons_and_names_none():
    async with learning(REVIEW) as learner:
        met = []
        while hasattr(screen := learner.screen, "lesson"):
            met.append(screen.lesson.name)
            assert "Mixed review" in learner.text.split("\n")[0]
            answer = screen.exercise.answer(screen.bench)
            await learner.press(*["right"] * (screen.exercise.choices.index(answer) + 1), "enter", "enter")
        assert len(set(met)) == len(met) > 5 and "✓" in learner.row("Mixed review")


async def test_the_last_lesson_is_done_in_the_real_interface(tmp_path):
    async with learning(PRACTICE) as learner:
        for number, keys in enumerate(["/ipv6\rm", "/preempt_rt\ry", "u", "/rtc\rn"], 1):
            assert f"Job {number} of 4" in learner.text and not CourseProgress().finished
            await learner.press(*("enter" if key == "\r" else key for key in keys))
            if learner.dialog:
                await learner.press("enter")
        await learner.press("q")
        assert "✓" in learner.row("The real interface")


async def test_source_lines_that_are_left_out_are_marked():
    async with learning("menus") as learner:
        await learner.press("]")
        numbers = learner.screen.source.numbers
        assert f"⋮ {-min(numbers)} lines left out" in learner.text


async def test_skipping_finishes_nothing_and_the_list_resumes_at_the_first_open_lesson():
    CourseProgress().finish("prompts")
    async with learning() as learner:
        await learner.press("enter")
        assert learner.screen.lesson.name == "depends"
        await learner.press("]", "]", "]")
        assert f"1 of {len(COURSE)} lessons done" in learner.text


async def test_a_line_does_not_meet_a_task_that_asks_for_the_default():
    async with learning("dotconfig") as learner:
        await learner.press("]", "]", "y")
        assert learner.value("SYMBOLS") == "y"
        assert "That does it" not in learner.text


async def test_table_clauses_releases_and_file_are_one_key_away():
    async with learning("imply", LARGE) as learner:
        await learner.press("m")
        assert "it is y in 4.11 (d)" in learner.text
        await learner.press("v")
        assert learner.row("MODULES  LAPTOP").split("BATTERY")[1].split()[:4] == [
            "I2C",
            "4.11",
            "6.1",
            "6.12",
        ]
        assert "› y y m y ✗ ✓ ✓" in words(learner.text)
        await learner.press("escape", "c")
        assert "✓ ✗ ✗ LAPTOP = y → BATTERY != m" in words(learner.text)
        await learner.press("escape", "d")
        assert "│ result y m m │" in words(learner.text)
        await learner.press("escape", "f")
        assert "│ CONFIG_BATTERY=m CONFIG_LAPTOP=y │" in words(learner.text)
        await learner.press("escape", "w")
        assert "BATTERY is m, and you can change it." in learner.text


async def test_the_pages_of_a_choice_open_in_plain_ascii():
    async with learning("choices", appearance=Appearance("terminal", ascii_only=True)) as learner:
        screen = learner.screen
        for group in screen.key_groups().values():
            assert all(callable(getattr(screen, f"action_{action.name}")) for action in group)
        for row, key in [(1, "c"), (1, "T"), (2, "d"), (2, "f1")]:
            await learner.press("home", *["down"] * row, key)
            assert learner.dialog
            assert learner.text.isascii()
            await learner.press("escape")
        await learner.press("home", "down", "y")
        assert "A choice is set through its members." in learner.text
        await learner.press("tab", "end")
        assert "select LZ4" in learner.text


def test_the_lessons_are_listed(configurator):
    assert " 5  select" in configurator("learn", "--list").stdout
    listed = json.loads(configurator("learn", "--json").stdout)["lessons"]
    assert [each["number"] for each in listed] == list(range(1, len(COURSE) + 1))


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["99"], "there is no lesson '99'"),
        (["de"], "one of depends, defaults, definitions"),
        (["--file", "missing"], "cannot open missing: No such file"),
        (["select", "--file", "x"], "not both"),
        (["--dialect", "new"], "not a dialect"),
        (["select"], "needs a terminal"),
    ],
)
def test_bad_usage_gets_a_clear_error(arguments, complaint, capfd):
    assert run(["learn", *arguments]) == 2
    assert complaint in capfd.readouterr().err
