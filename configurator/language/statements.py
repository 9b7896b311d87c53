"""What the parser makes of one line."""

from typing import TypeAlias

from configurator.language.expressions import Atom, Expr, Record


class Config(Record, frozen=True):
    name: str
    is_menu: bool


class Choice(Record, frozen=True):
    name: str | None


class Titled(Record, frozen=True):
    """`menu`, `comment` or `mainmenu`."""

    keyword: str
    title: str
    quoted: bool = True


class If(Record, frozen=True):
    condition: Expr


class End(Record, frozen=True):
    block: str


class Source(Record, frozen=True):
    path: str
    quoted: bool


class Assignment(Record, frozen=True):
    name: str
    operator: str
    value: str


class Prompt(Record, frozen=True):
    """A type, a prompt, or both."""

    type: str | None
    text: str | None
    condition: Expr | None
    quoted: bool = True


class Default(Record, frozen=True):
    type: str | None
    value: Expr
    condition: Expr | None


class Depends(Record, frozen=True):
    on: Expr
    condition: Expr | None


class Select(Record, frozen=True):
    """`select` or `imply`."""

    keyword: str
    target: str
    condition: Expr | None


class Range(Record, frozen=True):
    low: Atom
    high: Atom
    condition: Expr | None


class Visible(Record, frozen=True):
    condition: Expr | None


class Flag(Record, frozen=True):
    """`modules`, `optional`, `transitional`, or `option NAME[=ARGUMENT]`, whose name keeps its "option"."""

    name: str
    argument: str | None = None


class Help(Record, frozen=True):
    keyword: str


Statement: TypeAlias = (
    Config
    | Choice
    | Titled
    | If
    | End
    | Source
    | Assignment
    | Prompt
    | Default
    | Depends
    | Select
    | Range
    | Visible
    | Flag
    | Help
)
