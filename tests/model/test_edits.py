"""`inputs.Edits` against the evaluator, on random models. The evaluator itself is held against conf."""

from random import Random

import pytest

from configurator.difftest.generator import random_model
from configurator.difftest.table import Table
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.model import dotconfig
from configurator.model.building import builder
from configurator.model.cnf.circuit import FALSE
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.inputs import Edits
from configurator.model.editing import apply_edits, has_modes, may_hide_itself, outcome_of
from configurator.model.evaluator import Configuration
from configurator.model.values import N, is_valid
from configurator.reasoning.sat.solver import Solver
from tests.support.models import with_early_tristates

DIALECTS = ("4.11", "6.1", "6.12", "7.0", *dialects.LIBRARIES)
SEEDS = range(120)


class Scene:
    """A random configuration, and the circuit of all edits to it."""

    def __init__(self, model, text, random):
        self.model, self.random = model, random
        self.table = Table(model)
        config = self.table.untidy_file(random)
        self.context = f"{text}\n{config}"
        self.before = dotconfig.load(config, model)
        self.inputs = Edits(self.before, {n: c for n, c in self.table.columns.items() if n in model.peers})
        encoder = Encoder(model, self.inputs, {})
        self.cases = {}
        for name in self.table.columns:
            encoder.signal(name)
            self.cases[name] = encoder.cases(name)
        self.unmet = {name: encoder.unmet(model.options[name]) for name in self.table.columns}
        self.edits = {
            (name, value): variable
            for name, variables in self.inputs.variables.items()
            for value, variable in variables.items()
        }
        self.solver = Solver(self.inputs.circuit)

    def replayed(self, edits):
        """An edit to y comes last, as the encoder supposes."""
        return apply_edits(self.before, sorted(edits, key=lambda edit: edit[1] == "y")).configuration

    def by_hand(self, edits):
        after = self.replayed(edits)
        options, user = after.model.options, self.before.user
        return all(
            after.value(name) == value
            and (after.state(name).visibility != N or may_hide_itself(user, options[name], value))
            for name, value in edits
        )

    def some_edits(self):
        columns = self.table.columns
        names = self.random.sample(list(columns), self.random.randint(0, min(3, len(columns))))
        edits = [(name, self.random.choice(columns[name])) for name in names]
        return [(name, value) for name, value in edits if is_valid(self.model.types[name], value)]

    def does_something(self, name, value):
        """Not so a line that is there already, or n for a member that only another's y can turn off."""
        option = self.model.options[name]
        if option.choice and option.is_logical:
            return value == "y" or has_modes(self.model.options[option.choice])
        return self.before.user.get(name) != value


def scenes(dialect, seeds, generate=None):
    for seed in seeds:
        random = Random(seed)
        text = generate(random) if generate else random_model(random, dialects.named(dialect))
        try:
            model = builder.from_text(text, dialects.named(dialect))
        except ConfiguratorError:
            continue
        if not model.cycles:
            yield Scene(model, text, random)


def check_solutions(scene):
    """Returns how many edits the solutions held."""
    count = 0
    for _ in range(6):
        scene.solver.prefer([scene.random.choice((v, -v, -v)) for v in scene.edits.values()])
        assert scene.solver.satisfiable(), scene.context
        solution = scene.solver.solution()
        edits = [edit for edit, variable in scene.edits.items() if variable in solution]
        after = scene.replayed(edits)
        assert scene.by_hand(edits), f"{scene.context}\n{edits}"
        for name, cases in scene.cases.items():
            encoded = (
                [value for value, holds in cases.items() if holds in solution],
                scene.unmet[name] in solution,
            )
            assert encoded == ([after.value(name)], after.state(name).unmet), (
                f"{scene.context}\n{edits} {name}"
            )
        count += len(edits)
    return count


def check_edit_sets(scene):
    """Returns how many of the sets could be made by hand."""
    count = 0
    for _ in range(12):
        edits = [edit for edit in scene.some_edits() if scene.does_something(*edit)]
        chosen = [scene.model.choice_of.get(name, name) for name, value in edits if value == "y"]
        if len(set(chosen)) < len(chosen):
            continue
        wanted = [scene.edits.get(edit, FALSE) for edit in edits]
        others = [-variable for edit, variable in scene.edits.items() if edit not in edits]
        assert scene.solver.satisfiable(wanted + others) == scene.by_hand(edits), f"{scene.context}\n{edits}"
        count += bool(edits) and scene.by_hand(edits)
    return count


def check_incremental(scene):
    """Returns how many changes were seen."""
    count = 0
    current = scene.before
    for _ in range(6):
        edits = [(name, None if scene.random.random() < 0.2 else value) for name, value in scene.some_edits()]
        outcome = apply_edits(current, edits)
        fresh = Configuration(scene.model, outcome.configuration.user)
        expected = outcome_of(Configuration(scene.model, current.user), fresh)
        assert outcome[1:] == expected[1:], f"{scene.context}\n{edits}"
        # Leaving some values unasked lets the next round start from a partly evaluated configuration.
        for name in scene.random.sample(list(scene.model.options), len(scene.model.options) // 2 + 1):
            assert outcome.configuration.state(name) == fresh.state(name), f"{scene.context}\n{edits} {name}"
        current = outcome.configuration
        count += len(outcome.changes)
    return count


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("check", [check_solutions, check_edit_sets, check_incremental])
def test_edits_agree_with_the_evaluator(check, dialect):
    assert sum(map(check, scenes(dialect, SEEDS))) > len(SEEDS) // 2


@pytest.mark.parametrize("check", [check_solutions, check_edit_sets, check_incremental])
def test_edits_agree_where_the_modules_option_depends_on_a_tristate(check):
    found = scenes("kconfiglib", range(300), with_early_tristates)
    assert sum(check(scene) for scene in found if scene.model.early_tristates) > 30
