"""The parts that explanations are made of, and the phrases that they share."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from configurator.language.diagnostics import Location
from configurator.language.expressions import And, Expr, Probe, unparse
from configurator.model.model import Condition, Conditions, Model, Option

_TOOL_NAMES = {
    "cc": "the C compiler",
    "ld": "the linker",
    "as": "the assembler",
    "rust": "the Rust toolchain",
}
_TOOL_IN_MACRO = re.compile(r"\$\((?:(?!CLANG_FLAGS|USER)([A-Z]+)\d?[)_]|(cc|ld|as|rustc)-)|(rust)_")
_LONGEST_EXPRESSION = 160


@dataclass
class Reason:
    """One plain sentence, with the reasons for it in turn."""

    text: str
    rule: str  # the Kconfig construct at work, such as "depends on" or "select"
    option: str | None = None  # the option that the sentence is about
    at: Location | None = None
    menu: list[str] | None = None  # where to find the option, if the user can change it now
    because: list["Reason"] = field(default_factory=list)


def flattened(reasons: Iterable[Reason]) -> Iterator[Reason]:
    for reason in reasons:
        yield reason
        yield from flattened(reason.because)


class Surroundings(NamedTuple):
    """What the tree knows and the model does not."""

    architecture: str | None = None
    architectures_defining: Callable[[str], Sequence[str]] = lambda _: ()


NOWHERE = Surroundings()


def own_conditions(option: Option) -> Iterator[Condition]:
    """The conditions in an option's own definitions, with repeats."""
    for properties in (option.definitions, option.prompts, option.defaults, option.ranges):
        for each in properties:
            yield from each.conditions


def inline_condition(conditions: Conditions) -> Expr | None:
    """A property's own `if`."""
    return conditions[-1].expr if conditions and conditions[-1].origin == "inline if" else None


def title(option: Option) -> str:
    if not option.is_choice:
        return option.name
    return f'the choice "{option.prompts[0].text}"' if option.prompts else "its choice"


def listing(names: Sequence[str], most: int = 4, last: str = "and") -> str:
    """As a sentence has it: A, B and C; or A, B and 7 more."""
    if len(names) > most + 1:
        return f"{', '.join(names[:most])} {last} {len(names) - most} more"
    return f" {last} ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def spelled(*conjuncts: Expr) -> str:
    text = unparse(conjuncts[0] if len(conjuncts) == 1 else And(conjuncts))
    text = re.sub(r"<choice \w+>", "its choice", text)
    return (
        text if len(text) <= _LONGEST_EXPRESSION else text[:_LONGEST_EXPRESSION].rpartition(" ")[0] + " ..."
    )


def requirement(subject: str, condition: Condition, parts: Sequence[Expr]) -> str:
    """That something is subject to some parts of a condition, in the words of the line that set it."""
    expr = spelled(*parts)
    return {
        "depends on": f"{subject} depends on {expr}",
        "if": f"{subject} is inside `if {expr}`",
        "menu": f"{subject} is in a menu that depends on {expr}",
        "choice": f"{subject} is in a choice that depends on {expr}",
        "choice mode": f"{subject} can be no higher than its choice",
        "visible if": f"{subject} is in a menu that shows only if {expr}",
        "inline if": f"{subject} can be set only if {expr}",
    }[condition.origin]


def undefined(names: Sequence[str], surroundings: Surroundings) -> Reason:
    subject, one = listing(names), len(names) == 1
    elsewhere = [surroundings.architectures_defining(name) for name in names]
    if all(elsewhere):
        where = listing(sorted({architecture for each in elsewhere for architecture in each}))
        return Reason(f"{subject} {'exists' if one else 'exist'} only on {where}", "architecture", names[0])
    text = (
        f"{subject} {'is' if one else 'are'} not defined here, so {'it is' if one else 'they are'} always n"
    )
    return Reason(text, "undefined", names[0])


def stranded(option: Option, surroundings: Surroundings) -> Reason:
    text = f"{option.name} has no prompt and no default, and nothing selects it"
    if surroundings.architecture:
        return Reason(f"{text} on {surroundings.architecture}", "architecture", option.name, option.at)
    return Reason(text, "prompt", option.name, option.at)


def tool_of(probe: Probe) -> str:
    """The tool that a probe asks, as far as its text tells."""
    if match := _TOOL_IN_MACRO.search(probe.macro):
        word = (match[1] or match[2] or match[3]).lower()
        return _TOOL_NAMES.get(word, word)
    program = re.search(r"[\w./-]+", probe.command)
    return program[0] if program else "a command"


def probed(probe: Probe, text: str) -> Reason:
    return Reason(f"Asking {tool_of(probe)} gave {text or 'nothing'}: {spelled(probe)}", "toolchain")


def menu_of(model: Model, option: Option, entry: int | None = None) -> list[str]:
    return model.menu_path(model.home(option) if entry is None else model.entries[entry])
