"""The lessons against conf: their models, their sentences, their answers and their tables."""

import itertools
import subprocess
from importlib import resources

import pytest

from configurator.errors import ConfiguratorError
from configurator.lessons.claims import parse_claim, parse_moves, played
from configurator.lessons.course import find_lesson, lessons, parse_lesson
from configurator.lessons.lesson import Prediction
from configurator.lessons.specimen import DIALECTS
from configurator.lessons.truth_table import Projection, truth_table
from tests.learn.witness import Witness, install_compilers, values_in, without_header

COURSE = lessons()

each_lesson = pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.name)
each_dialect = pytest.mark.parametrize("dialect", DIALECTS)


@pytest.fixture
def witness(conf, tmp_path):
    return lambda lesson, dialect: Witness(
        conf(dialect), tmp_path, dialect, lesson.kconfig, lesson.toolchains
    )


@each_lesson
@each_dialect
def test_conf_bears_out_every_claim_and_the_engine_writes_the_same(lesson, dialect, witness):
    real = witness(lesson, dialect)
    claims = [claim for claim in lesson.claims() if dialect in claim.dialects]
    assert claims
    for claim in claims:
        assert real.failures(claim) == [], claim
        ours, answer = played(lesson.bench.in_dialect(dialect), claim.moves).written, real.play(claim.moves)
        if answer.status:
            assert ours is None, claim
        else:
            assert without_header(ours) == without_header(answer.written), claim


@each_lesson
def test_no_claim_is_about_a_release_that_goes_unchecked(lesson):
    assert {dialect for claim in lesson.claims() for dialect in claim.dialects} == set(DIALECTS)


@pytest.mark.parametrize(
    "false",
    [
        "CAMERA=y -> JPEG=n",
        "CAMERA=y -> quiet",
        "-> JPEG:written",
        "-> FPU:absent",
        "-> JPEG:unmet",
        "-> refused",
    ],
)
def test_a_false_claim_is_caught(false, witness):
    claim = parse_claim(false)
    assert witness(find_lesson(COURSE, "select"), "6.12").failures(claim) == claim.outcomes


@each_lesson
def test_conf_gives_the_answers_that_the_engine_accepts(lesson, witness):
    for exercise in lesson.exercises:
        real, start = witness(lesson, exercise.dialect), parse_moves(exercise.start)
        if isinstance(exercise, Prediction):
            values = values_in(real.play(start + parse_moves(exercise.moves)).written)
            assert exercise.answer(lesson.start_of(exercise)) == values.get(exercise.option, "n")
        else:
            values = values_in(real.play(start + parse_moves(exercise.solution)).written)
            assert [(name, values.get(name, "n")) for name, _ in exercise.goals] == exercise.goals


@each_lesson
@each_dialect
def test_the_model_and_its_table_agree_with_conf(lesson, dialect, witness):
    """On every combination of values for the options with a prompt, under every toolchain."""
    real = witness(lesson, dialect)
    for switch in [[f"with:{name}"] for name in lesson.toolchains] or [[]]:
        bench = played(lesson.bench.in_dialect(dialect), switch)
        model = bench.reading.model
        assert (model is not None) == (dialect in lesson.dialects) == (real.play(switch).status == 0)
        if model is None:
            continue
        assert bench.reading.problems == []
        table = truth_table(model)
        settable = [name for name in table.columns if model.options[name].prompts]
        stable = set()
        for values in itertools.product(*map(Projection(model, settable).domain, settable)):
            moves = [
                *switch,
                *(f"{name}={value}" for name, value in zip(settable, values, strict=True) if value),
            ]
            written = real.play(moves).written
            assert without_header(played(bench, moves).written) == without_header(written), moves
            found = values_in(real.play([*moves, "save"]).written)
            stable.add(tuple(found.get(name, "n") for name in table.columns))
        assert table.complete
        assert {row.values for row in table.rows} == stable


def test_the_recorded_toolchains_are_what_the_commands_print(tmp_path):
    path = install_compilers(tmp_path)
    recordings = [
        each for lesson in COURSE for chain in lesson.toolchains.values() for each in chain.prints.items()
    ]
    assert recordings
    for command, recorded in recordings:
        run = subprocess.run(command, shell=True, env={"PATH": path}, capture_output=True, text=True)
        assert run.stdout == f"{recorded}\n"


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (', "-> SOUND=n"]', "]", "no claim backs 'With no line"),
        ('"-> SOUND=n"', '"-> SOUND"', "cannot make sense of 'SOUND'"),
        ('choices = ["n", "y"]', 'choices = ["n", "m"]', "no choice answers"),
        ('solution = "EXPERT=y LOGGING=n"', 'solution = "LOGGING=n"', "not its solution"),
        ('option = "SOUND"', 'option = "NOISE"', "no option NOISE"),
        ('bool "Sound"', "bool bool", "Line 5"),
        ("summary =", "sumary =", "sumary"),
        ("[[exercises]]", "[[exercises]", "line 1"),
    ],
)
def test_a_damaged_lesson_is_refused(old, new, complaint):
    text = (resources.files("configurator.lessons") / "data/01-prompts.toml").read_text()
    with pytest.raises(ConfiguratorError, match=f"01-prompts.toml is damaged: .*{complaint}"):
        parse_lesson("01-prompts.toml", text.replace(old, new))


@pytest.mark.parametrize("typed", ["5", "05", "select", "SEL"])
def test_a_lesson_is_found_by_number_or_name(typed):
    assert find_lesson(COURSE, typed).name == "select"
