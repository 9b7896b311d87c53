import doctest
import gc
import re
import sys
from pathlib import Path

import pytest

import configurator
from tests.support.trees import SMALL, write

PAGE = Path(__file__).parents[1] / "docs" / "api.md"


def test_the_examples_in_the_manual(tmp_path, monkeypatch):
    text = PAGE.read_text(encoding="utf-8")
    (tmp_path / "Kconfig").write_text(re.search(r"```kconfig\n(.*?)```", text, re.DOTALL)[1])
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.testfile(str(PAGE), module_relative=False, optionflags=flags, encoding="utf-8")
    assert result.failed == 0 and result.attempted > 10


def test_every_name_is_there_and_in_the_manual():
    for name in configurator.__all__:
        assert getattr(configurator, name).__name__ == name
        assert name in PAGE.read_text(encoding="utf-8")


def test_a_fix_that_no_longer_fits_changes_nothing(tmp_path):
    config = configurator.load(write(tmp_path, {"Kconfig": SMALL}))
    (fix,) = config.fix("DISK=m").fixes
    assert configurator.Change("DISK", "y", "n") in config.set("BUS", "n")
    with pytest.raises(configurator.ConfiguratorError, match="no longer fits"):
        config.apply(fix)
    config.set("BUS", "y")
    assert config["DISK"] == "y"


def test_doubtful_lines_are_warnings(tmp_path):
    write(tmp_path, {"Kconfig": SMALL, ".config": "CONFIG_EXPERT = y\n"})
    with pytest.warns(UserWarning, match="probably meant: CONFIG_EXPERT=y"):
        assert configurator.load(tmp_path)["EXPERT"] == "n"


def test_the_interpreter_is_left_as_it_was_found(tmp_path):
    """The chain needs a far deeper stack than the host allows."""
    deep = "!(" * 45 + "A{}" + ")" * 45
    links = (f'config A{n + 1}\n\tbool "a"\n\tdefault {deep.format(n)}\n' for n in range(60))
    (tmp_path / "Kconfig").write_text("".join(links))
    before = sys.getrecursionlimit(), gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()
    config = configurator.load(tmp_path)
    assert config["A60"] == "n" and config.fix("A60=y").status == "fixable"
    assert (sys.getrecursionlimit(), gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()) == before
