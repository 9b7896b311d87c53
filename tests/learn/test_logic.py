"""Truth tables and readable clauses against brute force with the evaluator."""

import itertools
from random import Random

import pytest

from configurator.difftest.generator import random_model
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.lessons.bench import Bench
from configurator.lessons.clauses import clauses_of, neighbours
from configurator.lessons.course import find_lesson, lessons
from configurator.lessons.side_by_side import compared_clauses, compared_tables
from configurator.lessons.specimen import DIALECTS, configured
from configurator.lessons.truth_table import MOST_ROWS, truth_table
from configurator.model.building import builder
from configurator.render.logic import clause_text
from tests.support.models import model_of

COURSE = lessons()


def logical_models(dialect):
    """Without old choices, which mind the order of lines; the lessons' tests put those to conf."""
    for seed in range(120):
        try:
            model = builder.from_text(
                random_model(Random(seed), dialects.named(dialect)), dialects.named(dialect)
            )
        except ConfiguratorError:
            continue
        is_plain = all(option.is_logical for option in model.options.values())
        if (
            is_plain
            and len(model.options) < 7
            and not model.cycles
            and (dialect == "6.12" or not model.choice_of)
        ):
            yield model


def stable_rows(model, names):
    for values in itertools.product(*("ny" if model.types[name] == "bool" else "nmy" for name in names)):
        row = dict(zip(names, values, strict=True))
        configuration = configured(model, row.items())
        if all(configuration.value(name) == value for name, value in row.items()):
            yield row


def obeys(row, clause):
    applies = all(row[term.option] in term.values for term in clause.premises)
    return not applies or row[clause.conclusion.option] in clause.conclusion.values


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_table_is_the_stable_rows_and_the_clauses_allow_exactly_those(dialect):
    models = list(logical_models(dialect))
    assert len(models) > 15
    for model in models:
        table = truth_table(model)
        rows = list(stable_rows(model, table.columns))
        assert sorted(row.values for row in table.rows) == sorted(tuple(row.values()) for row in rows)
        for name in table.columns:
            clauses, seen = clauses_of(model, name), [*neighbours(model, name), name]
            possible = {tuple(row[each] for each in seen) for row in rows}
            for row, value in itertools.product(rows, "ny" if model.types[name] == "bool" else "nmy"):
                tried = row | {name: value}
                is_possible = tuple(tried[each] for each in seen) in possible
                assert all(obeys(tried, clause) for clause in clauses) == is_possible


def clause_texts(model, name):
    return [clause_text(model, clause).replace("  ", " ") for clause in clauses_of(model, name)]


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.name)
def test_each_clause_is_true_as_it_is_worded(lesson):
    """The words are Kconfig, so they can be put back into the model: also at numbers that were not tried."""
    bench = lesson.start_of(lesson.exercises[0])
    model = bench.reading.model
    names = [option.name for option in bench.configuration.model.stored_options()]
    texts = [text for name in names for text in clause_texts(model, name)]
    assert bool(texts) == (lesson.name != "defaults")
    tests = "".join(
        f"config TRUE_{index}\n\tdef_bool !({text.replace('always', 'y →').replace('→', ') || (')})\n"
        for index, text in enumerate(texts)
    )
    extended, random = bench.rewritten(bench.source + tests), Random(0)
    for _ in range(40):
        lines = [
            (name, random.choice("nmy") if name not in model.peers else str(random.randint(0, 70)))
            for name in names
        ]
        stable = extended.edited(lines).saved().saved().configuration
        assert [text for index, text in enumerate(texts) if stable.value(f"TRUE_{index}") != "y"] == []


def test_clauses_read_as_the_rules_do():
    model = model_of("""
        config BIG
            bool "big"
        config CPUS
            int "cpus"
            range 1 64 if BIG
            range 1 8
        config NAME
            string "name" if BIG
            default "small"
        config NAMED
            def_bool NAME != "small"
    """)
    assert clause_texts(model, "CPUS") == [
        "always CPUS >= 1 && CPUS <= 64",
        "BIG = n → CPUS >= 1 && CPUS <= 8",
    ]
    assert clause_texts(model, "NAME") == ['BIG = n → NAME = "small"']
    assert sorted(clause_texts(model, "NAMED")) == [
        'NAME != "small" → NAMED = y',
        'NAME = "small" → NAMED = n',
    ]


def test_releases_are_compared_by_what_is_true_in_them():
    models = find_lesson(COURSE, "imply").bench.models
    rows = {row.values: having for row, having in compared_tables(models, "6.12").rows.items.items()}
    assert rows["y", "y", "m", "y"] == ["6.1", "6.12"]
    assert rows["y", "y", "y", "m"] == ["4.11"]
    clauses = compared_clauses(models, "4.11", ["BATTERY"]).items
    having = {clause_text(models["4.11"], clause): releases for clause, releases in clauses.items()}
    assert having["LAPTOP = y  →  BATTERY != m"] == ["4.11"]
    assert having["LAPTOP != y && I2C != y  →  BATTERY != y"] == list(DIALECTS)


def test_a_table_that_is_cut_short_says_so_and_is_not_compared():
    source = "".join(f'config A{index}\n\tbool "a"\n' for index in range(11))
    table, rows = compared_tables(Bench(source).models, "6.12")
    assert (table.complete, len(table.rows), rows.compared) == (False, MOST_ROWS, ["6.12"])
