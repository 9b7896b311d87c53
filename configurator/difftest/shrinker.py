"""Cutting a disagreement down until no entry, line, operand or user value can go."""

import re
from collections.abc import Iterator

from configurator.difftest.model_check import Disagreement, ModelCheck, NotComparable
from configurator.difftest.oracle import Case, Oracle
from configurator.language.dialect import Dialect
from configurator.language.text import decode
from configurator.workspace.files import read_bounded

_MOST_ATTEMPTS = 5000
_STARTS = re.compile(r"\s*(config|menuconfig|choice|menu|comment|if|source|end(if|menu|choice))\b")
_OPENS = re.compile(r"\s*(choice|menu|if)\b")
_CLOSES = re.compile(r"\s*end(if|menu|choice)\b")
_SOURCE = re.compile(r'\s*source\s+"?([^"\s]+)')
_OPERAND = r'!*(?:\([^()]*\)|[\w"-]+(?: *[!<>=]+ *[\w"-]+)?)'
_SIMPLER = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=\S) if .*", ""),
        (rf" *(?:&&|\|\|) *{_OPERAND}", ""),
        (rf"{_OPERAND} *(?:&&|\|\|) *", ""),
        (r"\$\((?:shell,echo |same,)([\w-]+)\)", r"\1"),
        (r"(?<!\$)\(([^()]*)\)", r"\1"),
        (r"!(?!=)", ""),
        (r' *[!<>=]+ *[\w"-]+', ""),
        (r'(?<=\w) +"[^"]*"$', ""),
        (r"menuconfig", "config"),
        (r"tristate", "bool"),
    )
]


def shrunk(found: Disagreement, oracle: Oracle, dialect: Dialect) -> Disagreement:
    attempts = 0
    while True:
        for case, config in _smaller(found):
            attempts += 1
            if attempts > _MOST_ATTEMPTS:
                return found
            if again := repeated(found, case, config, oracle, dialect):
                found = again
                break
        else:
            return found


def repeated(
    found: Disagreement, case: Case, config: str, oracle: Oracle, dialect: Dialect
) -> Disagreement | None:
    """The same kind of disagreement, if this model and input show it too."""
    try:
        comparison = ModelCheck(case, oracle, dialect)
        if found.check == "formula":
            comparison.check_row(comparison.completed(config))
        elif found.check == "savedefconfig":
            comparison.check_minimal(config)
        elif found.check != "loading":
            comparison.check_file(config)
    except Disagreement as again:
        # Which side refuses is part of the kind.
        same_side = found.check != "loading" or again.conf.split()[0] == found.conf.split()[0]
        return again if again.check == found.check and same_side else None
    except NotComparable:
        pass
    return None


def _smaller(found: Disagreement) -> Iterator[tuple[Case, str]]:
    for lines in _smaller_models(found.case.text.splitlines(keepends=True), found.case):
        yield found.case._replace(text="".join(lines)).pruned(), found.config
    if found.check != "formula":
        for lines in _without_runs(found.config.splitlines(keepends=True)):
            yield found.case, "".join(lines)


def _smaller_models(lines: list[str], case: Case) -> Iterator[list[str]]:
    entries: list[list[str]] = []
    for line in lines:
        if not entries or _STARTS.match(line):
            entries.append([])
        entries[-1].append(line)
    yield from _without_runs(["".join(entry) for entry in entries])
    opened = []
    for index, entry in enumerate(entries):
        if _OPENS.match(entry[0]):
            opened.append(index)
        elif _CLOSES.match(entry[0]) and opened:
            start = opened.pop()
            for inside in ([], entries[start + 1 : index]):
                yield [line for each in (*entries[:start], *inside, *entries[index + 1 :]) for line in each]
    for index, line in enumerate(lines):
        for simpler in ("", *_simpler_lines(line, case)):
            yield [*lines[:index], simpler, *lines[index + 1 :]]


def _simpler_lines(line: str, case: Case) -> Iterator[str]:
    source = _SOURCE.match(line)
    if source and (part := case.files.get(source[1].rpartition("/")[2])):
        yield part + "\n"
    elif source and case.srctree and (case.srctree / source[1]).is_file():
        yield decode(read_bounded(case.srctree / source[1])) + "\n"
    for pattern, replacement in _SIMPLER:
        for match in pattern.finditer(line):
            yield line[: match.start()] + match.expand(replacement) + line[match.end() :]


def _without_runs(items: list[str]) -> Iterator[list[str]]:
    """Without each half, then each quarter, and so on down to each item."""
    size = len(items)
    while size := size // 2:
        for start in range(0, len(items), size):
            yield items[:start] + items[start + size :]
    if len(items) == 1:
        yield []
