"""conf's accidents: where its output shows the order in which it works, and not only Kconfig's rules.

conf evaluates once as it reads a file, and that leaves marks on the user values. Before 6.8 it evaluates
everything with an out-of-range number clamped, and only then drops that number's user value. Unless
something makes it evaluate again, other options keep what they made of the clamped value.

Only code that must reproduce conf's bytes needs this. All other code uses a Configuration as it is.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from msgspec import structs

from configurator.language.text import encode
from configurator.model.editing import has_modes
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.user_values import Edit
from configurator.model.values import Y

OLD_HASH_BUCKETS = 9973


def as_conf_writes(
    read: Configuration, mode: Literal["olddefconfig", "defconfig", "savedefconfig"] = "olddefconfig"
) -> Configuration:
    """The values that one of conf's modes ends with. They are for writing out, not for editing."""
    if read.dialect.library_files:
        return read
    if read.model.cycles and mode == "olddefconfig" and not read.dialect.early_syntax:
        read = _in_table_order(read)
    first = read if read.dialect.clamp_user_values else Configuration(clamping(read.model), read.user)
    stale = first if first is read else _drop_out_of_range(first)
    if mode == "olddefconfig":
        return read if stale is first else stale
    fresh = Configuration(first.model, stale.user)
    if mode == "defconfig":
        return fresh
    return _with_modules_known(fresh.with_edits([*_forgotten_modes(first), *inherited_values(first)]), first)


def _in_table_order(read: Configuration) -> Configuration:
    """A recursive dependency is cut where conf first enters it, as it goes through its table of symbols."""
    ordered = Configuration(read.model, read.user)
    for name in sorted(read.model.options, key=lambda name: symbol_hash(name) % OLD_HASH_BUCKETS):
        ordered.state(name)
    return ordered


def clamping(model: Model) -> Model:
    """Before 6.8 conf dropped a number that is out of range, but only on reading a .config."""
    if model.dialect.clamp_user_values:
        return model
    return replace(model, dialect=structs.replace(model.dialect, clamp_user_values=True))


def _drop_out_of_range(first: Configuration) -> Configuration:
    """Only the dropped numbers are worked out anew. One can move the next's range, so the order is conf's."""
    model, stale = first.model, first
    numbers = [name for name in first.user if model.types[name] in ("int", "hex")]
    for name in sorted(numbers, key=lambda name: symbol_hash(name) % OLD_HASH_BUCKETS):
        if name not in model.choice_of and stale.violated_bound(model.options[name], first.user[name]):
            kept = (
                {each: first.state(each) for each in model.rank} if stale is first else stale.known_states()
            )
            kept.pop(name)
            stale = Configuration(model, stale.user.edited([(name, None)]), known=kept)
    return stale


def _with_modules_known(again: Configuration, first: Configuration) -> Configuration:
    """The second time round, what the modules option reads sees that modules were on the first time."""
    model, modules = again.model, again.model.modules or "n"
    if not (first.level(modules) and any(model.types[name] == "tristate" for name in model.before_modules)):
        return again
    late = replace(model, before_modules=frozenset())
    second = Configuration(late, again.user, known={modules: first.state(modules)})
    return Configuration(
        late, again.user, known={name: second.compute(name) for name in model.before_modules}
    )


def symbol_hash(name: str) -> int:
    """What decides a name's place in conf's table of symbols: 32-bit FNV-1a."""
    digest = 0x811C9DC5
    for byte in encode(name):
        digest = (digest ^ byte) * 0x01000193 % 2**32
    return digest


def _forgotten_modes(first: Configuration) -> Iterator[Edit]:
    """An old choice at y counts as unanswered if one of its visible members has no line."""
    for name in dict.fromkeys(first.model.choice_of.values()):
        choice = first.model.options[name]
        unanswered = has_modes(choice) and any(each not in first.user for each in first.candidates(choice))
        if unanswered and first.level(name) == Y:
            yield name, "n"


def inherited_values(configuration: Configuration) -> Iterator[Edit]:
    """An option that defaults to a transitional one with a user value gets a user value itself."""
    model, user = configuration.model, configuration.user
    for old in filter(user.__contains__, model.transitional):
        for option in model.successors(old):
            default = configuration.active_default(option)
            if default and default.value == old and option.name not in user:
                yield option.name, configuration.value(option.name)
