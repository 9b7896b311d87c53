from textwrap import dedent

import pytest

from configurator.model import dotconfig
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.ui.driving import DEMO, opened


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def config(tmp_path):
    """The demo's default configuration, saved."""
    path = tmp_path / ".config"
    path.write_text(dotconfig.write(open_workspace(Settings(path=DEMO, config=path)).configuration))
    return path


@pytest.fixture
def demo(config):
    """async with demo() as user: ..."""
    return lambda **options: opened(DEMO, config, **options)


@pytest.fixture
def tree(tmp_path):
    """The same for a Kconfig text, and the text of its .config."""

    def run(kconfig, config="", **options):
        (tmp_path / "Kconfig").write_text(dedent(kconfig), errors="surrogateescape")
        (tmp_path / ".config").write_text(dedent(config))
        return opened(tmp_path, tmp_path / ".config", **options)

    return run
