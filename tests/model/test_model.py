"""What no oracle of ours shows: the menu tree, the values on offer, and syntax newer than 6.12."""

import pytest

from configurator.errors import ConfiguratorError
from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.model.cnf.inputs import valid_configurations
from configurator.model.editing import apply_edits, assignable
from configurator.reasoning.sat.solver import Solver
from tests.support.differential import for_dialect, lines
from tests.support.models import configuration_of, model_of

MODULES = "config MODULES; def_bool y; MODULES_FLAG; config M; def_tristate m;"


def outline(model, entry):
    children = " ".join(outline(model, model.entries[child]) for child in entry.children)
    return f"{entry.option or entry.prompt}({children})" if children else entry.option or entry.prompt


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ('config B; bool "b"; depends on A; config C; bool "c"; depends on B', "A(B(C))"),
        ('config B; bool "b" if A = y; config C; bool "c"; config D; bool "d" if A', "A(B) C D"),
        ('if A; config B; bool "b"; comment "note"; endif', "A(B note)"),
        ('menu "m"; depends on A; config B; bool "b"; endmenu', "A(m(B))"),
        ('config B; bool "b"; depends on A || X', "A(B)"),
        ('config B; bool; config C; bool "c"; depends on B', "A B C"),
        ('config B; bool "b" if X; config C; bool "c"; depends on B || Y', "A B C"),
        ('config B; bool "b"; depends on y; config C; bool "c"; depends on B || Y', "A B C"),
    ],
)
def test_automatic_submenus(rest, expected):
    model = model_of(lines(f'config A; bool "a"; {rest}'))
    assert outline(model, model.entries[0]) == f"Main menu({expected})"


def test_an_option_lives_at_its_first_prompt():
    text = 'config B; bool; menu "Top"; menuconfig A; bool "Inner"; config B; bool "b"; depends on A; endmenu'
    model = model_of(lines(text))
    assert model.menu_path(model.home(model.options["B"])) == ["Top", "Inner"]
    assert model.upstream("B") == ["A", "B"]


@pytest.mark.parametrize(
    ("rest", "dialect", "expected"),
    [
        ('config A; tristate "a"', "6.12", "nmy"),
        ('config A; tristate "a"; depends on M', "6.12", "nm"),
        ('config A; bool "a"; depends on M', "6.12", "ny"),
        ('config M; select A; config A; tristate "a"', "6.12", "my"),
        ("config A; def_bool y", "6.12", "y"),
        ('config Y; def_bool y; imply A; config A; tristate "a"', "6.12", "nmy"),
        ('config Y; def_bool y; imply A; config A; tristate "a"', "4.11", "ny"),
        ('choice; prompt "c"; config A; bool "a"; config B; bool "b"; endchoice', "6.12", "y"),
    ],
)
def test_the_values_on_offer(rest, dialect, expected):
    configuration = configuration_of(for_dialect(MODULES + rest, dialect), dialect=dialect)
    assert "".join(assignable(configuration, configuration.model.options["A"])) == expected


def test_a_default_above_the_prompts_visibility_settles():
    configuration = configuration_of(for_dialect(MODULES + 'config A; tristate "a" if M; default y', "6.12"))
    assert (configuration.value("A"), dotconfig.settled(configuration).value("A")) == ("y", "m")


def test_an_old_choice_of_numbers_is_never_on():
    text = lines('choice; prompt "c"; default A; config A; int "a"; default 1; endchoice')
    assert not configuration_of(text, dialect="6.1").state("A").written


def test_a_long_chain_needs_no_deep_stack():
    chain = "".join(f"config A{index}\n\tdef_bool A{index + 1}\n" for index in range(8000))
    configuration = configuration_of(chain + 'config A8000\n\tbool "last"\n')
    assert configuration.value("A0") == "n"
    assert len(apply_edits(configuration, [("A8000", "y")]).changes) == 8001


def test_reading_reports_what_conf_would():
    model = model_of(lines('config A; bool "a"; config N; int "n"'))
    reading = dotconfig.read("CONFIG_A=y\nCONFIG_A=n\nCONFIG_N=x\nCONFIG_GONE=1\njunk\n", model)
    assert reading.lines == [("A", "y"), ("A", "n")]
    assert reading.unknown == [(4, "GONE", "1")]
    assert reading.warnings == [
        (2, "override: reassigning to symbol A"),
        (3, "symbol value 'x' invalid for N"),
        (5, "unexpected data: junk"),
    ]


@pytest.mark.parametrize(("config", "visible"), [("", 2), ("CONFIG_Y=m", 0), ("CONFIG_Y=m\nCONFIG_X=m", 1)])
def test_depends_on_if(config, visible):
    text = (
        MODULES + 'config X; tristate "x"; config Y; tristate "y"; config A; tristate "a"; depends on X if Y'
    )
    assert configuration_of(for_dialect(text, "7.0"), config, "7.0").state("A").visibility == visible


def test_a_transitional_option_is_read_passed_on_and_never_written():
    text = lines('config OLD; int; transitional; config NEW; int "new"; default OLD')
    configuration = configuration_of(text, "CONFIG_OLD=7", "6.18")
    assert dotconfig.write(configuration).splitlines()[4:] == ["CONFIG_NEW=7"]
    assert as_conf_writes(configuration, "savedefconfig").user["NEW"] == "7"


def test_no_select_reaches_a_transitional_option():
    text = lines("config A; def_bool y; select OLD; config OLD; bool; transitional; config NEW; def_bool OLD")
    configuration = configuration_of(text, dialect="6.18")
    assert configuration.value("NEW") == "n"
    encoder = valid_configurations(configuration.model)
    assert not Solver(encoder.circuit).satisfiable([encoder.has_value("NEW", "y")])


def test_a_transitional_option_may_only_be_under_a_condition_that_folds_away():
    under = "config A; bool; if {}; config OLD; bool; transitional; endif".format
    assert "OLD" in model_of(lines(under("!A || A")), "6.18").options
    with pytest.raises(ConfiguratorError, match="can only have help sections"):
        model_of(lines(under("A")), "6.18")
