"""The order of search results."""

import pytest

from benchmarks.search import halves, misses
from configurator.session.search import SearchIndex
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support.models import configuration_of


def found(kconfig, query):
    configuration = configuration_of(kconfig)
    index = SearchIndex(configuration.model)
    index.build(configuration)
    return index.find(query, configuration)


def option(name, prompt, needs="y"):
    return f'config {name}\n\tbool "{prompt}"\n\tdepends on {needs}\n'


def test_a_whole_word_comes_before_a_part():
    assert found(option("DISKETTE", "a") + option("FAST_NEW_DISK", "b"), "disk").places[0] == "FAST_NEW_DISK"


def test_what_can_be_set_comes_before_what_is_blocked():
    kconfig = option("A_DISK", "a", "OFF") + option("B_DISK", "b") + option("OFF", "off")
    assert found(option("DISK_X_Y_Z", "x") + kconfig, "disk").places.index("A_DISK") == 2


def test_the_switch_that_the_matches_hang_on_is_found_without_the_word():
    leaves = "".join(option(f"CARD{n}", f"Radio card {n}", "WAVES") for n in range(9))
    assert found(option("WAVES", "Over the air") + leaves, "radio").places[0] == "WAVES"


@pytest.mark.parametrize(
    ("pattern", "places"),
    [("^a.*b$", ["AXB"]), ("axbc|ax", ["AXBC", "AXB"]), ("a.b", ["AXB", "AXBC"]), ("zz(", [])],
)
def test_regular_expressions_match_names_and_whole_matches_come_first(pattern, places):
    assert list(found(option("AXB", "x") + option("AXBC", "y"), pattern).places) == places


def test_a_pattern_that_would_never_end_is_given_up():
    assert "too long" in found(option("A" * 60, "a"), "(a*)*(a*)*b").remark


def test_everyday_queries_on_linux(linux, kernel_config, tmp_path):
    tree = linux("6.12")
    (tmp_path / "debian").write_text(kernel_config("debian"))
    configuration = open_workspace(
        Settings(path=tree, config=tmp_path / "debian", arch="x86_64")
    ).configuration
    index = SearchIndex(configuration.model)
    index.build(configuration)
    for queries in halves().values():
        assert len(misses(index, configuration, queries)) <= len(queries) // 10
    places = index.find("serial console", configuration).places
    is_foreign = [place in index.foreign for place in places]
    assert "SERIAL_SAMSUNG_CONSOLE" in index.foreign and is_foreign == sorted(is_foreign)
    assert not any(configuration.state(name).visibility for name in index.foreign)
