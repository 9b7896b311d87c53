import pytest

from tests.support.standin import run_program, run_standin


@pytest.fixture
def agree(conf):
    """Runs conf and the stand-in, and holds status, both outputs and every file against each other."""

    def check(dialect, files, arguments, env=None, typed=""):
        theirs = run_program([conf(dialect)], files, arguments, env, typed)
        ours = run_standin(dialect, files, arguments, env, typed)
        assert ours._asdict() == theirs._asdict()
        return ours

    return check
