"""Files as people really have them."""

import bz2
import gzip
import lzma
from dataclasses import replace
from textwrap import dedent

import pytest
from msgspec import structs

from configurator.errors import ConfiguratorError
from configurator.model import dotconfig
from configurator.workspace.config_files import ConfigFile, doubtful_lines
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support.models import configuration_of
from tests.support.trees import SMALL, toy_kernel, write

CLEAN = 'CONFIG_EXPERT=y\n# CONFIG_DISK is not set\nCONFIG_NAME="café"\nCONFIG_SLOTS=7\n'
TEXT_FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf16be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf16-unmarked": lambda text: text.encode("utf-16-le"),
    "latin1-comment": lambda text: b"# caf\xe9\n" + text.encode(),
    "no-final-newline": lambda text: text.rstrip().encode(),
}
CONFIG_FORMS = TEXT_FORMS | {
    "equals-n": lambda text: text.replace("# CONFIG_DISK is not set", "CONFIG_DISK=n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


def opened(folder, config=CLEAN.encode(), kconfig=dedent(SMALL).encode()):  # noqa: B008
    (folder / "Kconfig").write_bytes(kconfig)
    (folder / ".config").write_bytes(config)
    warnings = []
    workspace = open_workspace(Settings(folder, use_cache=False), warnings.append)
    return dotconfig.write(workspace.configuration), warnings


@pytest.mark.parametrize("form", CONFIG_FORMS)
def test_a_config_in_any_form_gives_the_clean_result(tmp_path, form):
    clean = opened(tmp_path)
    assert all(line in clean[0] for line in CLEAN.splitlines())
    assert opened(tmp_path, CONFIG_FORMS[form](CLEAN)) == (clean[0], [])


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_a_kconfig_file_in_any_form_gives_the_clean_result(tmp_path, form):
    mixed = dedent(SMALL).replace("    depends", "\tdepends").replace("      Stores", " \t  Stores")
    warnings = ["Kconfig:34:warning: no new line at end of file"] * (form == "no-final-newline")
    assert opened(tmp_path, kconfig=TEXT_FORMS[form](mixed)) == (opened(tmp_path)[0], warnings)


def test_no_final_newline_loads_even_where_conf_refuses_it(tmp_path):
    (tmp_path / "Kconfig").write_text("config A\n\tdef_bool y")
    assert open_workspace(Settings(tmp_path, dialect="6.12")).configuration.value("A") == "y"


def test_a_backslash_is_no_fault_in_a_dialect_without_escapes(tmp_path):
    model = configuration_of(SMALL).model
    raw = replace(model, dialect=structs.replace(model.dialect, raw_strings=True))
    file = ConfigFile(tmp_path / ".config", 'CONFIG_NAME="a\\0b"\n', compressed=False)
    assert not list(doubtful_lines(file, dotconfig.read(file.text, raw), raw))


COMMANDS = [
    ("why", "NAME"),
    ("why", "DISK", "--json"),
    ("fix", "CHECKSUM=m", "SLOTS=20"),
    ("merge", "fragment", "--fix"),
    ("export",),
    ("lint",),
    ("sample", "--seed", "1", "--json"),
]


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_every_command_takes_odd_files_in_an_odd_place_and_locale(tmp_path, configurator, command):
    files = {"Kconfig": dedent(SMALL), ".config": CLEAN.replace("é", "e"), "fragment": "CONFIG_SLOTS=30\n"}
    plain = configurator(*command, cwd=write(tmp_path / "plain", files))
    odd = tmp_path / "mon été"
    odd.mkdir()
    for name, text in files.items():
        packed = name == "fragment"
        (odd / name).write_bytes(CONFIG_FORMS["gzip" if packed else "utf16"](text))
    result = configurator(*command, cwd=odd, env={"LC_ALL": "C"})
    assert plain.stdout
    assert (result.returncode, result.stdout) == (plain.returncode, plain.stdout)


def test_latin1_survives_byte_for_byte(tmp_path, configurator):
    kconfig = dedent(SMALL).encode().replace(b"General", b"G\xe9n\xe9ral").replace(b"Stores", b"St\xf6res")
    opened(tmp_path, b'CONFIG_NAME="caf\xe9"\n', kconfig)
    assert configurator("fix", "FAST=y", "--apply", cwd=tmp_path).returncode == 0
    saved = (tmp_path / ".config").read_bytes()
    assert b'CONFIG_NAME="caf\xe9"\n' in saved and b"# G\xe9n\xe9ral\n" in saved
    assert "Général" in configurator("why", "EXPERT", cwd=tmp_path).stdout
    ascii_only = configurator("why", "NAME", cwd=tmp_path, env={"PYTHONIOENCODING": "ascii"})
    assert ascii_only.returncode == 0 and ascii_only.stdout.isascii()


def test_a_kernel_tree_whose_path_has_spaces_and_accents(tmp_path, configurator):
    tree = toy_kernel(tmp_path).rename(tmp_path / "mon été")
    result = configurator("why", "HOLE_VERSION", "-C", tree, env={"CC": f"{tmp_path}/bin/toycc"})
    assert "HOLE_VERSION is 0" in result.stdout


def test_standard_input(tmp_path, configurator):
    write(tmp_path, {"Kconfig": SMALL})
    assert "SLOTS is 7" in configurator("why", "SLOTS", "--config", "-", cwd=tmp_path, input=CLEAN).stdout
    assert "4 of 4" in configurator("merge", "-", cwd=tmp_path, input=CLEAN).stdout
    refused = configurator("fix", "FAST=y", "--config", "-", "--apply", cwd=tmp_path, input=CLEAN)
    assert refused.returncode == 2 and "--save-as" in refused.stderr


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("  CONFIG_EXPERT=y", "CONFIG_EXPERT=y"),
        ("CONFIG_EXPERT = y", "CONFIG_EXPERT=y"),
        ("CONFIG_EXPERT= y", "CONFIG_EXPERT=y"),
        ("EXPERT=y", "CONFIG_EXPERT=y"),
        ("config_expert=y", "CONFIG_EXPERT=y"),
        ("CONFIG_expert=y", "CONFIG_EXPERT=y"),
        ("CONFIG_EXPERT=Y", "CONFIG_EXPERT=y"),
        ('CONFIG_EXPERT="y"', "CONFIG_EXPERT=y"),
        ("#CONFIG_DISK is not set", "# CONFIG_DISK is not set"),
        ("# CONFIG_DISK is not set # too slow", "# CONFIG_DISK is not set"),
        ("# CONFIG_DISK is not set ", "# CONFIG_DISK is not set"),
        ("CONFIG_SLOTS=7 # lucky", "CONFIG_SLOTS=7"),
        ("CONFIG_NAME=my box", 'CONFIG_NAME="my box"'),
        ("CONFIG_NAME='box 2'", 'CONFIG_NAME="box 2"'),
    ],
)
def test_a_line_that_conf_ignores_is_ignored_and_reported(tmp_path, line, meant):
    text, (warning,) = opened(tmp_path, f"CONFIG_BUS=y\n{line}\n".encode())
    assert text == opened(tmp_path, b"CONFIG_BUS=y\n")[0]
    assert ".config:2:" in warning
    assert warning.endswith(f"probably meant: {meant}")


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("CONFIG_BUS=y\nCONFIG_BUS=m", ".config:2:warning: BUS was already set on line 1"),
        ("CONFIG_EXPERT=m", "'m' is not a value for EXPERT"),
        ("CONFIG_BUS=maybe", "read as BUS=m"),
        ("CONFIG_BUS=y\nplease add a disk", "it sets no option"),
        ('CONFIG_NAME="a"b"', "read as NAME=a"),
        ("CONFIG_EXPERT=y # for now", "trailing"),
    ],
)
def test_other_doubtful_lines(tmp_path, lines, said):
    (warning,) = opened(tmp_path, lines.encode())[1]
    assert said in warning


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (dedent(SMALL).encode(), "is a Kconfig file"),
        (b"\x7fELF\2\1\1\0\0\0\0\0" + bytes(range(256)), "is a binary file"),
        (b"Dear diary,\ntoday I built a kernel.\n", "no line in it sets an option"),
        (gzip.compress(CLEAN.encode())[:-12], "cannot unpack"),
    ],
    ids=["kconfig", "binary", "prose", "truncated"],
)
def test_a_file_of_the_wrong_kind(tmp_path, content, said):
    with pytest.raises(ConfiguratorError, match=said):
        opened(tmp_path, content)


def test_a_folder_as_config(tmp_path):
    write(tmp_path, {"Kconfig": SMALL})
    with pytest.raises(ConfiguratorError, match="is a folder"):
        open_workspace(Settings(tmp_path, config=tmp_path))


def test_a_config_given_as_kconfig(tmp_path):
    write(tmp_path, {"my.config": CLEAN})
    with pytest.raises(ConfiguratorError, match="is a configuration file"):
        open_workspace(Settings(tmp_path / "my.config"))
