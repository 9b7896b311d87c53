"""conf evaluates once as it reads a file, and that leaves marks on the user values.

Before 6.8 it evaluates everything with an out-of-range number clamped, and only then drops that
number's user value. Unless something makes it evaluate again, other options keep what they made of
the clamped value.
"""

from collections.abc import Iterator
from dataclasses import replace

from msgspec import structs

from configurator.language.text import encode
from configurator.model.configuration import Configuration, Edit, has_modes
from configurator.model.evaluator import State
from configurator.model.model import Option
from configurator.model.values import N, Y

OLD_HASH_BUCKETS = 9973


class _Stale(Configuration):
    """The first evaluation, but for the dropped numbers: each is worked out anew when it is next read."""

    def __init__(self, first: Configuration) -> None:
        super().__init__(first.model, first.user, first.toolchain)
        self.dropped: list[str] = []
        self._first = first

    def drop(self, name: str) -> None:
        self.dropped.append(name)
        self._known.pop(name, None)

    def _compute(self, name: str) -> State:
        return super()._compute(name) if name in self.dropped else self._first.state(name)

    def accepted_user_value(self, option: Option) -> None:
        return None


class _ModulesKnown(Configuration):
    """The second time round, what the modules option reads sees that modules were on the first time."""

    def allows_m(self, option: Option) -> bool:
        early = option.type == "tristate" and option.name in self.model.before_modules
        return early or super().allows_m(option)


def as_first_read(configuration: Configuration) -> Configuration:
    """The values that `conf --olddefconfig` writes. They are for writing out, not for editing."""
    stale = _judged(_first_evaluation(configuration)) if not configuration.dialect.clamp_user_values else None
    return stale if stale and stale.dropped else configuration


def without_out_of_range(configuration: Configuration) -> Configuration:
    """The values that `--defconfig` writes: numbers dropped on reading are gone, and others clamped."""
    if configuration.dialect.clamp_user_values:
        return configuration
    first = _first_evaluation(configuration)
    return _with(first, [(name, None) for name in _judged(first).dropped])


def evaluated_again(configuration: Configuration) -> Configuration:
    """The values once conf evaluates a second time, as it does for `--savedefconfig`."""
    first = _first_evaluation(configuration)
    again = _with(without_out_of_range(configuration), [*_forgotten_modes(first), *_inherited_values(first)])
    model = again.model
    if any(
        model.types[name] == "tristate" and first.level(model.modules or "n") for name in model.before_modules
    ):
        return _ModulesKnown(model, again.user, again.toolchain)
    return again


def _with(configuration: Configuration, edits: list[Edit]) -> Configuration:
    if not edits:
        return configuration
    return Configuration(configuration.model, configuration.user.edited(edits), configuration.toolchain)


def _first_evaluation(configuration: Configuration) -> Configuration:
    model = configuration.model
    if model.dialect.clamp_user_values:
        return configuration
    clamping = replace(model, dialect=structs.replace(model.dialect, clamp_user_values=True))
    return Configuration(clamping, configuration.user, configuration.toolchain)


def _judged(first: Configuration) -> _Stale:
    """Dropping one number can move the range of the next, so the order is conf's own."""
    model, stale = first.model, _Stale(first)
    numbers = [name for name in first.user if model.types[name] in ("int", "hex")]
    for name in sorted(numbers, key=lambda name: symbol_hash(name) % OLD_HASH_BUCKETS):
        if name not in model.choice_of and stale.violated_bound(model.options[name], first.user[name]):
            stale.drop(name)
    return stale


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


def _inherited_values(first: Configuration) -> Iterator[Edit]:
    """An option that defaults to a transitional one with a user value gets a user value itself."""
    model = first.model
    if not model.dialect.transitional:
        return
    for old in (name for name in first.user if "transitional" in model.options[name].flags):
        for option in map(model.options.__getitem__, model.readers[old]):
            default = first.active_default(option)
            state = first.state(option.name)
            if default and default.value == old and option.name not in first.user and state.visibility != N:
                yield option.name, state.value
