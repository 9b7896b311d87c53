"""Which options have other rules in the new model than in the old, and on which lines. No solver is asked."""

from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from msgspec import structs

from configurator.language.diagnostics import Location
from configurator.language.expressions import unparse
from configurator.model.model import (
    Conditions,
    Model,
    Option,
    Select,
    conditions_without,
    inline_condition,
    is_choice,
)

RuleKind = Literal["type", "dependency", "prompt", "default", "range", "select", "imply", "choice"]

_CONDITIONS = {
    "depends on": "depends on {}",
    "if": "if {}",
    "menu": "depends on {} (of a menu)",
    "choice": "depends on {} (of a choice)",
    "visible if": "visible if {}",
}


class RuleLine(NamedTuple):
    kind: RuleKind
    text: str
    at: Location
    by: str = ""  # the option that selects or implies
    is_new: bool = True  # whether it is a line of the new model


def options_with_other_rules(old: Model, new: Model) -> list[str]:
    """List the options that may get another value even if all that they read is the same."""
    names = [name for name in dict.fromkeys([*new.options, *old.options]) if not is_choice(name)]
    if structs.replace(old.dialect, name=new.dialect.name) != new.dialect:
        return names
    changed = {name for name in names if _rules(old, name) != _rules(new, name)}
    # A choice is decided as a whole.
    changed.update([each for name in changed for model in (old, new) for each in fellow_members(model, name)])
    return [name for name in names if name in changed]


def changed_selectors(old: Option, new: Option) -> list[str]:
    """List the options that select this one otherwise than before, if only by what their selects inherit."""
    before, after = ({(each.by, _bare(each.conditions)) for each in it.selected_by} for it in (old, new))
    return sorted({by for by, _ in before ^ after})


def fellow_members(model: Model, name: str) -> list[str]:
    """List all the members of an option's choice, if it is in one."""
    return list(model.options[model.choice_of[name]].members) if name in model.choice_of else []


def _rules(model: Model, name: str) -> object:
    """All that decides an option's value, without places, prompts' words, or the number of its choice."""
    option = model.options.get(name)
    if option is None:
        return None
    return (
        option.type,
        (*option.flags,),
        (*option.members,),
        option.type == "tristate" and name not in model.before_modules and model.modules,
        name in model.early_tristates,
        option.choice and _rules(model, option.choice),
        [_bare(each.conditions) for each in option.definitions],
        [_bare(each.conditions) for each in option.prompts],
        [(each.keyword, each.value, _bare(each.conditions)) for each in option.defaults],
        [(each.low, each.high, _bare(each.conditions)) for each in option.ranges],
        {(each.by, _bare(each.conditions)) for each in option.selected_by},
        {(each.by, _bare(each.conditions)) for each in option.implied_by},
    )


def _bare(conditions: Conditions) -> Hashable:
    # All that varies in a choice's mode is whether it is compared with y.
    return tuple(type(each.expr) if each.origin == "choice mode" else each.expr for each in conditions)


def changed_lines(old: Model, new: Model, name: str) -> list[RuleLine]:
    """List the lines about an option that only one model has."""
    before = [each._replace(is_new=False) for each in _lines_about(old, name)]
    after = _lines_about(new, name)
    matcher = SequenceMatcher(None, [it.text for it in before], [it.text for it in after], autojunk=False)
    return [
        line
        for verb, start, end, new_start, new_end in matcher.get_opcodes()
        if verb != "equal"
        for line in (*before[start:end], *after[new_start:new_end])
    ]


def entry_lines(option: Option, *, is_new: bool) -> list[RuleLine]:
    """List an option's own entry, for when it is added or removed."""
    lines = [RuleLine("type", f"config {option.name}", option.at)]
    lines += (each for each in _own_lines(option) if each.text.startswith(("depends on", "default")))
    lines += (
        RuleLine("select", f"{verb} {each.target}{_own_if(each.conditions)}", each.at)
        for verb, selects in (("select", option.selects), ("imply", option.implies))
        for each in selects
    )
    lines += _pushes(option)
    return [each._replace(is_new=is_new) for each in lines]


def _lines_about(model: Model, name: str) -> list[RuleLine]:
    option = model.options.get(name)
    if option is None:
        return []
    lines = [RuleLine("type", " ".join([option.type, *option.flags]), option.at), *_own_lines(option)]
    if option.choice:
        choice = model.options[option.choice]
        heading = " ".join(["choice of", *choice.members, *(f"({flag})" for flag in choice.flags)])
        lines += [RuleLine("choice", heading, choice.at), *_own_lines(choice)]
    return [*dict.fromkeys(lines), *_pushes(option)]


def _pushes(option: Option) -> list[RuleLine]:
    pushed: dict[RuleKind, Sequence[Select]] = {"select": option.selected_by, "imply": option.implied_by}
    lines = (
        RuleLine(verb, f"{verb} {option.name}{_own_if(each.conditions)} (in {each.by})", each.at, each.by)
        for verb, selects in pushed.items()
        for each in selects
    )
    return sorted(lines, key=lambda each: each.text)


def _own_lines(option: Option) -> Iterator[RuleLine]:
    for definition in option.definitions:
        for each in conditions_without("choice mode", definition.conditions):
            yield RuleLine("dependency", _CONDITIONS[each.origin].format(unparse(each.expr)), each.at)
    for prompt in option.prompts:
        yield RuleLine("prompt", f"prompt{_own_if(prompt.conditions)}", prompt.at)
        for each in prompt.conditions:
            if each.origin == "visible if":
                yield RuleLine("prompt", _CONDITIONS[each.origin].format(unparse(each.expr)), each.at)
    for default in option.defaults:
        text = f"{default.keyword} {unparse(default.value)}{_own_if(default.conditions)}"
        yield RuleLine("default", text, default.at)
    for limits in option.ranges:
        bounds = f"{unparse(limits.low)} {unparse(limits.high)}"
        yield RuleLine("range", f"range {bounds}{_own_if(limits.conditions)}", limits.at)


def _own_if(conditions: Conditions) -> str:
    own = inline_condition(conditions)
    return "" if own is None else f" if {unparse(own)}"
