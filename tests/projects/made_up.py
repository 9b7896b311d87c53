"""Writing a small made-up project."""

from configurator.session.document import Document
from configurator.session.session import Session
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace
from tests.support import trees
from tests.support.differential import lines


def write(folder, files):
    """In a Kconfig file ; is a new line, and in any file @ is the folder."""

    def spelled(name, text):
        is_kconfig = name.rpartition("/")[2].startswith(("Kconfig", "Config.", "kconfigs"))
        return (lines(text) if is_kconfig else text).replace("@", str(folder))

    trees.write(folder, {name: spelled(name, text) for name, text in files.items()})
    return folder


def minimal_defconfig(top):
    """What the interface's D writes."""
    workspace = open_workspace(Settings(top))
    Document(workspace, Session(workspace.configuration)).save_minimal(top / "defconfig")
    return (top / "defconfig").read_text()
