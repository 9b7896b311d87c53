from collections import Counter

import pytest

from configurator.difftest.oracle import Oracle
from configurator.reasoning.lint.findings import Scope
from configurator.reasoning.lint.linter import Linter
from tests.lint import brute_force
from tests.support import debian


@pytest.mark.parametrize("dialect", debian.DIALECTS)
def test_generated_models_match_brute_force_over_conf(conf, tmp_path, dialect):
    oracle = Oracle(conf(dialect), tmp_path)
    confirmed = Counter()
    for seed in range(200):
        confirmed.update(brute_force.compare(oracle, seed, dialect, most_files=50) or {})
    assert confirmed["models"] > 50
    assert all(confirmed[kind] for kind in ("dead", "unmet-dependency", "never-m", "never-set"))


@pytest.mark.parametrize("dialect", ["6.1", "6.12"])
def test_false_optional_matches_what_can_be_assigned(dialect):
    found = 0
    for case in filter(None, (brute_force.generated(seed, dialect, most_files=50) for seed in range(300))):
        text, model, files = case
        defects = Linter(model).survey(Scope(frozenset({"false-optional"}))).defects
        plain = {name for name, option in model.options.items() if option.is_logical and not option.choice}
        expected = brute_force.never_changeable(model, files, plain)
        assert {each.name for each in defects} & plain == expected, text
        found += len(expected)
    assert found
