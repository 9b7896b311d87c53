"""The prices on rows, against the fixes that asking for each row would find."""

from dataclasses import replace

import pytest

from configurator.model.evaluator import Configuration
from configurator.model.model import Project
from configurator.model.user_values import UserValues
from configurator.reasoning.fix.fixes import find_fixes
from configurator.reasoning.prices import Pricer
from configurator.reasoning.propagation import Propagator
from configurator.reasoning.sat.solver import Deadline
from configurator.render.rows import price_tag
from configurator.session.edits import opposite
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support.models import configuration_of
from tests.ui.driving import DEMO

KCONFIG = """
config WIDE
    bool "wide"
    default y
config A
    bool "a"
config B
    bool "b"
config C
    bool "c"
config VICTIM
    bool "victim"
    depends on !A
    default y
config LIB
    bool "lib"
config USER
    bool "user"
    default y
    select LIB
config NARROW
    bool "narrow"
    depends on !WIDE
config PLAIN
    bool "plain"
    depends on B
config COSTLY
    bool "costly"
    depends on A
config TWIN
    bool "twin"
    depends on A
config EITHER
    bool "either"
    depends on A || (B && C)
config SIZE
    int "size"
    depends on C
    default 4
"""


def prices_in(configuration, decisions):
    propagator = Propagator(configuration.model)
    names = [option.name for option in configuration.model.stored_options()]
    verdicts = propagator.verdicts(configuration, decisions, names, Deadline())
    reachable = [name for name, verdict in verdicts if verdict.prospect == "reachable"]
    return dict(Pricer(configuration, decisions, propagator).prices(reachable, Deadline()))


@pytest.mark.parametrize(
    ("decisions", "expected"),
    [
        ({}, {"LIB": "held on by 1", "NARROW": "needs WIDE=n", "PLAIN": "2 edits", "SIZE": "1 edit"}),
        ({}, {"COSTLY": "loses 1", "TWIN": "loses 1", "EITHER": "3 edits"}),
        ({"B": "n"}, {"EITHER": "loses 1"}),
    ],
)
def test_each_kind_of_price(decisions, expected):
    model = replace(configuration_of(KCONFIG).model, project=Project(sweeping=["WIDE"]))
    prices = prices_in(Configuration(model, UserValues(model)), decisions)
    assert {name: price_tag(model, prices[name]).plain for name in expected} == expected


def test_the_short_cuts_give_the_price_of_the_first_fix(config):
    base = open_workspace(Settings(path=DEMO, config=config)).configuration
    compared = 0
    for name, price in prices_in(base, {}).items():
        option = base.model.options[name]
        if option.is_logical and price.kind in ("edits", "losses"):
            fix = find_fixes(base, [opposite(base, option)], 1).fixes[0]
            expected = ("losses", len(fix.losses)) if fix.losses else ("edits", len(fix.edits))
            assert price[:2] == expected, name
            compared += 1
    assert compared > 20
