"""The parsed model: options with their properties, and the menu tree. Nothing here changes once built."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from msgspec import structs

from configurator.language.diagnostics import Location
from configurator.language.dialect import Dialect
from configurator.language.expressions import Atom, Expr, Probe, Record, words

Origin = Literal[
    "depends on", "inline if", "if", "menu", "choice", "choice mode", "visible if", "set", "set default"
]
EntryKind = Literal["config", "menuconfig", "choice", "menu", "comment"]

_NEVER_WRITTEN = frozenset(("transitional", "env", "defconfig_list", "target"))


class Condition(Record, frozen=True):
    """One line's share in a condition, and the construct that it came from."""

    expr: Expr
    origin: Origin
    at: Location


# Every property carries all that must hold for it: inherited conditions first, its own `if` last.
Conditions = tuple[Condition, ...]


class Definition(Record, frozen=True):
    entry: int
    conditions: Conditions
    at: Location


class Prompt(Record, frozen=True):
    text: str
    entry: int
    conditions: Conditions
    at: Location


class Default(Record, frozen=True):
    """A `default`, or another option's `set` or `set default` with that option as its first condition."""

    value: Expr
    conditions: Conditions
    at: Location

    @property
    def keyword(self) -> str:
        origin = self.conditions[0].origin if self.conditions else ""
        return origin if origin in ("set", "set default") else "default"


class Range(Record, frozen=True):
    low: Atom
    high: Atom
    conditions: Conditions
    at: Location


class Select(Record, frozen=True):
    """A `select` or an `imply`."""

    by: str
    target: str
    conditions: Conditions
    at: Location


def is_choice(name: str) -> bool:
    return name.startswith("<")


def inline_condition(conditions: Conditions) -> Expr | None:
    """Get a property's own `if`."""
    return conditions[-1].expr if conditions and conditions[-1].origin == "inline if" else None


def conditions_without(origin: Origin, conditions: Conditions) -> Conditions:
    return tuple(each for each in conditions if each.origin != origin)


class Option(Record, frozen=True):
    """All definitions of one name. A choice is an option too, named "<choice N>", and never written."""

    name: str
    type: str  # bool, tristate, int, hex, float, string; or unknown, which acts as if it were undefined
    definitions: Sequence[Definition] = []
    prompts: Sequence[Prompt] = []
    defaults: Sequence[Default] = []
    ranges: Sequence[Range] = []
    selects: Sequence[Select] = []
    implies: Sequence[Select] = []
    selected_by: Sequence[Select] = []
    implied_by: Sequence[Select] = []
    choice: str | None = None
    members: Sequence[str] = ()
    # optional, transitional, env, from env (a bool that is written all the same), defconfig_list,
    # allnoconfig_y, target, unsure (a target), untyped (a choice), set (by another option)
    flags: Sequence[str] = ()

    @property
    def is_choice(self) -> bool:
        return is_choice(self.name)

    @property
    def is_logical(self) -> bool:
        return self.type in ("bool", "tristate")

    @property
    def is_number(self) -> bool:
        return self.type in ("int", "hex", "float")

    @property
    def is_transitional(self) -> bool:
        return "transitional" in self.flags

    @property
    def is_target(self) -> bool:
        """Whether it stands for a module, a file or a line, and is y when that is built."""
        return "target" in self.flags

    @property
    def is_unsure(self) -> bool:
        """Whether it is a target that options can rule out, but never make sure of."""
        return "unsure" in self.flags

    @property
    def is_stored(self) -> bool:
        """Whether a .config can have a line for it."""
        unwritten = self.flags and not _NEVER_WRITTEN.isdisjoint(self.flags)
        return not (unwritten or self.is_choice or self.type == "unknown")

    @property
    def at(self) -> Location:
        return self.definitions[0].at

    def own_conditions(self) -> Iterator[Condition]:
        """List the conditions in its own definitions, with repeats."""
        for properties in (self.definitions, self.prompts, self.defaults, self.ranges):
            yield from (condition for each in properties for condition in each.conditions)

    def own_values(self) -> Iterator[tuple[Expr, Location]]:
        """List what it defaults to and is bounded by."""
        yield from ((default.value, default.at) for default in self.defaults)
        yield from ((bound, limits.at) for limits in self.ranges for bound in (limits.low, limits.high))


class Entry(Record, frozen=True):
    """A node of the menu tree. `if` blocks have been dissolved, and automatic submenus made."""

    id: int
    kind: EntryKind
    option: str | None
    prompt: str | None
    conditions: Conditions  # for the prompt to show
    visible_if: Conditions  # a menu's own
    raw_help: str | None
    at: Location
    parent: int | None
    children: Sequence[int]


class Link(Record, frozen=True):
    """One step of a recursive dependency: `option` `relation` `other`."""

    option: str
    relation: str
    other: str
    at: Location


class NewName(NamedTuple):
    new: str
    is_inverted: bool = False


class Project(NamedTuple):
    """What a model's tree knows and its Kconfig files do not say. The tree's family fills it in."""

    prefix: str = "CONFIG_"
    product: str = "build"  # what the tree makes, as in "another kind of ..."
    sweeping: Container[str] = ()  # options that make it another kind of product altogether
    architecture: str | None = None
    is_architecture_file: Callable[[str], bool] = lambda _: False
    architectures_defining: Callable[[str], Sequence[str]] = lambda _: ()
    tool_of: Callable[[Probe], str] = lambda probe: probe.program
    complaints: Mapping[str, str] = {}  # what a probe wrote to standard error, by its `Probe.command`
    header: str | None = None  # of a saved file, if it is not the dialect's own
    renames: Mapping[str, NewName] = {}  # by former name
    keeps_old_defaults: bool = True  # whether a value marked as a default outlasts a change of that default
    implied_prefix: str = ""  # with which the names of some options begin, and which people leave out
    follows_defaults: bool = False  # whether few options have a line, so that one edit can turn on hundreds
    is_for_one_chip: bool = False  # whether the build folder has fixed it, so that others' options are dead
    warnings_are_fatal: bool = False  # whether an unmet dependency or a number out of range stops the build
    # These name a part of the project, as in "X needs ...": the absent one that would define or set a name;
    # the absent one for which a constant, such as the 0 of `if 0`, stands in a file; and the one that
    # a probe looks for.
    part_defining: Callable[[str], str | None] = lambda name: None
    part_behind_constant: Callable[[str, str], str | None] = lambda constant, file: None
    part_probed: Callable[[Probe], str | None] = lambda probe: None


@dataclass(frozen=True, eq=False)
class Model:
    dialect: Dialect
    options: Mapping[str, Option]  # in order of first definition
    entries: Sequence[Entry]  # in menu order; the first is the root
    # Reading a .config needs these three of every option, and should not have to decode them all.
    types: Mapping[str, str]
    choice_of: Mapping[str, str]
    transitional: Sequence[str]
    modules: str | None
    # conf works these out while it does not yet know whether modules are on.
    before_modules: frozenset[str]
    # An option ranks after all that it reads, so values can be worked out in this order.
    rank: Mapping[str, int]
    reads: Mapping[str, Sequence[str]]
    readers: Mapping[str, Sequence[str]]
    # For each number or string: what it is compared with, defaults to or is bounded by, and the reverse.
    peers: Mapping[str, Sequence[Atom]]
    # Only ever found where the dialect tolerates them, or through the bounds of ranges.
    cycles: Sequence[Sequence[Link]]
    fingerprint: str = ""  # of a model in the cache, under which answers about it can be cached too
    project: Project = Project()  # noqa: RUF009

    @property
    def title(self) -> str:
        return self.entries[0].prompt or ""

    @cached_property
    def early_tristates(self) -> frozenset[str]:
        """Those that can be m although the modules option depends on them. `first_pass` tells whether."""
        names = self.before_modules - {self.modules} if self.dialect.lazy_modules else ()
        return frozenset(name for name in names if self.types[name] == "tristate")

    @cached_property
    def first_pass(self) -> "Model":
        """The same model with no early tristates, in which the modules option is worked out first."""
        return replace(self, dialect=structs.replace(self.dialect, lazy_modules=False))

    def type_of(self, atom: Atom) -> str:
        return self.types.get(atom, "unknown") if isinstance(atom, str) else "unknown"

    def is_logical(self, atom: Atom) -> bool:
        return self.type_of(atom) in ("bool", "tristate")

    def is_scalar(self, name: object) -> bool:
        """Whether it is a number or a string."""
        return name in self.peers

    def stored_options(self) -> list[Option]:
        return [option for option in self.options.values() if option.is_stored]

    def upstream(self, *names: str) -> list[str]:
        """These options and all that their values can depend on, each after what it reads."""
        found = reachable((name for name in names if name in self.rank), self.reads.__getitem__)
        if not found.isdisjoint(self.early_tristates):
            found |= self.before_modules
        return sorted(found, key=self.rank.__getitem__)

    def downstream(self, *names: str) -> set[str]:
        """These options and all whose values can depend on them."""
        return reachable(self.with_early_tristates(names), self.readers.__getitem__)

    def with_early_tristates(self, names: Iterable[str]) -> set[str]:
        """An edit to anything that the modules option reads can change the early tristates too."""
        found = set(names)
        return found if found.isdisjoint(self.before_modules) else found | self.early_tristates

    def successors(self, name: str) -> list[Option]:
        """The options that take over the value of a transitional one, by their defaults."""
        readers = self.readers[name] if self.options[name].is_transitional else ()
        options = (self.options[reader] for reader in readers)
        return [each for each in options if any(name in words(default.value) for default in each.defaults)]

    def edit_order(self, edit: tuple[str, str]) -> tuple[int, bool]:
        """A sort key that puts an edit after those to all that its option reads, and a choice's y last."""
        name, value = edit
        return self.rank[self.choice_of.get(name, name)], value == "y"

    def ancestors(self, entry: Entry) -> Iterator[Entry]:
        """The entries above this one, nearest first, ending with the root."""
        while entry.parent is not None:
            entry = self.entries[entry.parent]
            yield entry

    def home(self, option: Option) -> Entry:
        """Where to look for an option: at its first prompt, or failing that its first definition."""
        return self.entries[option.prompts[0].entry if option.prompts else option.definitions[0].entry]

    def menu_of(self, option: Option) -> list[str]:
        return self.menu_path(self.home(option))

    def menu_path(self, entry: Entry) -> list[str]:
        """The titles of the menus that one opens to reach an entry."""
        menus = [above for above in self.ancestors(entry) if above.kind != "config"][:-1]
        return [menu.prompt or "" for menu in reversed(menus)]


def reachable(names: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    found = set(names)
    pending = list(found)
    while pending:
        unseen = [name for name in neighbours(pending.pop()) if name not in found]
        found.update(unseen)
        pending += unseen
    return found
