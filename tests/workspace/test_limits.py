"""Input past the limits is refused, and input within them works, under a cap on memory and CPU time."""

import gzip
import os
import resource
import select
import signal
import subprocess
import sys

import pytest

from configurator.errors import ConfiguratorError
from configurator.language import limits
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support.trees import SMALL, write

OPTION = 'config A\n\tbool "a"\n'


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (40, 40))


def doubling(operator, seed):
    return f"X0 {operator} {seed}\n" + "".join(f"X{n + 1} {operator} $(X{n})$(X{n})\n" for n in range(60))


def source_chain(length, copies=1):
    files = {f"K{n}": f'source "K{n + 1}"\n' * copies for n in range(length)}
    return files | {"Kconfig": 'source "K0"\n', f"K{length}": OPTION}


TOO_MUCH = {
    "parentheses": ({"Kconfig": f"{OPTION}\tdepends on {'(' * 20_000}B{')' * 20_000}\n"}, "nested more than"),
    "negations": ({"Kconfig": f"{OPTION}\tdepends on {'!' * 50_000}B\n"}, "nested more than"),
    "menus": ({"Kconfig": 'menu "m"\n' * 5000 + "endmenu\n" * 5000}, "nested more than"),
    "sources": (source_chain(500), "nested more than"),
    "source loop": ({"Kconfig": 'source "Kconfig"\n'}, "sources itself"),
    "source explosion": (source_chain(60, copies=2), "more than"),
    "macro nesting": ({"Kconfig": "$(" * 5000 + ")" * 5000 + "\n"}, "nested more than"),
    "macro recursion": ({"Kconfig": "f = $(f,$(1))\n$(f,x)\n"}, "nested more than"),
    "macro size": ({"Kconfig": doubling(":=", "x")}, "characters"),
    "macro calls": ({"Kconfig": doubling("=", "") + "$(X60)\n"}, "macro calls"),
    "long line": ({"Kconfig": f"{OPTION}\tdepends on {'B || ' * 2_000_000}B\n"}, "characters"),
    "continued line": ({"Kconfig": f"{OPTION}\tdepends on " + "B || \\\n" * 500_000 + "B\n"}, "characters"),
    "endless source": ({"Kconfig": 'source "/dev/zero"\n'}, "not a regular file"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_past_a_limit(tmp_path, configurator, case):
    files, said = TOO_MUCH[case]
    result = configurator("why", "A", cwd=write(tmp_path, files), preexec_fn=capped)
    assert result.returncode == 2
    assert said in result.stderr


def test_oversized_files(tmp_path, configurator):
    write(tmp_path, {"Kconfig": SMALL, "huge": ""})
    os.truncate(tmp_path / "huge", 2**32)
    (tmp_path / "bomb").write_bytes(gzip.compress(b"#" * 2**24) * 200)
    for arguments in (["--config", "huge"], ["--config", "bomb"], ["--config", "/dev/zero"], ["-C", "huge"]):
        result = configurator("why", "BUS", *arguments, cwd=tmp_path, preexec_fn=capped)
        assert result.returncode == 2
        assert "larger than 64 MiB" in result.stderr


def nested(depth):
    return "".join(f"B {'&&' if level % 2 else '||'} (" for level in range(depth)) + "C" + ")" * depth


WITHIN = {
    "chain": 'config A0\n\tbool "a"\n'
    + "".join(f'config A{n + 1}\n\tbool "a"\n\tdefault y\n\tdepends on A{n}\n' for n in range(4999))
    + f"{OPTION}\tdepends on A4999\n",
    "selectors": "config A\n\tbool\n"
    + "".join(f'config S{n}\n\tbool "s"\n\tselect A\n' for n in range(5000)),
    "expression": 'config B\n\tbool "b"\nconfig C\n\tbool "c"\n'
    + f"{OPTION}\tdepends on {nested(limits.EXPRESSION_DEPTH - 1)}\n",
    "menus": 'config B\n\tbool "b"\n'
    + 'menu "m"\n\tdepends on B\n' * (limits.BLOCK_DEPTH - 1)
    + OPTION
    + "endmenu\n" * (limits.BLOCK_DEPTH - 1),
}


@pytest.mark.parametrize("case", WITHIN)
def test_within_the_limits(tmp_path, configurator, case):
    write(tmp_path, {"Kconfig": WITHIN[case]})
    assert "A is n" in configurator("why", "A", cwd=tmp_path, preexec_fn=capped).stdout
    assert configurator("fix", "A=y", "--apply", "--count=1", cwd=tmp_path, preexec_fn=capped).returncode == 0
    assert "CONFIG_A=y\n" in (tmp_path / ".config").read_text()
    assert "p cnf" in configurator("export", cwd=tmp_path, preexec_fn=capped).stdout


def test_a_hung_command_times_out_and_names_its_line(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SHELL_SECONDS", 0.2)
    write(tmp_path, {"Kconfig": f"{OPTION}\tdefault $(shell,sleep 600)\n"})
    with pytest.raises(ConfiguratorError, match=r"Kconfig:3: \$\(shell,sleep 600\): no answer"):
        open_workspace(Settings(tmp_path))


def test_a_command_that_prints_without_end_is_cut_off_as_by_conf(tmp_path):
    write(tmp_path, {"Kconfig": 'config S\n\tstring\n\tdefault "$(shell,yes abc)"\n'})
    assert len(open_workspace(Settings(tmp_path)).configuration.value("S")) == 4095


def test_no_shell_runs_nothing(tmp_path, configurator):
    write(tmp_path, {"Kconfig": f"X := $(shell,touch ran)\n{OPTION}"})
    assert "A is n" in configurator("why", "A", "--no-shell", cwd=tmp_path).stdout
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("line", ["X := {}", "\tdefault {}"])
def test_interrupting_a_load_is_quiet_and_leaves_no_process(tmp_path, stop, line):
    os.mkfifo(tmp_path / "pipe")
    write(tmp_path, {"Kconfig": OPTION + line.format("$(shell,sleep 600 > pipe)") + "\n"})
    command = [sys.executable, "-m", "configurator", "why", "A"]
    process = subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open(tmp_path / "pipe") as pipe:
        process.send_signal(stop)
        assert process.communicate(timeout=20)[1].strip() == b""
        assert select.select([pipe], [], [], 20)[0], "the pipe ends only when `sleep` is gone"
    assert process.returncode == 128 + stop


def test_a_closed_pipe_is_quiet(tmp_path):
    write(tmp_path, {"Kconfig": WITHIN["selectors"]})
    command = [sys.executable, "-m", "configurator", "export"]
    process = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.readline()
    process.stdout.close()
    assert process.stderr.read() == b""
    assert process.wait() == 128 + signal.SIGPIPE


# For each limit, files that reach exactly n of it.
REACHING = {
    "FILE_BYTES": lambda n: {"Kconfig": "#" * n},
    "LINE_CHARACTERS": lambda n: {"Kconfig": f'comment "{"x" * (n - 10)}"\n'},
    "STATEMENTS": lambda n: {"Kconfig": 'source "K"\n' * 2 + 'comment "c"\n' * (n - 4), "K": 'comment "c"\n'},
    "SOURCES": lambda n: {"Kconfig": 'source "K"\n' * n, "K": ""},
    "EXPRESSION_DEPTH": lambda n: {"Kconfig": f"{OPTION}\tdepends on {'(' * n}B{')' * n}\n"},
    "BLOCK_DEPTH": lambda n: {"Kconfig": "if y\n" * n + "endif\n" * n},
    "SOURCE_DEPTH": lambda n: source_chain(n - 1),
    "MACRO_DEPTH": lambda n: {"Kconfig": "$(" * n + ")" * n + "\n"},
    "MACRO_CALLS_PER_LINE": lambda n: {"Kconfig": "$(nothing)" * n + "\n"},
    "MACRO_CHARACTERS": lambda n: {"Kconfig": f"X := $(nothing){'x' * n}\n"},
}


@pytest.mark.parametrize("limit", REACHING)
def test_a_limit_is_exact(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 20)
    open_workspace(Settings(write(tmp_path / "at", REACHING[limit](20))))
    with pytest.raises(ConfiguratorError, match=r"(more than|over) 20 |larger than"):
        open_workspace(Settings(write(tmp_path / "past", REACHING[limit](21))))
