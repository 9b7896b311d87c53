"""What loading drops is said first, and no file is saved over that is not ours to replace."""

import errno
import os
import re
import subprocess
import time
from pathlib import Path
from random import Random

import pytest

import configurator
from configurator.difftest.model_check import values_in
from configurator.difftest.oracle import Case, Oracle
from configurator.difftest.table import Table
from configurator.model import dotconfig
from configurator.model.user_input import same_value
from configurator.workspace.compilers import compiler_of
from tests.cli.conftest import CASES, run
from tests.support import trees
from tests.support.brute_force import goals_to_try, small_configurations

TWO = 'config A;bool "a";config B;bool "b"'


@pytest.mark.parametrize(
    "arguments",
    [("why", "F"), ("fix", "F=n"), ("check", "F=n"), ("merge", "/dev/null"), ("sample",), ("export",)],
    ids=" ".join,
)
def test_every_command_says_first_what_loading_drops(case, arguments):
    case("toolchain-mismatch")
    notice = run(*arguments, "--config", "in.config").err
    assert notice.startswith("Loading in.config here loses 1 value")
    assert "another compiler: first cc" in notice and "CC=" in notice and "f (F)" in notice
    if arguments != ("export",):
        answer = run(*arguments, "--config", "in.config", "--json").json
        assert answer["lost_on_load"] == [{"option": "F", "from": "y", "to": "n"}]


def test_the_notice_is_the_same_from_the_cache_and_follows_the_file(tree):
    folder = tree(TWO + ";depends on A", dot_config="CONFIG_B=y\n")
    time.sleep(0.03)  # a file that has only just changed is not cached
    assert [run("why", "A").err.startswith("Loading .config here loses 1 value") for _ in range(3)] == [
        True
    ] * 3
    assert list((Path(os.environ["XDG_CACHE_HOME"]) / "configurator/answers").iterdir())
    (folder / ".config").write_text("CONFIG_A=y\nCONFIG_B=y\n")
    assert run("why", "A").err == ""


def test_why_and_the_api_say_what_the_file_has(case):
    case("toolchain-mismatch")
    assert run("why", "F", "--config", "in.config").out.startswith("in.config has F=y")
    with pytest.warns(UserWarning, match="loses 1 value"):
        assert configurator.load(config="in.config").lost_on_load == (configurator.Change("F", "y", "n"),)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("x86_64-linux-gnu-gcc-12 (Debian 12.2.0-14+deb12u1) 12.2.0", None),
        ("cc (GCC) 12.2.0", None),
        ("gcc10-gcc (GCC) 10.5.0 20230707 (Red Hat 10.5.0-1)", "CC=gcc-10"),
        ("gcc (GCC) 12.2.1 20230201", ""),
        ("gcc (Ubuntu 9.4.0-1ubuntu1~20.04.2) 9.4.0", "CC=gcc-9"),
        ("aarch64-linux-gnu-gcc (Debian 12.2.0-14) 12.2.0", "CROSS_COMPILE=aarch64-linux-gnu-"),
        (
            "arm-eabi-gcc (Arm GNU Toolchain 13.2.rel1 (Build arm-13.7)) 13.2.1 20231009",
            "CROSS_COMPILE=arm-eabi-",
        ),
        ("Android (8508608, based on r450784e) clang version 14.0.7 (https://example.org)", "LLVM=1"),
    ],
)
def test_compilers_are_told_apart_by_version_and_target(text, remedy):
    there, here = (compiler_of(each, "x86_64") for each in (text, "gcc (Debian 12.2.0-14) 12.2.0"))
    assert (there.how_to_name(here) if there.differs_from(here) else None) == remedy


def test_on_linux_a_missing_tool_is_not_another_compiler(case, linux):
    case("linux")
    result = run(
        "fix",
        "LOCALVERSION=-mine",
        "--apply",
        "--config",
        "lost-on-save.config",
        "-C",
        linux("6.12"),
        "PAHOLE=no-such-pahole",
    )
    notice, _, rest = result.err.partition("Saved")
    assert rest and "pahole is not installed" in notice and "(DEBUG_INFO_BTF)" in notice
    version = subprocess.run(["gcc", "-dumpfullversion"], capture_output=True, text=True).stdout.strip()
    assert ("another compiler" in notice) == (version != "12.2.0")


@pytest.mark.parametrize(
    ("name", "arguments", "reason"),
    [
        ("other-prefix", "B=y --config in.config", "another prefix"),
        ("partial-model-truncates", "PART=y --config sdkconfig -C component", "another model"),
        ("hidden-lines-dropped", "B=y --config dotconfig", "another tool, whose rules differ: ToyBox"),
    ],
)
def test_a_file_of_another_model_is_not_saved_over(case, name, arguments, reason):
    folder = case(name)
    result = run("fix", *arguments.split(), "--apply")
    assert result.status == 2 and reason in result.words and "--save-as" in result.words
    config = arguments.split()[2]
    assert (folder / config).read_text() == (CASES / name / config).read_text()
    assert run("fix", *arguments.split(), "--save-as", "elsewhere").status == 0


def test_a_board_keeps_its_architecture(case):
    folder = case("barebox-arch")
    (folder / "Makefile").write_text((folder / "Makefile").read_text() + "%config:\n\tfalse\n")
    assert "is for arm" in run("fix", "X=y", "--save-as", "in.config").words
    assert run("fix", "X=y", "--config", "in.config", "--apply").status == 0
    assert (folder / "in.config").read_text() == (folder / "expected.config").read_text()


def test_a_refused_project_is_seen_from_a_folder_below_it(tmp_path):
    trees.write(tmp_path, {"tools/idf.py": "", "components/part/Kconfig": "config A\n\tbool\n"})
    assert "ESP-IDF" in run("why", "A", "-C", tmp_path / "components/part").err


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Makefile", "CONFIG_A=y\n"),
        ("rules", "CONFIG_A=y\nall:\n\ttrue\n"),
        ("script", "#!/bin/sh\nCONFIG_A=y\n"),
        ("notes.md", "# Notes\n"),
        ("notes", "Use\n```\nCONFIG_A=y\n```\n"),
        ("vars", "CC=gcc\n"),
    ],
)
@pytest.mark.parametrize("writer", ["fix A --save-as", "fix A --save-fragment", "lint --save-baseline"])
def test_no_writer_replaces_another_kind_of_file(tree, name, text, writer):
    folder = tree(TWO, **{name: text})
    assert run(*writer.split(), name).status == 2
    assert (folder / name).read_text() == text


def test_each_writer_replaces_its_own_kind_and_not_the_others(tree):
    tree(TWO)
    writers = {
        "config": "fix A --save-as",
        "baseline": "lint --save-baseline",
        "fragment": "fix B --save-fragment",
    }
    assert [run(*writer.split(), name).status for name, writer in [*writers.items()] * 2] == [0] * 6
    wrong = [("config", "baseline"), ("baseline", "config"), ("fragment", "config")]
    assert [run(*writers[writer].split(), name).status for writer, name in wrong] == [2] * 3


@pytest.mark.parametrize("name", ["", " ", ".", "new/"])
def test_save_as_needs_the_name_of_a_file(tree, name):
    folder = tree(TWO)
    assert run("fix", "A", "--save-as", name).status == 2
    assert os.listdir(folder) == ["Kconfig"]


def test_save_as_expands_a_tilde_and_writes_to_standard_output(tree, monkeypatch):
    monkeypatch.setenv("HOME", str(folder := tree(TWO)))
    assert run("fix", "A", "--save-as=~/mine").status == 0
    assert run("fix", "A", "--save-as", "-").out == (folder / "mine").read_text()


def test_a_file_on_standard_output_keeps_its_bytes_in_any_locale(tree, configurator):
    tree('config S;string "s";default "café"')
    result = configurator(
        "merge", "/dev/null", "--save-as", "-", env={"PYTHONIOENCODING": "ascii"}, text=False, errors=None
    )
    assert 'CONFIG_S="café"'.encode() in result.stdout


@pytest.mark.parametrize("files", [{}, {"dot_config": "# CONFIG_A is not set\n"}])
def test_a_file_that_changed_since_it_was_read_is_noticed(tree, files):
    folder = tree(TWO, **files)
    first, second = configurator.load(), configurator.load()
    first.set("A", "y"), second.set("B", "y")
    first.save(), first.set("B", "n"), first.save()
    with pytest.raises(configurator.ConfiguratorError, match="since it was read"):
        second.save()
    assert "CONFIG_A=y" in (folder / ".config").read_text()


@pytest.mark.parametrize("why", ["KCONFIG_OVERWRITECONFIG", "a bind mount"])
def test_writing_in_place(tree, monkeypatch, why):
    config = tree(TWO, dot_config="# CONFIG_A is not set\n" + "#\n" * 99) / ".config"
    inode = config.stat().st_ino

    def busy(self, target):
        raise OSError(errno.EBUSY, "busy")

    monkeypatch.setenv(why, "1") if why.isupper() else monkeypatch.setattr(Path, "replace", busy)
    assert run("fix", "A", "--apply").status == 0
    assert config.stat().st_ino == inode and config.read_text().endswith("A=y\n# CONFIG_B is not set\n")


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_the_owner_is_kept(tree):
    config = tree(TWO, dot_config="# CONFIG_A is not set\n") / ".config"
    os.chown(config, 1234, 4321)
    assert run("fix", "A", "--apply").status == 0
    assert (config.stat().st_uid, config.stat().st_gid) == (1234, 4321)


@pytest.mark.parametrize("dialect", ["6.1", "6.12"])
def test_after_status_0_conf_gives_what_was_asked_and_every_other_change_was_named(
    tmp_path, monkeypatch, conf, dialect
):
    monkeypatch.chdir(tmp_path)
    oracle, done = Oracle(conf(dialect), tmp_path / "oracle"), 0
    for seed, (text, base) in enumerate(small_configurations(dialect, int(os.environ.get("MODELS", 80)))):
        random, model = Random(seed), base.model
        goals = list(goals_to_try(model))
        oracle.load(Case("model", text))
        Path("Kconfig").write_text(text)
        for command in ("fix", "merge", "merge --fix", "upgrade --fix") if goals else ():
            start = Table(model).untidy_file(random)
            asked = dict(random.sample(goals, min(len(goals), random.randint(1, 2))))
            Path("start").write_text(start)
            Path("frag").write_text("".join(dotconfig.line_for(model, *each) for each in asked.items()))
            Path("out").unlink(missing_ok=True)
            words = [f"{name}={value}" for name, value in asked.items()] if command == "fix" else ["frag"]
            if command.startswith("upgrade"):
                words, asked = ["start"], {}
            result = run(
                *command.split(),
                *words,
                "--config",
                "start",
                "--dialect",
                dialect,
                "--save-as",
                "out",
                "--json",
            )
            if (
                result.status != 0
                or (answer := oracle.olddefconfig(Path("out").read_text())).status
                or "Oops" in answer.messages
            ):
                continue
            done += 1
            context = f"{command} {asked} from\n{start}in\n{text}{result.out}"
            got, saved = (values_in(each, model) for each in (answer.written, Path("out").read_text()))
            blank = {name: "n" if model.is_logical(name) else "" for name in model.types}
            assert all(
                same_value(model.options[name], got.get(name, blank[name]), value)
                for name, value in asked.items()
            ), context
            named = set(re.findall(r'"option": "(\w+)",\s+"from"', result.out))
            had = dict(dotconfig.read(start, model).lines)
            assert {
                name
                for name, value in had.items()
                if not same_value(model.options[name], saved.get(name, blank[name]), value)
            } <= named, context
    assert done > 100


def test_coreboot_sources_patterns_and_sees_a_new_match(case):
    folder = case("coreboot-source")
    assert run("fix", "ONE", "--save-as", "out").status == 0
    assert (folder / "out").read_text() == (folder / "expected.config").read_text()
    trees.write(folder, {"src/b/a/Kconfig.name": 'config FIRST\n\tbool "first"\n'})
    assert run("why", "FIRST", "--json").json["value"] == "y"
