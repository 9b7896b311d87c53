"""GNU make's syntax: a file as statements, and a text as its literal parts and references."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from configurator.kbuild.segments import UNKNOWN

_LOGICAL_LINE = re.compile(r"(?:[^\\\n]+|\\.?)*+\n?", re.DOTALL)
_CONTINUATION = re.compile(r"[ \t]*(?:\\\n[ \t]*)+")
# Nine lines in ten are like this, and need no search for matching brackets.
_PLAIN_ASSIGNMENT = re.compile(r"\s*([\w.-]+(?:\$\(\w+\))?)\s*([:+?]?=)\s*([^#]*)")
_ASSIGNMENT = re.compile(r"\s*((?:(?:export|override|private)\s+)*)([^\s:=]+?)\s*(::=|[:+?!]?=)\s*")
_DEFINE = re.compile(r"\s*((?:(?:export|override)\s+)*)define\s+(.+?)\s*(::=|[:+?!]?=)?\s*")
_DIRECTIVE = re.compile(
    r"\s*(ifn?eq|ifn?def|else|endif|[-s]?include|export|unexport|undefine|vpath)(?:\s+|$|(?=\())"
)
_QUOTED_PAIR = re.compile(r"""(["'])(.*?)\1\s*(["'])(.*?)\3""")
_FUNCTION = re.compile(r"([a-z-]+)\s+")
_BRACKETS = {"(": re.compile(r"[()]"), "{": re.compile(r"[{}]")}


class MakeSyntaxError(Exception):
    """Text that make would refuse."""


class MakeStatement(NamedTuple):
    """`kind` is an assignment's operator, a directive, "rule", "expand", or "invalid"."""

    line: int
    kind: str
    left: str = ""
    right: str = ""
    overrides: bool = False  # whether later assignments lose to this one


class MakeReference(NamedTuple):
    """`$(function body)`, or with no function `$(body)`."""

    function: str
    body: str


def statements(text: str) -> Iterator[MakeStatement]:
    """List a makefile's statements, without its recipes. `else ifeq` gives "else if" and then the test."""
    lines = _logical_lines(text)
    in_rule = False
    for number, line in lines:
        if (in_rule and line.startswith("\t")) or line.lstrip()[:1] in ("", "#"):
            continue
        if "\\\n" in line:
            line = _CONTINUATION.sub(" ", line)
        if plain := _PLAIN_ASSIGNMENT.fullmatch(line):
            in_rule = False
            yield MakeStatement(number, plain[2], plain[1], plain[3])
            continue
        try:
            for statement in _parse(number, _without_comment(line), lines):
                if not statement.kind.startswith(("if", "else", "endif")):
                    in_rule = statement.kind in ("rule", "expand")
                yield statement
        except MakeSyntaxError:
            yield MakeStatement(number, "invalid")


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    number = 1
    for line in _LOGICAL_LINE.findall(text.replace("\r\n", "\n")):
        yield number, line.removesuffix("\n")
        number += line.count("\n")


def _without_comment(line: str) -> str:
    if "#" not in line:
        return line
    start = re.search(r"(?<!\\)#", _masked(line))
    return line[: start.start() if start else None].replace("\\#", "#")


def _parse(number: int, line: str, following: Iterator[tuple[int, str]]) -> Iterator[MakeStatement]:
    masked = _masked(line)
    if match := _ASSIGNMENT.match(masked) or _DEFINE.fullmatch(masked):
        name = line[match.start(2) : match.end(2)]
        value = _definition(following) if match.re is _DEFINE else line[match.end() :]
        yield MakeStatement(number, (match[3] or "=").replace("::", ":"), name, value, "override" in match[1])
        if "export" in match[1]:
            yield MakeStatement(number, "export", name)
    elif match := _DIRECTIVE.match(masked):
        kind, rest = match[1], line[match.end() :].rstrip()
        if kind == "else" and rest:
            yield MakeStatement(number, "else if")
            yield from _parse(number, rest, following)
        else:
            yield MakeStatement(number, kind, *(_compared(rest) if kind.endswith("eq") else [rest]))
    elif rule := re.match(r"([^:]*)::?([^;]*)", masked):
        # A variable for one target only, or a static pattern, names nothing that the target is made from.
        prerequisites = "" if re.search("[=:]", rule[2]) else line[rule.start(2) : rule.end(2)]
        yield MakeStatement(number, "rule", line[: rule.end(1)], prerequisites)
    else:
        yield MakeStatement(number, "expand", line)


def _definition(lines: Iterator[tuple[int, str]]) -> str:
    body: list[str] = []
    depth = 1
    for _, line in lines:
        if not line.startswith("\t"):
            depth += bool(re.match(r"\s*define\s", line)) - bool(re.match(r"\s*endef\b", line))
        if not depth:
            return _CONTINUATION.sub(" ", "\n".join(body))
        body.append(line)
    raise MakeSyntaxError


def _compared(text: str) -> tuple[str, str]:
    if quoted := _QUOTED_PAIR.fullmatch(text):
        return quoted[2], quoted[4]
    sides = arguments(text[1 : _closing(text, 0)], 2) if text.startswith("(") else ()
    if len(sides) != 2:
        raise MakeSyntaxError
    return sides[0].rstrip(), sides[1].lstrip()


@lru_cache(maxsize=4096)
def parts(text: str) -> tuple[str | MakeReference, ...]:
    found: list[str | MakeReference] = []
    done = 0
    for start, end in _references(text):
        if end > len(text):
            return (UNKNOWN,)  # a bracket is left open, which make refuses
        body = text[start + 2 : end - 1] if end - start > 2 else text[start + 1 : end]
        call = _FUNCTION.match(body)
        reference = MakeReference(call[1], body[call.end() :]) if call else MakeReference("", body)
        found += [text[done:start], "$" if body == "$" else reference]
        done = end
    return tuple(filter(None, [*found, text[done:]]))


def arguments(body: str, most: int = 0) -> list[str]:
    """Split at the commas outside brackets. The last of `most` arguments keeps its commas."""
    found: list[str] = []
    depth = done = 0
    for match in re.finditer("[(),]", _masked(body)):
        depth += (match[0] == "(") - (match[0] == ")")
        if match[0] == "," and not depth and len(found) != most - 1:
            found.append(body[done : match.start()])
            done = match.end()
    return [*found, body[done:]]


def substitution(body: str) -> tuple[str, str, str] | None:
    """Split the body of `$(name:old=new)`."""
    match = ":" in body and re.fullmatch(r"([^:]*):([^=]*)=.*", _masked(body))
    if not match:
        return None
    return body[: match.end(1)], body[match.start(2) : match.end(2)], body[match.end(2) + 1 :]


def _masked(text: str) -> str:
    """Blank out the references, so that a search finds only what stands outside them."""
    for start, end in list(_references(text)):
        text = text[:start] + "$" * (end - start) + text[end:]
    return text


def _references(text: str) -> Iterator[tuple[int, int]]:
    end = 0
    while (start := text.find("$", end)) >= 0:
        is_bracketed = text[start + 1 : start + 2] in _BRACKETS
        end = _closing(text, start + 1) + 1 if is_bracketed else min(start + 2, len(text))
        yield start, end


def _closing(text: str, opening: int) -> int:
    depth = 0
    for match in _BRACKETS[text[opening]].finditer(text, opening):
        depth += 1 if match[0] == text[opening] else -1
        if not depth:
            return match.start()
    # make minds this only in a text that it expands.
    return len(text)
