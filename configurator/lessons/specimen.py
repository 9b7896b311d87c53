"""A small Kconfig text, read as any of several releases would read it. No command is ever run."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from msgspec import Struct

from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.language.diagnostics import KconfigError, Location, Message
from configurator.language.host import Host
from configurator.model.building import builder
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.user_values import Assignment, UserValues
from configurator.model.values import is_valid

DIALECTS = ("4.11", "6.1", "6.12")

_MODULES_LINE = re.compile(r"^([ \t]+)(?:option[ \t]+)?modules[ \t]*$", re.MULTILINE)


class Toolchain(Struct, frozen=True, forbid_unknown_fields=True):
    """A recording of what some commands print, which stands in for running them."""

    environment: Mapping[str, str] = {}
    prints: Mapping[str, str] = {}


class Problem(NamedTuple):
    line: int | None
    text: str
    fatal: bool = False

    def __str__(self) -> str:
        return f"Line {self.line}: {self.text}" if self.line else self.text


class ParseResult(NamedTuple):
    model: Model | None  # None if the text is refused
    problems: list[Problem]  # a fatal one comes first


def respelled(source: str, dialect: str) -> str:
    """The one keyword whose two spellings would keep nearly every model out of some release."""
    keyword = "modules" if dialects.named(dialect).modules_keyword else "option modules"
    return _MODULES_LINE.sub(rf"\1{keyword}", source)


def read(source: str, dialect: str, toolchain: Toolchain) -> ParseResult:
    problems: list[Problem] = []

    def replay(command: str, at: Location) -> str:
        if command not in toolchain.prints:
            problems.append(Problem(at.line, f"$(shell) runs nothing here, so `{command}` gave no text"))
        return toolchain.prints.get(command, "")

    def report(message: Message) -> None:
        problems.append(Problem(message.at.line, message.text))

    # The line being typed has no newline yet, which some releases of conf would refuse.
    text = source.removesuffix("\n") + "\n"
    host = Host(environment=toolchain.environment, shell=replay, report=report)
    try:
        return ParseResult(builder.from_text(text, dialects.named(dialect), host), problems)
    except KconfigError as error:
        return ParseResult(None, [Problem(error.at.line, error.reason, fatal=True), *problems])
    except ConfiguratorError as error:
        return ParseResult(None, [Problem(None, str(error), fatal=True), *problems])


def configured(model: Model, lines: Iterable[Assignment]) -> Configuration:
    """Like conf, it passes over a line whose option does not exist or cannot take the value."""
    usable = [(name, value) for name, value in lines if is_valid(model.type_of(name), value)]
    return Configuration(model, UserValues(model, usable))
