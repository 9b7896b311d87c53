"""What the user should know about a file that was just read."""

from collections.abc import Sequence
from typing import NamedTuple

from configurator.model import dotconfig
from configurator.model.configuration import Change, Configuration
from configurator.reasoning.harm import losses_first
from configurator.workspace.config_files import ConfigFile
from configurator.workspace.workspace import Workspace

_COMPILER = "CC_VERSION_TEXT"
# Kbuild takes several names for some architectures.
_SAME_ARCHITECTURE = {
    "x86_64": "x86",
    "i386": "x86",
    "sparc32": "sparc",
    "sparc64": "sparc",
    "parisc64": "parisc",
}


class Foreignness(NamedTuple):
    """A file was made elsewhere, and its values here are not those that it holds."""

    kind: str  # "architecture" or "compiler"
    there: str
    here: str
    configuration: Configuration
    changes: Sequence[Change]
    dropped: Sequence[str]  # options that it turns on, and that do not exist here


def foreignness(workspace: Workspace, file: ConfigFile, configuration: Configuration) -> Foreignness | None:
    model, user = configuration.model, configuration.user
    there, here = file.architecture, workspace.architecture
    if there and here and _SAME_ARCHITECTURE.get(there, there) != _SAME_ARCHITECTURE.get(here, here):
        kind = "architecture"
    elif _COMPILER in user and user[_COMPILER] != configuration.value(_COMPILER):
        kind, there, here = "compiler", user[_COMPILER], configuration.value(_COMPILER)
    else:
        return None
    changes = [
        Change(name, user.get(name, "n"), state.value)
        for name in model.rank
        if name in user or model.types[name] in ("bool", "tristate")
        if (state := configuration.state(name)).value != user.get(name, "n")
        and model.options[name].is_stored
        and name != _COMPILER
    ]
    unknown = dotconfig.read(file.text, model, workspace.prefix).unknown
    dropped = [name for _, name, value in unknown if value != "n"]
    return Foreignness(kind, there, here, configuration, losses_first(model, changes), dropped)
