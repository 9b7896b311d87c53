"""What a Makefile's answer depends on beside its text: its `$(shell)` commands and the files it seeks."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from configurator.workspace.runner import NOT_MIRRORED

_COMMANDS, _MISSING = ".commands", ".missing"
# make runs `$(SHELL) $(.SHELLFLAGS) COMMAND`, so a script in place of `-c` sees every command. Recipes
# for other goals are left alone. make turns to .DEFAULT for each included file that it does not find.
_RULES = """\
.SHELLFLAGS = $(if $(filter-out {goal},$@),-c,{folder}/.note.sh)
.DEFAULT:
\t@printf '%s\\0' '$@' >> {folder}/{missing}; false
"""
_NOTE = """printf '%s\\0' "$1" >> {folder}/{commands}; eval "shift; $1"\n"""
_SOUGHT = re.compile(
    r"\$[({](?:wildcard\s|realpath\s|file\s*<)((?:[^(){}\n]|\$[({]\w+[)}])*)[)}]|^\s*[-s]?include\s(.*\*.*)",
    re.MULTILINE,
)
_READ = re.compile(r"\$[({]file\s*<\s*((?:[^(){}\n]|\$[({]\w+[)}])*)[)}]")
_VARIABLE = re.compile(r"\$[({](\w+)[)}]")


def noting_rules(folder: Path, goal: str) -> str:
    """Rules for make to read first, so that it leaves notes in the folder for the functions below."""
    (folder / ".note.sh").write_text(_NOTE.format(folder=folder, commands=_COMMANDS))
    return _RULES.format(folder=folder, goal=goal, missing=_MISSING)


def commands_run(folder: Path) -> list[str]:
    return _notes(folder, _COMMANDS)


def files_read(folder: Path, makefiles: Iterable[str], variables: Mapping[str, str]) -> list[str]:
    """Included files that were not there, and those that `$(file <...)` reads."""
    return _in_sight([*_notes(folder, _MISSING), *_named(_READ, makefiles, variables)])


def patterns_sought(makefiles: Iterable[str], variables: Mapping[str, str]) -> list[str]:
    """The names and globs of which the Makefiles ask only whether they exist."""
    return _in_sight(_named(_SOUGHT, makefiles, variables))


def _notes(folder: Path, name: str) -> list[str]:
    """The folder has another name at each start, but commands always run in it."""
    if not (folder / name).exists():
        return []
    text = os.fsdecode((folder / name).read_bytes()).replace(str(folder), ".")
    return list(dict.fromkeys(filter(None, text.split("\0"))))


def _named(
    function: re.Pattern[str], makefiles: Iterable[str], variables: Mapping[str, str]
) -> Iterator[str]:
    """make does not tell these, so they are read from the text, as far as its variables are known."""
    for text in makefiles:
        for match in function.finditer(text):
            names = _VARIABLE.sub(lambda each: variables.get(each[1], "$"), match[match.lastindex or 0])
            yield from (name for name in names.split() if "$" not in name)


def _in_sight(names: Iterable[str]) -> list[str]:
    return sorted({name for name in map(os.path.normpath, names) if name.split("/")[0] not in NOT_MIRRORED})
