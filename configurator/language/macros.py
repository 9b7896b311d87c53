"""The macro language: variables, functions and `$(shell)`."""

import json
import os
import re
from collections.abc import Callable, Container, Mapping, Sequence
from concurrent.futures import Future
from typing import NamedTuple

from msgspec.structs import replace

from configurator.language import limits
from configurator.language.diagnostics import KconfigError, Location, Message
from configurator.language.dialect import Dialect
from configurator.language.host import Host
from configurator.language.statements import Assignment
from configurator.language.waiting import result_of

_ARITY = {"error-if": 2, "filename": 0, "info": 1, "lineno": 0, "shell": 1, "warning-if": 2}
_WORD = re.compile(r"[A-Za-z0-9_-]*")
_WORD_WITH_PATH = re.compile(r"[A-Za-z0-9_./-]*")
_SHELL_VARIABLE = re.compile(r"\$(?:(\w+)|\{([^}]*)\})", re.ASCII)
_PARENTHESES = re.compile(r"[(),]")


class Variable(NamedTuple):
    value: str
    recursive: bool
    command: str = ""  # the last `$(shell)` that went into a simple variable


# A variable whose command still runs is waited for by whoever first needs it.
Variables = Mapping[str, Variable | Future[Variable]]


def naming_options(line: str, defined: Container[str]) -> str:
    """The expanded line, with each result that is an option's name as a plain word, and no longer a probe."""

    def plain(token: re.Match[str]) -> str:
        text, quoted, source, _ = json.loads(token[1])
        return _token(text, quoted, source, "") if text in defined and not quoted else token[0]

    return re.sub("\0([^\0]*)\0", plain, line)


def _token(text: str, quoted: bool, source: str, command: str) -> str:
    return f"\0{json.dumps([text, quoted, source, command])}\0"


class Expander:
    """Expands the macros of one line. It shares no mutable state, so lines can expand in parallel."""

    def __init__(
        self,
        at: Location,
        variables: Variables,
        host: Host,
        getenv: Callable[[str], str | None],
        dialect: Dialect,
    ) -> None:
        self.messages: list[Message] = []
        self._at = at
        self._variables = variables
        self._getenv = getenv
        self._host = host
        self._dialect = dialect
        self._active: list[str] = []
        self._depth = 0
        self._calls = 0
        self._command = ""

    def assign(self, assignment: Assignment) -> Variables:
        """The variables after an assignment."""
        name = self._expand(assignment.name, ())
        return {**self._variables, name: self.value_of(replace(assignment, name=name))}

    def value_of(self, assignment: Assignment) -> Variable:
        appends = assignment.operator == "+=" and assignment.name in self._variables
        old = self._lookup(assignment.name) if appends else None
        recursive = old.recursive if old else assignment.operator != ":="
        value = assignment.value if recursive else self._expand(assignment.value, ())
        if old:
            value = self._bounded(f"{old.value} {value}")
        return Variable(value, recursive, self._command)

    def _lookup(self, name: str) -> Variable:
        variable = self._variables[name]
        return result_of(variable) if isinstance(variable, Future) else variable

    def expand_line(self, line: str) -> str:
        """The line with an EXPANSION token, as the grammar has it, for each word or string with a macro."""
        pieces = []
        position = 0
        while position < len(line) and line[position] != "#":
            self._command = ""
            quoted = line[position] in "\"'"
            text, end = self._string(line, position) if quoted else self._word(line, position)
            source = line[position : max(end, position + 1)]
            position += len(source)
            if "$" not in source:
                pieces.append(source)
            elif "\n" in text:
                # As a value or a title, it would add lines of its own to .config.
                raise KconfigError(self._at, f"{source[:200]} expands to text with a line break")
            elif text or quoted:
                pieces.append(_token(text, quoted, source, self._command))
        return "".join(pieces).strip()

    def _word(self, line: str, position: int) -> tuple[str, int]:
        text = ""
        word = _WORD_WITH_PATH if self._dialect.path_characters else _WORD
        while plain := word.match(line, position):
            text, position = text + plain[0], plain.end()
            if not line.startswith("$", position):
                break
            value, position = self._reference(line, position, ())
            text += value
        return text, position

    def _string(self, line: str, start: int) -> tuple[str, int]:
        text = ""
        position = start + 1
        while position < len(line) and line[position] != line[start]:
            if line[position] == "$":
                value, position = self._reference(line, position, ())
            elif line[position] == "\\":
                value, position = line[position + 1 : position + 2], position + 2
            else:
                value, position = line[position], position + 1
            text += value
        if self._dialect.environment_in_strings and "$" in text:
            text = _SHELL_VARIABLE.sub(
                self._shell_variable, text.replace("$UNAME_RELEASE", os.uname().release)
            )
        return text, position + 1

    def _shell_variable(self, reference: re.Match[str]) -> str:
        """`$NAME` and `${NAME}` stay as they are written if the variable is not set."""
        name = reference[1] or reference[2]
        return reference[0] if self._getenv(name) is None else self._environment(name)

    def _expand(self, text: str, arguments: Sequence[str]) -> str:
        result = ""
        position = 0
        while (dollar := text.find("$", position)) >= 0:
            value, end = self._reference(text, dollar, arguments)
            result = self._bounded(result + text[position:dollar] + value)
            position = end
        return self._bounded(result + text[position:])

    def _reference(self, text: str, dollar: int, arguments: Sequence[str]) -> tuple[str, int]:
        """The value of the `$(...)` at `dollar`, and where it ends. A lone `$` stands for itself."""
        if not text.startswith("$(", dollar):
            return "$", dollar + 1
        parts = []
        start = dollar + 2
        nesting = 0
        for mark in _PARENTHESES.finditer(text, start):
            if mark[0] == "(":
                nesting += 1
            elif nesting:
                nesting -= mark[0] == ")"
            else:
                parts.append(text[start : mark.start()])
                start = mark.end()
                if mark[0] == ")":
                    return self._call(parts, arguments), start
        raise KconfigError(self._at, f"unterminated reference to '{text[dollar + 2 :][:200]}': missing ')'")

    def _call(self, parts: list[str], arguments: Sequence[str]) -> str:
        if len(parts) == 1 and re.fullmatch("[0-9]{1,4}", parts[0]) and 0 < int(parts[0]) <= len(arguments):
            return arguments[int(parts[0]) - 1]
        self._calls += 1
        self._depth += 1
        if self._depth > limits.MACRO_DEPTH:
            raise KconfigError(self._at, f"macros nested more than {limits.MACRO_DEPTH} deep")
        if self._calls > limits.MACRO_CALLS_PER_LINE:
            raise KconfigError(self._at, f"more than {limits.MACRO_CALLS_PER_LINE:,} macro calls in one line")
        name, *values = [self._expand(part, arguments) for part in parts]
        if name in self._variables:
            result = self._variable(name, values)
        elif name in _ARITY:
            result = self._built_in(name, values)
        elif self._dialect.python_functions and (called := self._host.function(name, values, self._at)):
            result, self._command = called.text, called.command or self._command
        else:
            result = "" if values else self._environment(name)
        self._depth -= 1
        return result

    def _variable(self, name: str, arguments: list[str]) -> str:
        variable = self._lookup(name)
        if not variable.recursive:
            self._command = variable.command or self._command
            return variable.value
        if not arguments and name in self._active:
            raise KconfigError(self._at, f"Recursive variable '{name}' references itself (eventually)")
        self._active.append(name)
        value = self._expand(variable.value, arguments)
        self._active.pop()
        return value

    def _environment(self, name: str) -> str:
        self._command = self._command or self._host.command_behind(name) or ""
        return self._getenv(name) or ""

    def _built_in(self, name: str, arguments: list[str]) -> str:
        if len(arguments) != _ARITY[name]:
            amount = "few" if len(arguments) < _ARITY[name] else "many"
            raise KconfigError(self._at, f"too {amount} function arguments passed to '{name}'")
        match name, arguments:
            case "filename", _:
                return self._at.file
            case "lineno", _:
                return str(self._at.line)
            case "shell", [command]:
                self._command = command
                return self._host.shell(command, self._at).rstrip("\n").replace("\n", " ")
            case "info", [text]:
                self.messages.append(Message("info", text, self._at))
            case "warning-if", ["y", text]:
                self.messages.append(Message("warning-if", text, self._at))
            case "error-if", ["y", text]:
                raise KconfigError(self._at, text)
        return ""

    def _bounded(self, text: str) -> str:
        if len(text) > limits.MACRO_CHARACTERS:
            raise KconfigError(self._at, f"a macro expands to over {limits.MACRO_CHARACTERS:,} characters")
        return text
