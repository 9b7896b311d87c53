"""Seeded property tests of the readers."""

from random import Random
from textwrap import dedent

from hypothesis import given, settings
from hypothesis import strategies as st

from configurator.difftest.generator import random_model
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.language.diagnostics import KconfigError
from configurator.language.text import decode, encode
from configurator.model import dotconfig
from configurator.model.building import builder
from configurator.model.cnf.dimacs import dimacs
from configurator.model.editing import apply_edits
from configurator.model.evaluator import Configuration
from configurator.model.user_input import parse_value
from configurator.model.user_values import UserValues
from configurator.reasoning.explain.explanation import explain
from configurator.render.wording import word_summary
from configurator.workspace.config_files import ConfigFile, doubtful_lines
from tests.support.models import configuration_of
from tests.support.trees import SMALL

SPLINTERS = [
    *"\n\t \"'\\#()!=<&|$,:+-\r\x1b\x0c\udce9é0myn",
    *("$(", "$(info,x)", "\\\n", " if ", "help\n", "endif\n", "choice\n", "endchoice\n", "menu ", "config "),
    *("X := ", "$(X)", "int", "range ", "default ", "select ", "source ", "modules\n", "CONFIG_", "9" * 5000),
]


def mutated(text, random):
    for _ in range(random.choice((1, 1, 2, 4))):
        start = random.randrange(len(text) + 1)
        end = start + random.choice((0, 0, 1, 5, 30))
        elsewhere = random.randrange(len(text) + 1)
        text = (
            text[:start] + random.choice(("", random.choice(SPLINTERS), text[elsewhere:][:20])) + text[end:]
        )
    return text


def test_mutated_kconfig_gives_a_model_or_a_located_error():
    loaded = refused = 0
    for seed in range(3000):
        random = Random(seed)
        dialect = dialects.named(random.choice(("4.11", "6.1", "6.12", "7.1")))
        text = mutated(random.choice((dedent(SMALL), random_model(random, dialect))), random)
        try:
            model = builder.from_text(text, dialect)
        except KconfigError as error:
            assert error.at.file == "Kconfig" and 1 <= error.at.line <= text.count("\n") + 1, text
            refused += 1
            continue
        configuration = Configuration(model, UserValues(model))
        assert dotconfig.write(configuration).startswith("#\n"), text
        assert all(
            word_summary(configuration.model, explain(configuration, option.name))
            for option in configuration.model.stored_options()
        ), text
        assert model.cycles or any(line.startswith("p cnf") for line in dimacs(model)), text
        loaded += 1
    assert min(loaded, refused) > 300


def test_a_mutated_config_gives_values_and_located_warnings(tmp_path):
    clean = configuration_of(SMALL)
    model, warned = clean.model, 0
    for seed in range(2000):
        text = mutated(dotconfig.write(clean), Random(seed))
        reading = dotconfig.read(text, model)
        for message in doubtful_lines(ConfigFile(tmp_path / ".config", text, False), reading, model):
            assert 1 <= message.at.line <= text.count("\n") + 1
            warned += 1
        saved = dotconfig.write(dotconfig.settled(Configuration(model, UserValues(model, reading.lines))))
        assert dotconfig.write(dotconfig.load(saved, model)) == saved, text
    assert warned > 200


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(st.text(st.sampled_from("\"\\\n\r\0 #=$'a\udce9\u2028\x85") | st.characters(codec="utf-8")))
def test_a_string_is_refused_or_comes_back_the_same_and_adds_no_line(typed):
    base = configuration_of(SMALL)
    try:
        value = parse_value(base.model.options["NAME"], typed)
    except ConfiguratorError:
        assert set(typed) & set("\n\r\0")
        return
    saved = encode(dotconfig.write(apply_edits(base, [("NAME", value)]).configuration))
    assert len(saved.splitlines()) == len(dotconfig.write(base).splitlines())
    assert encode(dotconfig.load(decode(saved), base.model).value("NAME")) == encode(value)


def test_a_newline_from_the_environment_adds_no_line(tmp_path, configurator):
    (tmp_path / "Kconfig").write_text('config S\n\tstring "s"\n\tdefault "$(TEXT)"\nconfig A\n\tbool "a"\n')
    result = configurator("fix", "A=y", "--apply", cwd=tmp_path, env={"TEXT": 'x"\nCONFIG_EVIL=y'})
    assert result.returncode == 2
    assert "Kconfig:3" in result.stderr and "line break" in result.stderr
    assert not (tmp_path / ".config").exists()
