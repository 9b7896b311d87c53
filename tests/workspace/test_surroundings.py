"""Machines that lack something, and runs that are cut short."""

import os
import select
import subprocess
import sys
import tempfile

import platformdirs
import pytest

from configurator.errors import ConfiguratorError
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support.trees import toy_kernel, write


@pytest.fixture
def tree(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{os.environ['PATH']}")
    return toy_kernel(tmp_path)


@pytest.mark.parametrize("missing", ["Kconfig", "more/Kconfig"])
def test_a_folder_of_headers_says_what_to_install(tree, missing):
    write(tree, {"include/linux/kconfig.h": ""})
    (tree / missing).unlink()
    with pytest.raises(ConfiguratorError, match=r"holds a kernel's headers.*linux-source"):
        open_workspace(Settings(tree / "include"))
    write(tree, {"init/main.c": ""})
    with pytest.raises(ConfiguratorError) as error:
        open_workspace(Settings(tree))
    assert "linux-source" not in str(error.value)


def test_a_missing_compiler_stops_the_reading(tree):
    check = "$(error-if,$(shell,command -v nocc || echo y),C compiler 'nocc' not found)\n"
    sources = 'source "Kconfig.include"\n' + 'source "more/Kconfig"\n' * 40_000
    write(tree, {"Kconfig.include": check, "Kconfig": sources})
    steps = []
    with pytest.raises(ConfiguratorError, match=r"'nocc' not found\nInstall it"):
        open_workspace(Settings(tree), progress=steps.append)
    assert len(steps) < 40_000


def homeless(_):
    raise RuntimeError("could not determine the home directory")


@pytest.mark.parametrize("find", [homeless, lambda name: platformdirs.user_data_path(name).relative_to("/")])
def test_no_home_folder(tmp_path, monkeypatch, find):
    monkeypatch.setattr(platformdirs, "user_cache_path", find)
    monkeypatch.chdir(write(tmp_path, {"Kconfig": "config A\n\tdef_bool y\n"}))
    assert open_workspace(Settings()).configuration.value("A") == "y"
    assert os.listdir() == ["Kconfig"]


@pytest.mark.parametrize("name", ["scratch", "with space"])
def test_probes_work_with_any_temporary_folder_and_leave_nothing(tree, tmp_path, monkeypatch, name):
    scratch = tmp_path / name
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", None)
    write(tree, {"more/Kconfig": 'config LEFT\n\tstring\n\tdefault "$(shell,ls $(shell,mktemp))"\n'})
    left = open_workspace(Settings(tree, use_cache=False)).configuration.value("LEFT")
    assert left
    assert not os.path.exists(left)
    assert not os.listdir(scratch)


BUSY_WORKERS = """
from configurator.workspace.processes import in_parallel
def work(_):
    with open("pipe", "w") as pipe:
        print(file=pipe, flush=True)
        sum(range(10**10))  # holds the interpreter's lock, as the solver does
list(in_parallel(work, [1, 2], 2))
"""


@pytest.mark.parametrize(
    ("arguments", "children"), [(["-c", BUSY_WORKERS], 2), (["-m", "configurator", "why", "A"], 1)]
)
def test_workers_and_probes_end_when_their_parent_is_killed(tmp_path, arguments, children):
    os.mkfifo(tmp_path / "pipe")
    write(tmp_path, {"Kconfig": "X := $(shell,{ sleep 0.2; echo; sleep 100; } > pipe)\n"})
    with (
        subprocess.Popen([sys.executable, *arguments], cwd=tmp_path) as parent,
        open(tmp_path / "pipe") as pipe,
    ):
        assert pipe.read(children) == "\n" * children
        parent.kill()
        assert select.select([pipe], [], [], 20)[0], "the pipe ends only when all its writers are gone"


@pytest.mark.parametrize("prompt", ["", ' "a"'])
def test_an_answer_that_rests_on_a_variable_names_it(tree, configurator, prompt):
    write(tree, {"more/Kconfig": f'config A\n\tbool{prompt}\n\tdefault y if "$(BOARD_VERSION)" = "2"\n'})
    answer = configurator("why", "A", cwd=tree, env={"BOARD_VERSION": "1"}).stdout
    assert "environment variable BOARD_VERSION" in " ".join(answer.split())
