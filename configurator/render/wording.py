"""Every sentence that a reason can become. No other module puts a reason into words.

In a sentence, {option} is the reason's subject, and {subject} the same with its lead. {value} is the value
as the subject's type spells it, and {text} the value as it is. {if} is the line's own condition, if it has
one. A list takes a limit and a last word, as in {names:3 or}, or chooses by its length, as in {names:is|are}.
"""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import get_args

from configurator.language.expressions import Expr, Or, Probe, atoms
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Origin
from configurator.model.phrases import format_expr, format_typed, format_value, join_names, option_title
from configurator.reasoning.explain.explanation import Explanation
from configurator.reasoning.explain.reasons import Reason

_LEADS = {
    "": "{}",
    "no prompt": "{} has no prompt, and",
    "unset": "Nothing sets it, so it",
    "dropped": "So it",
}

SENTENCES = {
    # Conditions
    "depends on": "{option} depends on {expr}",
    "if": "{option} is inside `if {expr}`",
    "menu": "{option} is in a menu that depends on {expr}",
    "choice": "{option} is in a choice that depends on {expr}",
    "choice mode": "{option} can be no higher than its choice",
    "visible if": "{option} is in a menu that shows only if {expr}",
    "inline if": "{option} can be set only if {expr}",
    "set": "Another option sets {option} only while {expr} holds",
    "set default": "Another option gives {option} a default only while {expr} holds",
    "depends on: module": "{option} depends on {expr}: built-in code cannot use {names} as a module",
    # Modules, files and lines
    "built: needs": "{option} needs {expr}",
    "built: never": "This line rules out {option}",
    "built: always": "No option has a say in whether {option} is built",
    # User values
    "user value": "The configuration sets it to {value}",
    "user value: changeable": "{option} is {value}, and you can change it",
    "transitional": "{option} is the former name of {names}: its line is read, but never written",
    "transitional: unused": "{option} is a former name that no option takes over: its line is never written",
    # Defaults and ranges
    "default": "{subject} defaults to {expr}{if}",
    "default: idle": "{subject} defaults to {expr} only{if}",
    "default: given": "{subject} defaults to {expr}, given {condition}",
    "default: always": "{option} is always y",
    "default: none": "{subject} is n: it has no default",
    "default: none here": "{subject} has no value of its own: its defaults are for other configurations",
    "default: no text": "{subject} has no value of its own: it has no default",
    "default: kept": "{subject} keeps {expr}, which the file marks as its default though that has changed",
    "set: active": "{other} sets {option} to {expr}{if}",
    "set default: active": "{other} gives {option} the default {expr}{if}",
    "range: fatal": "A value out of range stops the build",
    "range": "{option} has the range {names:2 to}",
    "range: low": "The range of {option} starts at {text}{which}{if}",
    "range: high": "The range of {option} ends at {text}{which}{if}",
    # select and imply
    "select": "{other} selects {option}{if}",
    "imply": "{other} implies {option}{if}",
    "select: active": "{option} is selected by {other}{if}",
    "imply: active": "{option} is implied by {other}{if}",
    "select: also": "{option} is also selected by {names:30 and}",
    "imply: also": "{option} is also implied by {names:30 and}",
    "select: also briefly": "{option} is also selected by {names:3 and}",
    "imply: also briefly": "{option} is also implied by {names:3 and}",
    "imply: caps": "That holds {option} to its dependencies, whatever its defaults say",
    "select: void": "{other} selects it, but here a select cannot override dependencies",
    "select: idle": "{other} selects it only{if}",
    "select: needed": "{option} has no prompt, so it is {text} only when selected, by {names:3 or}",
    "select: possible": "Or it could be selected, by {names:3 or}",
    "select: possible at y": "Or it could be selected at y, by {names:3 or}",
    "select: likewise": "It is likewise with {names}",
    "select: only": "{subject} is {text} only by {names}{, if}",
    "prompt: helper": "{option} has no prompt, so it is on only when selected",
    "prompt: unselected": "{option} has no prompt, and nothing that selects it can be on here: {names:3 or}",
    "prompt: stranded": "{option} has no prompt and no default, and nothing selects it",
    "unmet dependency": "That overrides its dependencies, which draws a warning",
    "unmet dependency: fatal": "That overrides its dependencies, which stops the build",
    # Choices
    "choice: picked": "{names} is in {option}, where the configuration picks {other}",
    "choice: default": "{names} is in {option}, where the default is {other}",
    "choice: forbids": "Its choice does not let it be {text}",
    "choice: only member": "{other} is the only visible member of {option}",
    "choice: empty": "{Option} is off, for no member can be chosen",
    "choice: optional": "{other} is in {option}, which is optional, and off",
    "choice: one member": "Exactly one visible member of {option} is y",
    "choice: one of these": "Exactly one visible member of {option} is y, and that has {names}",
    # Types and modules
    "type: bool": "{option} is a bool, so it is never m",
    "type: counts as n": "{option} is of type {text}, which counts as n",
    "type: must be empty": "{option} would have to be empty: delete its line from the configuration",
    "type: nothing else": "{option} can be nothing else under these rules",
    "modules": "{option} can be m only while {names} is on",
    "modules: never": "{option} is never m, for no modules option allows it",
    "modules: missing": "{option} can be m only with a modules option, and there is none",
    # What nobody can change
    "undefined": "{names} {names:is|are} not defined here, so {names:it is|they are} always n",
    "undefined: part": "{names} needs {text}",
    "architecture": '"{text}" is the architecture',
    "architecture: elsewhere": "{operands} {operands:exists|exist} only on {names}",
    "architecture: stranded": "{option} has no prompt and no default, and nothing selects it on {text}",
    "architecture: default": "{subject} defaults to {expr}{if}",
    "environment": "{expr} gave {answer}, from the environment variable {names}",
    "toolchain": "Asking {tool} gave {answer}: {expr}",
    "toolchain: needs": "{option} asks {tool}, which gave {answer}; it takes {text}",
    "toolchain: needs more": "{option} asks {tool}, which gave {answer}; it takes at least {text}",
    "toolchain: needs less": "{option} asks {tool}, which gave {answer}; it takes at most {text}",
    "toolchain: has part": "In {tool} there is {text}",
    "toolchain: no part": "That needs {text}, in {tool}",
    "toolchain: needs part": "{option} needs {text}",
    "toolchain: needs no part": "{option} is held on by {text}",
    "toolchain: probe": "The probe is {expr}",
    "toolchain: missing": "0 usually means that {tool} is not installed",
    "constant": "{expr} never holds",
    "constant: y": "{option} is always y",
    "constant: y here": "{option} is always y on {text}",
    "dead": "{names} can never be on either",
    "dead: option": "{option} can never be on either",
    # The one cause of a group of lost values
    "user value: new": "{option} is new, and is {value}",
    "user value: new and off": "{option} is new, and off. Turn it on to keep these",
    "user value: other": "Nothing is in the way: the configuration just has other values",
    "user value: in the way": "The cause is {option}, which is {value}",
    "select: forces": "{option} is {value}, and holds these on",
    "type: changed": "{option} is of type {text} here, so its line is not read",
    "undefined: needs": "It takes {text}",
    "depends on: unmet": "It takes {expr}, which does not hold here",
    "toolchain: not installed": "{tool} is not installed",
    "toolchain: lacks": "{tool} here lacks what these need; for the first, {expr} gave {answer}",
    # What stops a build
    "stops: undefined": "{names} is not defined",
    "stops: no prompt": "{option} has no prompt, so no fragment may set it",
    "stops: unread": "This line cannot be read: {text}",
    "stops: encoding": "This file must be in UTF-8, with no byte-order mark",
    "stops: indented": "This line must not be indented: {text}",
    "stops: unmet": "{option} is selected against its dependencies",
    "stops: range": "{option} would be {value}, which is out of range",
    # What is left out
    "more: ask": "{option} is {value}; ask about it to go further",
    "more: likewise": "It is likewise with {operands}",
    "more: definitions": "The conditions of {text} more of its definitions do not hold either",
    "more: count": "And {text} more like these",
    # Lint
    "cycle": "{names[0]} {text} {names[1]}",
    "undefined: effect": "As a condition it is always n, as a value it is its own name, "
    "and selecting it does nothing",
    "undefined: prefix": "{names} is defined: names have no {text} here",
    "undefined: resembles": "It resembles {names}",
    "select: witnessed": "{other} selects {option}{if}, and in the witness that makes it {text}",
    "select: holds": "Whenever the prompt shows, a select holds it at the highest value on offer",
    "choice: decides": "{other} is a member of {option}, which alone decides its value",
    "choice: no prompts": "It has no member with a prompt",
    "choice: no alternative": "Whenever it shows, no other member of {option} can be chosen",
    "choice: never visible": "{expr} is never a visible member while it holds",
    "range: line": "range {operands:2}",
    "range: one value": "Whenever the prompt shows, its range is one value",
    "modules: none": "There is no modules option",
    "modules: off": "It can be m only while {names} is on",
    "default: line": "default {expr}{if}",
    "default: shadowed": "Whenever it could, an earlier default applies instead",
    "default: never": "Its condition never holds",
    "default: never together": "Its condition never holds while the dependencies of {option} do",
    "depends on: never together": "The conditions of its prompts and defaults cannot hold",
    "depends on: also": "It also needs {expr}",
    "depends on: implied": "Its other dependencies imply {expr}",
    "depends on: never n": "That is never n",
    "code: needs": "The file needs {expr}",
    "code: within": "It is within `{text}`",
    "code: never": "No configuration{of} would take it, wherever it stood",
    "code: always": "Every configuration{of} would take it, wherever it stood",
    "code: undefined": "No Kconfig file defines {names:4 or}",
}

FINDINGS = {
    "recursive-dependency": "The value of {text} depends on itself",
    "unmet-dependency": "{other} can select {option} against its dependencies",
    "select-of-choice": "{other} {text} {option} to no effect",
    "empty-choice": "{Option} can be visible while no member is",
    "undefined": "{names} is defined nowhere, but {text} refers to it",
    "false-optional": "The prompt of {option} never offers a choice",
    "dead": "{option} can never be on",
    "never-set": "{option} never has a value",
    "never-m": "{option} is a tristate, but can never be m",
    "never-y": "{option} can be m, but never y",
    "dead-default": "`{text}` of {option} can never apply",
    "redundant-dependency": "{Option} need not depend on {expr}",
    "dead-file": "No configuration compiles this file",
    "dead-block": "The branch `{text}` is never compiled",
    "undead-block": "The branch `{text}` is compiled whenever its file is",
}

# A step of a trace is a run of these, so some begin with the punctuation that joins them to the one before.
TRACE = {
    "depends on": "depends on {expr}",
    "if": "inside if {expr}",
    "menu": "the menu depends on {expr}",
    "choice": "the choice depends on {expr}",
    "choice mode": "no higher than {expr}",
    "visible if": "the menu shows only if {expr}",
    "inline if": "prompt if {expr}",
    "set": "while {expr}",
    "set default": "while {expr}",
    "set: line": "set to {expr}{if}",
    "set default: line": "set default {expr}{if}",
    "user value: overruled": "ignored: another option sets it",
    "none": "there is none",
    "none holds": "none holds",
    "none active": "none is active",
    "title": "{option}",
    "definition": "the definition of {option}",
    "prompt": 'prompt "{text}"',
    "visibility: transitional": "transitional, so its line is read",
    "visibility: no prompt": "it has no prompt",
    "visibility: shows": "its prompt shows",
    "visibility: not offered": "its choice does not offer it",
    "visibility: n": "hidden: ",
    "visibility: m": "m at most: ",
    "visibility: y": "its prompt shows, and m counts as y: ",
    "user value: taken": "taken: it is visible",
    "user value: read": "taken, for its successor's sake",
    "user value: capped": "capped at m by the visibility",
    "user value: dropped": "dropped: it is out of range",
    "user value: ignored": "ignored: it is not visible",
    "user value: of members": "the members have {names}",
    "user value: of no member": "no member has one",
    "default": "default {expr}{if}",
    "default: unused": "not used: the user value comes first",
    "default: first": "the first that holds: ",
    "default: leaves": ", which leaves {value}",
    "default: capped": ", capped at m by its conditions",
    "default: of choice": "the first default that holds and is visible",
    "default: first member": "the first visible member",
    "pushed by": "by {names:2 and}",
    "pushed: member": "it never reaches a member of a choice",
    "imply": "{expr} implies it{if}",
    "imply: none": "nothing implies it",
    "imply: no m": ", which rules out m",
    "imply: unused": "; the user value comes first",
    "imply: capped": ", but its dependencies are {text}",
    "imply: raises": ", which raises the default",
    "select": "{expr} selects it{if}",
    "select: none": "nothing selects it",
    "select: raises": ", which raises it from {text}",
    "select: holds": ", so it can go no lower",
    "select: no m": "; the imply rules out m",
    "and": "; ",
    "modules": "modules: {expr}",
    "modules: bool": "a bool turns m into y",
    "modules: none": "m becomes y without modules",
    "modules: off": "m becomes y, as {names} is n",
    "range": "range {operands:2}{if}",
    "range: inside": "{names:2 to}: {value} is inside",
    "range: outside": "{names:2 to}: {value} is outside, so it is clamped",
    "mode: n": "the choice is off",
    "mode: m": "any members may be m",
    "mode: y": "exactly one member is y",
    "choice: chosen": "{other} is chosen",
    "choice: none": "no member is chosen",
    "choice: none visible": "no member is visible",
    "choice: picked": "the last visible member that was set to y",
    "choice: default": "no visible member is set to y, so the default",
    "choice: default refused": "the default is set to n",
    "result: untyped": "it has no type, so it counts as undefined",
    "result: recursive": "its dependencies are recursive, so the order of evaluation matters too",
    "result: choice": "only the members get lines in .config",
    "result: unmet": "it is kept, with a warning of unmet dependencies",
    "result: unwritten": "it gets no line in .config",
    "result: not set": 'written as "is not set"',
    "result: written": "written to .config",
}


def word_reason(reason: Reason) -> str:
    sentence = _fill(SENTENCES[reason.kind], reason)
    return (
        f"{sentence}, which is {reason.value} in the witness"
        if reason.value and reason.kind in get_args(Origin)
        else sentence
    )


def word_finding(finding: Reason) -> str:
    return _fill(FINDINGS[finding.kind], finding)


def word_trace(configuration: Configuration, remarks: Iterable[Reason]) -> str:
    """Each option in an expression gets its value beside it."""
    return "".join(_fill(TRACE[each.kind], each, partial(_with_values, configuration)) for each in remarks)


def word_summary(model: Model, explanation: Explanation) -> str:
    name, wanted = explanation.option, explanation.wanted
    now = f"is {format_value(model, name, explanation.value)}" if explanation.has_value else "has no value"
    if model.options[name].is_unsure and explanation.value != "n":
        return f"Options alone do not decide whether {name} is built."
    if model.options[name].is_target:
        return f"{name} is {'not ' * (explanation.value == 'n')}built."
    if explanation.instead:
        return f"{name} {now}. To turn it off, choose {join_names(explanation.instead, last='or')} instead."
    change = "change it" if wanted is None else f"set it to {format_value(model, name, wanted)}"
    return f"{name} {now}, and you {f'cannot {change} here' if explanation.blocked else f'can {change}'}."


def _fill(template: str, reason: Reason, spell: Callable[[Expr], str] = format_expr) -> str:
    subject, expr = reason.subject, reason.expr
    title = option_title(subject) if subject else ""
    condition = "" if reason.condition is None else spell(reason.condition)
    fields = {
        "option": title,
        "Option": title.replace("the choice", "The choice", 1).replace("its choice", "A choice", 1),
        "subject": _LEADS[reason.lead].format(title),
        "other": reason.other,
        "names": _List(reason.names),
        "of": f" of {join_names(reason.names, last='or')}" if reason.names else "",
        "tool": "".join(reason.names),
        "value": format_typed(subject.type if subject else "", reason.value),
        "text": reason.value,
        "expr": "" if expr is None else spell(expr),
        "operands": _List(map(spell, expr.operands) if isinstance(expr, Or) else ()),
        "which": f", which is {expr}" if expr else "",
        "answer": (expr.text if isinstance(expr, Probe) else "") or "nothing",
        "condition": condition,
        "if": condition and f" if {condition}",
        ", if": condition and f", if {condition}",
    }
    return template.format_map(fields)


class _List(list[str]):
    def __format__(self, spec: str) -> str:
        if "|" in spec:
            return spec.split("|")[len(self) > 1]
        most, _, last = (spec or "4 and").partition(" ")
        return join_names(self, int(most), last) if last else " ".join(self)


def _with_values(configuration: Configuration, expr: Expr) -> str:
    model = configuration.model
    probes = {atom.macro: atom for atom in atoms(expr) if isinstance(atom, Probe)}

    def with_value(token: re.Match[str]) -> str:
        word = token[0]
        if word in probes:
            return f"{word} [={configuration.text(probes[word])}]"
        known = model.type_of(word) != "unknown"
        return f"{word} [={format_value(model, word, configuration.value(word))}]" if known else word

    return re.sub(r'"(?:[^"\\]|\\.)*"|\$\(.*\)|\w+', with_value, format_expr(expr))
