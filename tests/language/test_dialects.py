import json
from pathlib import Path

import pytest
from msgspec.structs import replace

from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.language.host import Host
from configurator.language.reader import Reader
from configurator.model import dotconfig
from configurator.model.accidents import as_conf_writes
from configurator.model.building import builder
from configurator.workspace.families import find_tree
from tests.conftest import needed
from tests.support import debian

# In the recorded results, these two are the first releases and not Debian's.
FIRST_RELEASES = {"6.1": "6.1.0", "6.12": "6.12.0"}
RESETTING = "sym_string_within_range(); flags &= ~(SYMBOL_DEF_USER);"
RELEASES = [
    f"{major}.{minor}" for major, last in ((4, 20), (5, 19), (6, 19), (7, 1)) for minor in range(last + 1)
]


def version(name):
    return (*map(int, name.split(".")), 0)[:3]


def recorded_result(probe, release):
    spans = probe["results"]
    return next(
        (each for each in spans if version(each["from"]) <= version(release) <= version(each["to"])), None
    )


def our_result(name, probe, release):
    dialect = dialects.named(FIRST_RELEASES.get(release, release))
    text = probe["kconfig"]
    if not dialect.modules_keyword and "modules" not in name:
        text = text.replace("\tmodules", "\toption modules")
    files = {"Kconfig": text.encode(), "sub/K.x": b'config S\n\tbool "s"\n'}
    try:
        model = builder.build(
            Reader(Host(files.__getitem__, {"FOO": "f"}, None, lambda _: None), dialect), "Kconfig"
        )
    except ConfiguratorError:
        return None
    configuration = dotconfig.load(probe["dotconfig"], model)
    if probe["mode"] == "savedefconfig":
        written = dotconfig.write_minimal(as_conf_writes(configuration, "savedefconfig")).splitlines()
    else:
        written = dotconfig.write(as_conf_writes(configuration)).splitlines()[4:]
    return [line for line in written if line and "MODULES" not in line]


def test_every_recorded_probe():
    """At both ends of each recorded span, and at every release between."""
    probes = json.loads((Path(__file__).parent / "data/dialect-probes.json").read_text())
    ends = {span[end] for probe in probes.values() for span in probe["results"] for end in ("from", "to")}
    results = [
        (name, release, recorded.get("lines"), our_result(name, probe, release))
        for name, probe in probes.items()
        for release in sorted({*ends, *RELEASES})
        if (recorded := recorded_result(probe, release))
    ]
    assert {name for name, *_ in results} == set(probes)
    assert [result for result in results if result[2] != result[3]] == []


@pytest.mark.parametrize("release", ["6.1", "6.12"])
def test_a_kernel_is_detected_from_its_sources_alone(linux, release):
    tree = find_tree(linux(release), None)
    assert replace(tree.dialect(), name=release) == dialects.named(release)
    # With a wrong version, every switch that has a sign must still come out right.
    misled = dialects.detect(lambda name: tree.read_source(f"scripts/kconfig/{name}"), (4, 11, 0))
    assert replace(misled, name=release) == dialects.named(release)


def test_uclibc_is_detected_as_old():
    found = find_tree(needed(debian.uclibc(), "uClibc-ng"), None).dialect()
    assert (found.name, found.macros, found.option_env, found.hidden_n_written) == ("4.11", False, True, True)


def test_without_sources_the_version_decides():
    assert dialects.detect(lambda _: "", (5, 4, 286)) == dialects.named("5.4.286")
    assert dialects.detect(lambda _: "", None) == dialects.default()


def test_a_copy_that_does_not_escape_strings_keeps_its_age():
    sources = {"confdata.c": RESETTING + 'sprintf(str2, "\\"%s\\"", str);', "preprocess.c": "x"}
    found = dialects.detect(lambda name: sources.get(name, ""), None)
    assert (found.name, found.raw_strings) == ("4.18", True)
    model = builder.from_text('config S\n\tstring "s"\n', found)
    line = 'CONFIG_S="say \\"a\\"\\n"\n'
    configuration = dotconfig.load(line, model)
    assert configuration.value("S") == 'say \\"a\\"\\n'
    assert dotconfig.write(configuration).endswith(line)
    assert dotconfig.write_minimal(configuration) == line


@pytest.mark.parametrize("name", ["", "6", "six", "6.1.2.3", "v6.1"])
def test_a_bad_name(name):
    with pytest.raises(ConfiguratorError, match="is not a dialect"):
        dialects.named(name)


@pytest.mark.parametrize(
    ("source", "value"),
    [(RESETTING, "3"), ("sym_string_within_range(); flags &= ~SYMBOL_VALID;", "9"), (" ", "9")],
)
def test_a_range_check_that_keeps_the_user_value_clamps_it(source, value):
    found = dialects.detect(lambda name: source if name == "confdata.c" else "", (6, 8, 0))
    model = builder.from_text('config A\n\tint "a"\n\trange 1 9\n\tdefault 3\n', found)
    assert dotconfig.load("CONFIG_A=10\n", model).value("A") == value
