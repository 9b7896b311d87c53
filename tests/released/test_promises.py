"""Programs written against a release keep working, and what users stored with it opens whole."""

import hashlib
import json
import os
import shutil

import pytest

from configurator.session.document import Document
from configurator.session.session import Session
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.released import surface
from tests.released.surface import DATA
from tests.support import trees


def released(start):
    files = list(DATA.glob("surface-*.txt"))
    facts = {line for file in files for line in file.read_text().splitlines() if line.startswith(start)}
    assert facts
    return facts


def test_every_command_and_flag_is_still_there():
    assert released(("command", "flag")) - set(surface.flags()) == set()


def test_every_name_and_argument_of_the_api_is_still_there():
    assert released("api") - set(surface.api()) == set()


def test_every_exit_status_and_json_field_is_as_it_was(tmp_path, monkeypatch, conf):
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{os.environ['PATH']}")
    assert released("`") - set(surface.answers(tmp_path, conf("6.12"))) == set()


def test_a_lint_baseline_of_version_1_still_covers_its_findings(configurator):
    arguments = ("-C", DATA / "faulty.kconfig", "--kind", "all", "--baseline", DATA / "baseline-1.json")
    result = configurator("lint", *arguments, "--json")
    answer = json.loads(result.stdout)
    assert (result.returncode, answer["findings"]) == (0, [])
    assert answer["known"] == len(json.loads((DATA / "baseline-1.json").read_text())["findings"]) > 5


@pytest.mark.parametrize(("name", "bus"), [("unsaved-1.json", "m"), ("unsaved-1-after-load.json", "n")])
def test_unsaved_edits_of_version_1_are_found_and_restored(tmp_path, monkeypatch, name, bus):
    tree = trees.write(tmp_path / "tree", {"Kconfig": trees.SMALL, ".config": "CONFIG_BUS=m\n"}).resolve()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    # Where the file lies is part of the format.
    stem = hashlib.sha256(f"{tree}\0{tree}/.config".encode()).hexdigest()[:16]
    folder = tmp_path / "state/configurator/unsaved"
    folder.mkdir(parents=True)
    shutil.copy(DATA / name, folder / f"{stem}-0badcafe.json")

    workspace = open_workspace(Settings(tree))
    session = Session(workspace.configuration)
    document = Document(workspace, session)
    (leftover,), faults = document.recovery.leftovers()
    _, misfits = document.restore(leftover)
    assert (faults, misfits) == ([], [])
    assert session.decisions == {"FAST": "y", "NAME": 'my "box"'}
    values = [session.configuration.value(name) for name in ("EXPERT", "FAST", "NAME", "SLOTS", "BUS")]
    assert values == ["y", "y", 'my "box"', "4", bus]
