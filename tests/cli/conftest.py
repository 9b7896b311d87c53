import contextlib
import io
import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from configurator.cli import main

CASES = Path(__file__).parent / "cases"


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """All that was said, however it was wrapped."""
        return " ".join((self.err + self.out).split())


def run(*arguments):
    """Run the command in this process, which is ten times quicker than starting one."""
    out, err = (
        io.TextIOWrapper(io.BytesIO(), "utf-8", "surrogateescape", write_through=True) for _ in range(2)
    )
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main.run(list(map(str, arguments)))
    return Ran(status, *(each.buffer.getvalue().decode(errors="surrogateescape") for each in (out, err)))


@pytest.fixture
def case(tmp_path, monkeypatch):
    """case("pasted") goes into a copy of that folder of cases/."""

    def enter(name):
        monkeypatch.chdir(shutil.copytree(CASES / name, tmp_path / name))
        return tmp_path / name

    return enter


@pytest.fixture
def tree(tmp_path, monkeypatch):
    """tree(kconfig, name=text) goes into a folder with those files. In Kconfig, ; is a new line."""

    def enter(kconfig, **files):
        for name, text in {"Kconfig": kconfig.replace(";", "\n") + "\n", **files}.items():
            (tmp_path / name.replace("dot_", ".")).write_text(text)
        monkeypatch.chdir(tmp_path)
        return tmp_path

    return enter
