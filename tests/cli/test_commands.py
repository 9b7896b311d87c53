"""why, fix and merge as a user meets them."""

import json
import os

import pytest

from tests.support.trees import SMALL, toy_kernel, write


@pytest.fixture
def run(tmp_path, configurator):
    write(tmp_path, {"Kconfig": SMALL})
    return lambda *arguments, **options: configurator(*arguments, cwd=tmp_path, **options)


@pytest.fixture
def run_in_kernel(tmp_path, configurator):
    tree = toy_kernel(tmp_path)
    write(tree, {".config": "# CONFIG_EXTRA is not set\n"})
    return lambda *arguments: configurator(
        *arguments, cwd=tree, env={"PATH": f"{tmp_path}/bin:{os.environ['PATH']}"}
    )


def edits_of(result):
    return [
        {edit["option"]: edit["to"] for edit in fix["edits"]} for fix in json.loads(result.stdout)["fixes"]
    ]


def test_why_names_the_cause_its_line_its_menu_and_the_way_out(run):
    lines = [" ".join(line.split()) for line in run("why", "config_fast").stdout.splitlines() if line]
    assert lines == [
        "FAST is n, and you cannot change it here. General",
        "FAST depends on EXPERT Kconfig:10",
        "└─ EXPERT is n, and you can change it General",
        "To get FAST=y: set EXPERT=y, then FAST=y.",
    ]


def test_why_as_json(run):
    answer = json.loads(run("why", "CHECKSUM=n", "--json").stdout)
    (reason,) = answer["reasons"]
    assert (answer["value"], answer["wanted"], answer["blocked"]) == ("y", "n", True)
    assert (reason["rule"], reason["option"], reason["file"], reason["line"]) == (
        "select",
        "DISK",
        "Kconfig",
        26,
    )
    assert answer["fix"]["status"] == "fixable"


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["fix", "BUS=y"], 0, "already holds"),
        (["fix", "NEVER=y"], 1, "MISSING is not defined"),
        (["why", "NEVER=y"], 1, "MISSING is not defined"),
        (["why", "NEVER"], 0, "MISSING is not defined"),
        (["fix", "SLOTS=65"], 1, "range 1 to 64"),
        (["fix", "FAST=y", "NAME=x", "EXPERT=n"], 1, "FAST=y and EXPERT=n conflict"),
        (["fix", "CHECKSUM=n", "--keep", "DISK"], 1, "DISK selects CHECKSUM"),
        (["fix", "FAST=y", "--timeout", "0"], 3, "Undecided"),
        (["fix", "NEVER=y", "--timeout", "0"], 3, "Undecided"),
        (["why", "CHEKSUM"], 2, "Did you mean CHECKSUM"),
        (["fix", "FAST=m"], 2, "FAST takes y or n"),
        (["fix", "SLOTS"], 2, "SLOTS=VALUE"),
        (["fix", "NAME=a\nCONFIG_EVIL=y"], 2, "one line of text"),
        (["fix", "FAST=y", "--apply=3"], 2, "there is no fix 3"),
        (["why", "BUS", "--dialect", "new"], 2, "not a dialect"),
        (["why", "BUS", "-C", "nowhere"], 2, "nowhere does not exist"),
        (["wyh"], 2, "No such command"),
    ],
)
def test_exit_statuses(run, arguments, status, said):
    result = run(*arguments)
    assert result.returncode == status
    assert said in (result.stderr if status == 2 else result.stdout)


@pytest.mark.parametrize(
    ("kconfig", "said"),
    [
        ('config A\n\tbool "a"\n\tdepends on B &&\n', "Kconfig:3: syntax error: the line ends too early"),
        ("config A\n\tbol\n", 'Kconfig:2: syntax error: unknown statement "bol"'),
        ('\nsource "gone/Kconfig"\n', 'Kconfig:2: can\'t open file "gone/Kconfig"'),
    ],
)
def test_a_broken_kconfig_gets_a_short_message(tmp_path, configurator, kconfig, said):
    result = configurator("why", "A", cwd=write(tmp_path, {"Kconfig": kconfig}))
    assert result.returncode == 2
    assert said in result.stderr
    assert len(result.stderr.splitlines()) <= 2


def test_fix_as_json_has_the_promised_fields(run):
    fix = json.loads(run("fix", "BUS=n", "--json").stdout)["fixes"][0]
    assert fix["edits"] == [{"option": "BUS", "from": "y", "to": "n"}]
    assert {"option": "DISK", "from": "y", "to": "n"} in fix["effects"]


def test_apply_saves_the_first_fix_or_the_one_named(run, tmp_path):
    either = 'config EITHER\n\tdef_bool ONE || OTHER\nconfig ONE\n\tbool "1"\nconfig OTHER\n\tbool "2"\n'
    (tmp_path / "Kconfig").write_text((tmp_path / "Kconfig").read_text() + either)
    first, second = edits_of(run("fix", "EITHER=y", "--json"))
    assert {*first, *second} == {"ONE", "OTHER"}
    assert not (tmp_path / ".config").exists()
    run("fix", "EITHER=y", "--apply=2")
    assert f"CONFIG_{next(iter(second))}=y" in (tmp_path / ".config").read_text()
    run("fix", "--apply", "FAST")
    assert "CONFIG_FAST=y" in (tmp_path / ".config").read_text()
    assert "CONFIG_FAST=y" not in (tmp_path / ".config.old").read_text()


def test_common_options_go_before_or_after_the_command(run, tmp_path):
    write(tmp_path, {"other": "CONFIG_SLOTS=2\n"})
    assert "SLOTS is 2" in run("--config", "other", "why", "SLOTS").stdout
    assert "SLOTS is 2" in run("why", "SLOTS", "--config", "other").stdout


def test_a_toolchain_that_is_in_the_way(run_in_kernel):
    answer = json.loads(run_in_kernel("fix", "TYPES=y", "--json").stdout)
    (need,) = answer["needs"]
    assert (answer["cause"], need["tool"], need["gave"], need["needed"]) == (
        "toolchain",
        "pahole",
        "0",
        "116",
    )
    assert [edit["option"] for edit in answer["afterwards"]["fixes"][0]["edits"]] == ["EXTRA", "TYPES"]


def test_saving_says_when_the_file_came_from_another_compiler(run_in_kernel, tmp_path):
    write(tmp_path, {"linux/.config": 'CONFIG_CC_VERSION_TEXT="toycc 0"\n'})
    said = run_in_kernel("fix", "EXTRA=y", "--apply").stderr
    assert "another compiler: toycc 0; here it is toycc 1" in said


def test_an_architecture_that_is_in_the_way(run_in_kernel):
    assert "ARM exists only on arm" in run_in_kernel("fix", "ARM_ONLY=y").stdout
    assert "it exists on arm" in run_in_kernel("why", "ARM").stderr


def test_merge_explains_what_did_not_land_and_fixes_all_that_can_be_had(run, tmp_path):
    write(
        tmp_path,
        {"a": "CONFIG_FAST=y\nCONFIG_NEVER=y\nCONFIG_BUS=m\n", "b": "CONFIG_SLOTS=20\nCONFIG_DISC=m\n"},
    )
    result = run("merge", "a", "b")
    assert result.returncode == 1
    for said in (
        "1 of 5",
        "FAST depends on EXPERT",
        "range of SLOTS ends at 8",
        "DISC (nearest: DISK)",
        "b:2",
    ):
        assert said in result.stdout
    fixed = run("merge", "a", "b", "--fix", "--apply", "--json")
    assert edits_of(fixed) == [{"EXPERT": "y"}]
    (left_out,) = json.loads(fixed.stdout)["left_out"]
    assert [left_out[key] for key in ("option", "to", "conflict", "cause")] == ["NEVER", "y", [], "undefined"]
    saved = (tmp_path / ".config").read_text()
    assert all(line in saved for line in ("CONFIG_FAST=y", "CONFIG_BUS=m", "CONFIG_SLOTS=20"))


def test_merge_keeps_what_landed(run, tmp_path):
    write(tmp_path, {"a": "CONFIG_DISK=y\n# CONFIG_CHECKSUM is not set\nCONFIG_FAST=y\n"})
    result = run("merge", "a", "--fix", "--apply")
    assert "CHECKSUM=n conflicts with DISK=y" in result.stdout
    saved = (tmp_path / ".config").read_text()
    assert "CONFIG_DISK=y" in saved and "CONFIG_FAST=y" in saved


def test_merge_counts_a_value_of_the_wrong_type_as_not_landed(run, tmp_path):
    write(tmp_path, {"a": "CONFIG_EXPERT=m\nCONFIG_BUS=m\n"})
    result = run("merge", "a")
    assert result.returncode == 1
    assert "1 of 2" in result.stdout and "EXPERT is of type bool" in result.stdout


def test_a_later_fragment_wins(run, tmp_path):
    write(tmp_path, {"a": "CONFIG_SLOTS=2\n", "b": "CONFIG_SLOTS=3\n"})
    result = run("merge", "a", "b", "--apply")
    assert (result.returncode, "overrides" in result.stderr) == (0, True)
    assert "CONFIG_SLOTS=3" in (tmp_path / ".config").read_text()


@pytest.mark.parametrize(
    "command", ["", "why", "fix", "merge", "lint", "export", "sample", "difftest", "learn", "conf"]
)
def test_help_has_an_example(run, command):
    text = run(*command.split(), "--help").stdout
    assert "Example" in text
    assert f"configurator {command}" in text.partition("Example")[2]


def test_version(run):
    assert run("--version").stdout.startswith("configurator, version 0.")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("wh", ["why"]), ("why EX", ["EXPERT"]), ("fix BUS=n --keep CONFIG_d", ["CONFIG_DISK"])],
)
def test_shell_completion(run, typed, offered):
    words = {"COMP_WORDS": f"configurator {typed}", "COMP_CWORD": str(len(typed.split()))}
    result = run(env={"_CONFIGURATOR_COMPLETE": "bash_complete"} | words)
    assert [line.partition(",")[2] for line in result.stdout.splitlines()] == offered
