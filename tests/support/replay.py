"""Making a fix's edits in the text of a .config, as a person would, and seeing what conf makes of that."""

import re

from configurator.language.expressions import quote

_LINE = re.compile(r"^(?:CONFIG_(\w+)=(.*)|# CONFIG_(\w+) is not set)$", re.MULTILINE)
_UNMET = re.compile(r"unmet direct dependencies detected for (\w+)")


def values_in(text):
    """Each value as .config spells it."""
    return {match[1] or match[3]: match[2] if match[1] else "n" for match in _LINE.finditer(text)}


def unmet_in(messages):
    return set(_UNMET.findall(messages))


def spelled(model, name, value):
    return quote(value) if model.types[name] == "string" else value


def with_edits(model, text, edits):
    edited = {edit.option for edit in edits}
    kept = _LINE.sub(lambda match: "" if (match[1] or match[3]) in edited else match[0], text)
    return kept + "".join(f"CONFIG_{name}={spelled(model, name, value)}\n" for name, _, value in edits)


def changes_between(model, before, after):
    """What differs between two files. To conf, an option without a line is n, 0 or empty."""
    old, new = values_in(before), values_in(after)
    absent = {"int": "0", "hex": "0x0", "string": '""'}

    def value(values, name):
        return values.get(name, absent.get(model.types[name], "n"))

    return {name: value(new, name) for name in old | new if value(old, name) != value(new, name)}


def predicted_changes(model, fix):
    changes = (*fix.edits, *fix.effects)
    return {name: spelled(model, name, new) for name, old, new in changes if old != new}
