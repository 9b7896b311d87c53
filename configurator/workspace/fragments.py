"""Reading a fragment as it was meant, though it came by way of a web page, a mail or a diff.

Every line that mentions an option is either understood or reported. None is passed over.
"""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from configurator.language.diagnostics import Location
from configurator.language.text import unescape
from configurator.workspace.config_files import ConfigFile

_INVISIBLE = re.compile("\x1b\\[[0-9;]*[mK]|[\u00ad\u200b-\u200f\u2060\ufeff]")
_QUOTING = re.compile(r"(?:\s*>)*")
# Bullets, numbers, a diff's plus, and what grep puts first.
_LEAD = re.compile(
    r"(?:\s+|[-*+•·–]\s+(?:\[[ x]\]\s+)?|\+|\d+[.)]\s+|\d+[:-]|[^\s:=#]*[./a-z][^\s:=]*:(?:\d+:)?)*+"
)
_MARKUP = re.compile(r"""(`+|\*\*|["'“‘])((?:#\s*)?[\w-]+\s*(?:=|is not set).*?)(?:\1|[”’])[.,;]?""")
_DIFF = re.compile(
    r"^(?:@@ -\d|\+\+\+ |\d+(?:,\d+)?[acd]\d+(?:,\d+)?$|\+(?:# )?\w+(?:=| is not set))", re.MULTILINE
)
_HUNK = re.compile(r"@@ -\d+(?:,(\d+))?")
_UNSET = re.compile(r"#?\s*([\w.+-]+)\s+is\s+not\s+set\.?(?:\s*#.*)?", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"(?:export\s+)?([\w.+-]+?)\s*=\s*(.*)")
_VALUE = re.compile(
    r"""(?:"((?:[^"\\]|\\.)*)"|[“”„]([^“”"]*)[”“"]|['‘]([^'’]*)['’]|([\w./:@+-]*))(?:\s+#.*|#.*)?"""
)
# A comment that is really a setting in some other form.
_NO_COMMENT = re.compile(
    r"#\s*(?:define|undef)\s|#\s*\w+\s+(?:is|isn.t|not|unset)\s*(?:not|un)?\s*(?:set|$)", re.IGNORECASE
)
_FORMS = {
    r"^#\s*(define|undef)\s": "a line of a C header",
    r"scripts/config|^\S*config\s+-": "a scripts/config command",
    r"^(echo|printf|sed|cat|grep|make|sudo)\s": "a shell command",
    r"policy<": "a line of Ubuntu's annotations",
    r"\s->\s|^-?\w+ [ymn]$": "a line of diffconfig's output",
    r"^\w+\s*[:+?]=": "a make assignment",
    r"^\w+:\s": "a line of YAML",
    r"=.*\w=": "several settings on one line",
    r"&\w+;": "text with HTML escapes",
    r"^\w+\s*=": "a setting whose value is not plain",
    r"^[\w-]+$": "a name with no value",
    r"": "no setting",
}


class Setting(NamedTuple):
    name: str  # without the prefix
    text: str | None  # None for "is not set"
    quoted: bool
    at: Location
    line: str  # as it stands


class UnclearLine(NamedTuple):
    line: str
    form: str  # what it looks like
    at: Location


def settings_in(file: ConfigFile, prefix: str, names: Container[str]) -> Iterator[Setting | UnclearLine]:
    """`names` are the options, by which a line without the prefix is seen to mention one."""
    lines = [_INVISIBLE.sub("", line) for line in file.text.split("\n")]
    unquoted = [
        line[_end_of(_QUOTING, line) :].removeprefix(" " if line[:1] == ">" else "") for line in lines
    ]
    is_diff = _DIFF.search("\n".join(unquoted)) is not None
    context = set(_context_lines(unquoted))
    removed: list[Setting] = []
    added = set()
    for number, (raw, line) in enumerate(zip(file.text.split("\n"), unquoted, strict=True), 1):
        at = Location(file.name, number)
        if is_diff and (line.startswith(("---", "+++", "@@", "diff ")) or number in context):
            continue
        is_removed = is_diff and line[:1] in ("-", "<")
        bare = _undecorated(line[is_removed:])
        setting = _setting(bare, prefix, names, at, raw)
        if setting and is_removed:
            removed.append(setting)
        elif setting:
            added.add(setting.name)
            yield setting
        elif _mentions_an_option(bare, prefix, names):
            yield UnclearLine(bare, next(form for sign, form in _FORMS.items() if re.search(sign, bare)), at)
    for setting in removed:
        if setting.name not in added and setting.text is not None:
            yield UnclearLine(setting.line, "a line that a diff removes, with no new value", setting.at)


def as_requirement(
    found: Setting | UnclearLine, prefix: str, scalars: Container[str]
) -> Setting | UnclearLine:
    """A bare name asks for m, which y meets. It says nothing of a number or a string."""
    name = found.line.removeprefix(prefix)
    if isinstance(found, Setting) or not re.fullmatch(r"[\w+-]+", name) or name in scalars:
        return found
    return Setting(name, "m", False, found.at, f"{prefix}{name}=m")


def _context_lines(lines: list[str]) -> Iterator[int]:
    """Give the numbers of the lines that a diff shows only around its changes."""
    old_lines_left = 0
    for number, line in enumerate(lines, 1):
        if hunk := _HUNK.match(line):
            old_lines_left = int(hunk[1] or 1)
        elif old_lines_left and line[:1] in ("", " ", "-"):
            old_lines_left -= 1
            yield from [number] * (line[:1] == " ")


def _end_of(pattern: re.Pattern[str], line: str) -> int:
    match = pattern.match(line)
    return match.end() if match else 0


def _undecorated(line: str) -> str:
    bare = line[_end_of(_LEAD, line) :].strip()
    marked = _MARKUP.fullmatch(bare)
    return marked[2] if marked else bare


def _setting(bare: str, prefix: str, names: Container[str], at: Location, line: str) -> Setting | None:
    if match := _UNSET.fullmatch(bare):
        text, quoted = None, False
    elif (match := _ASSIGNMENT.fullmatch(bare)) and (value := _VALUE.fullmatch(match[2])):
        text = value[value.lastindex or 0]
        text, quoted = unescape(text) if value.lastindex == 1 else text, value.lastindex != 4
    else:
        return None
    has_prefix = bool(prefix) and match[1].upper().startswith(prefix.upper())
    name = match[1][len(prefix) :] if has_prefix else match[1]
    if name not in names and name.upper() in names and (has_prefix or text in ("y", "m", "n")):
        name = name.upper()
    return Setting(name, text, quoted, at, line) if has_prefix or name in names or name.isupper() else None


def _mentions_an_option(line: str, prefix: str, names: Container[str]) -> bool:
    if line.startswith("#") and not _NO_COMMENT.match(line):
        return False
    return any(word in names or (prefix and prefix in word.upper()) for word in re.findall(r"\w+", line))
