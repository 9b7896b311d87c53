"""Kconfig's rules: from user values to every option's value, exactly as conf has them.

One small method is one rule. The encoder has the same rules under the same names.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, cast, final

from configurator.language.expressions import And, Atom, Compare, Expr, Not, Or, Probe, Quoted
from configurator.model import python_numbers, values
from configurator.model.model import (
    Conditions,
    Default,
    Entry,
    Model,
    Option,
    Range,
    Select,
    conditions_without,
)
from configurator.model.on_demand import OnDemand
from configurator.model.user_values import Edit, UserValues
from configurator.model.values import LETTERS, LEVELS, M, N, Y

_MANY_SELECTS = 500


class State(NamedTuple):
    value: str
    level: int = N  # what the option counts as in a condition: N for all numbers and strings
    visibility: int = N
    written: bool = False  # whether .config gets a line for it
    unmet: bool = False  # whether a select overrides its dependencies; or `out_of_range`, where that is fatal
    chosen: str | None = None  # a choice's member


class Bound(NamedTuple):
    text: str
    number: float


@final
class Configuration(OnDemand[State]):
    """A model with user values. It never changes, and works out each value when it is first asked for."""

    def __init__(
        self,
        model: Model,
        user: UserValues,
        toolchain: Mapping[Probe, str] | None = None,
        known: dict[str, State] | None = None,
    ) -> None:
        """`toolchain` supposes other results for some probes. States in `known` are taken as they are."""
        super().__init__(model, known)
        self.user = user
        self.toolchain = toolchain or {}
        self.dialect = model.dialect

    def state(self, name: str) -> State:
        return self._known.get(name) or self.result(name)

    def value(self, name: str) -> str:
        return self.result(name).value

    def known_states(self) -> dict[str, State]:
        return self._known.copy()

    def with_edits(self, edits: Iterable[Edit]) -> "Configuration":
        """This starts afresh. To learn what changes, use `apply_edits`."""
        return Configuration(self.model, self.user.edited(edits), self.toolchain)

    def compute(self, name: str) -> State:
        option = self.model.options.get(name)
        if option is None or option.type == "unknown":
            return State(name, LEVELS.get(name, N))
        if self.model.cycles:
            # What conf finds when a recursive dependency leads back here.
            self._known[name] = State("n" if option.is_logical else values.blank(option.type, self.dialect))
        if not option.is_logical:
            # An old choice that took a number's type from its first member is never on.
            state = State("n") if option.is_choice else self._number_or_string(option)
        elif option.choice:
            state = self._member(option)
        elif option.is_choice:
            state = self._new_choice(option) if self.dialect.new_choices else self._old_choice(option)
        else:
            state = self._logical(option)
        return state._replace(written=False) if option.flags and not option.is_stored else state

    # Expressions

    def level(self, expr: Expr) -> int:
        if isinstance(expr, str):
            return (self._known.get(expr) or self.result(expr)).level
        if isinstance(expr, And):
            level = Y
            for operand in expr.operands:
                if (level := min(level, self.level(operand))) == N:
                    break
            return level
        if isinstance(expr, Or):
            level = N
            for operand in expr.operands:
                if (level := max(level, self.level(operand))) == Y:
                    break
            return level
        if isinstance(expr, Not):
            return Y - self.level(expr.operand)
        if isinstance(expr, Compare):
            return Y if self.comparison(expr) else N
        return LEVELS.get(self.text(expr), N)

    def all_of(self, conditions: Conditions) -> int:
        level = Y
        for condition in conditions:
            if (own := self.level(condition.expr)) < level:
                if own == N:
                    return N
                level = own
        return level

    def comparison(self, compare: Compare) -> bool:
        left, right = self.text(compare.left), self.text(compare.right)
        left_kind = values.comparison_kind(left, self.model.type_of(compare.left), self.dialect)
        right_kind = values.comparison_kind(right, self.model.type_of(compare.right), self.dialect)
        return values.relation_holds(left, left_kind, compare.relation, right, right_kind)

    def text(self, atom: Atom) -> str:
        """An option's value. Any other word stands for itself."""
        if isinstance(atom, str):
            return self.result(atom).value
        return atom.text if isinstance(atom, Quoted) else self.toolchain.get(atom, atom.text)

    def copied_text(self, atom: Atom) -> str:
        """What a number or string gets from a default or bound. conf copies a bool or tristate as n."""
        return (
            "n" if self.model.is_logical(atom) and not self.dialect.logical_values_copied else self.text(atom)
        )

    # Rules for every type

    def allows_m(self, option: Option) -> bool:
        modules = self.model.modules
        if option.type != "tristate" or not modules:
            return False
        if option.name in self.model.before_modules:
            return option.name in self.model.early_tristates and self._first_pass.level(modules) != N
        return self.level(modules) != N

    @cached_property
    def _first_pass(self) -> "Configuration":
        return Configuration(self.model.first_pass, self.user, self.toolchain)

    def promoted(self, option: Option, level: int) -> int:
        """Where m is not possible, it becomes y."""
        return Y if level == M and not self.allows_m(option) else level

    def visibility(self, option: Option) -> int:
        """How high the user may set an option: as high as its most visible prompt."""
        level = Y if option.is_transitional else N
        for prompt in option.prompts:
            level = max(level, self.all_of(prompt.conditions))
        return self.promoted(option, level)

    def dependencies(self, option: Option) -> int:
        """Those of any one definition will do. To conf, one with none counts only if all have none."""
        return self.promoted(option, self._raw_dependencies(option))

    def _raw_dependencies(self, option: Option) -> int:
        counts = self.dialect.bare_definition_counts
        return max(
            (self.all_of(each.conditions) for each in option.definitions if each.conditions or counts),
            default=Y,
        )

    def active_default(self, option: Option) -> Default | None:
        """The first default whose condition holds is the only one that counts."""
        for default in self.user.defaults_of(option) if self.user.old_defaults else option.defaults:
            if self.all_of(default.conditions) != N:
                return default
        return None

    # Rules for bool and tristate

    def strength(self, select: Select) -> int:
        """How high one select or imply pushes its target."""
        level = self.level(select.by)
        return level and min(level, self.all_of(select.conditions))

    def selected(self, option: Option) -> int:
        return N if self.select_is_void(option) else self._strongest(option, option.selected_by)

    def select_is_void(self, option: Option) -> bool:
        """Whether something selects an option whose dependencies are n, where that holds it at n."""
        if not (self.dialect.select_needs_dependencies and option.selected_by):
            return False
        return self.dependencies(option) == N and self._strongest(option, option.selected_by) != N

    def implied(self, option: Option) -> int:
        level = self._strongest(option, option.implied_by)
        return N if level and not self.dialect.capped_imply and self.dependencies(option) == N else level

    def imply_forbids_m(self, option: Option) -> bool:
        if self.dialect.raw_reverse_dependencies:
            return self._strongest(option, option.implied_by) == Y
        return not self.dialect.capped_imply and self.implied(option) == Y

    def _strongest(self, option: Option, selects: Sequence[Select]) -> int:
        if option.is_transitional:
            return N
        if len(selects) > _MANY_SELECTS:
            # They share a few conditions, which are quicker to ask about than each option that selects.
            selects = [each for each in selects if self.all_of(each.conditions)]
        level = N
        for select in selects:
            if (level := max(level, self.strength(select))) == Y:
                break
        return self.promoted(option, level)

    def default_level(self, default: Default | None) -> int:
        return min(self.level(default.value), self.all_of(default.conditions)) if default else N

    def unmet(self, option: Option, selected: int) -> bool:
        if selected == N or self.dialect.select_needs_dependencies:
            return False
        if self.dialect.raw_reverse_dependencies:
            return self._raw_dependencies(option) < max(map(self.strength, option.selected_by))
        dependencies = self.dependencies(option)
        return dependencies < selected if self.dialect.unmet_at_m else dependencies == N

    def _logical(self, option: Option) -> State:
        visibility = self.visibility(option)
        selected = self.selected(option) if option.selected_by else N
        if option.selected_by and not selected and self.select_is_void(option):
            return State("n", N, visibility, written=True)
        level, written = self.logical_level(option, visibility, selected)
        return State(LETTERS[level], level, visibility, written or level != N, self.unmet(option, selected))

    def logical_level(self, option: Option, visibility: int, selected: int) -> tuple[int, bool]:
        implied = self.implied(option) if option.implied_by else N
        level, written = self.preferred(option, visibility, implied)
        level = self.promoted(option, max(level, selected))
        return Y if level == M and option.implied_by and self.imply_forbids_m(option) else level, written

    def preferred(self, option: Option, visibility: int, implied: int) -> tuple[int, bool]:
        """The level before `select` has its say, and whether that alone earns a line in .config."""
        if visibility != N and option.name in self.user:
            return min(LEVELS[self.user[option.name]], visibility), True
        default = self.active_default(option)
        level = self.default_level(default)
        written = visibility != N or level != N or (default is not None and self.dialect.hidden_n_written)
        if implied == N:
            return level, written
        level = max(level, implied)
        return min(level, self.dependencies(option)) if self.dialect.capped_imply else level, True

    # Rules for choices

    def candidates(self, choice: Option) -> list[str]:
        """The members that can be chosen. Those of an old choice are judged as if its mode were y."""
        return [name for name in choice.members if self._offered(self.model.options[name])]

    def _offered(self, member: Option) -> bool:
        needed = Y if member.type == "tristate" else M
        return any(
            self.all_of(conditions_without("choice mode", prompt.conditions)) >= needed
            for prompt in member.prompts
        )

    def default_member(self, choice: Option, candidates: Sequence[str]) -> str | None:
        """The first default that holds and can be chosen, or else the first member that can."""
        for default in self.user.defaults_of(choice):
            is_outside = self.dialect.library_choices and default.value not in choice.members
            if (is_outside or default.value in candidates) and self.all_of(default.conditions) != N:
                return cast(str, default.value)
        return candidates[0] if candidates else None

    def is_picked(self, member: str) -> bool:
        """Whether the user values ask for this member of a choice."""
        if self.dialect.new_choices:
            return self.user.get(member) == "y"
        return self.user.pick(self.model.choice_of.get(member, "")) == member

    def _new_choice(self, choice: Option) -> State:
        candidates = self.candidates(choice)
        with_line = [name for name in self.user.by_priority(choice.name) if name in candidates]
        default = self.default_member(choice, candidates)
        preferences: Iterable[str] = (
            *(name for name in with_line if self.user[name] == "y"),
            *([default] if default and default not in with_line else []),
            *(name for name in candidates if name not in with_line),
            *reversed(with_line),
        )
        return State("n", N, self.visibility(choice), chosen=next(iter(preferences), None))

    def _old_choice(self, choice: Option) -> State:
        """Its mode caps its members: at y exactly one is y, at m any may be m, at n all are hidden."""
        visibility = self.visibility(choice)
        lowest = N if "optional" in choice.flags else M
        if "untyped" in choice.flags:
            return State(LETTERS[min(lowest, visibility)], min(lowest, visibility), visibility)
        mode = self.promoted(choice, min(max(self.user.mode(choice.name), lowest), visibility))
        chosen = None
        if mode == Y:
            candidates = self.candidates(choice)
            pick = self.user.pick(choice.name)
            chosen = pick if pick in candidates else self.default_member(choice, candidates)
            mode = Y if chosen or self.dialect.library_choices else N
        return State(LETTERS[mode], mode, visibility, chosen=chosen)

    def _member(self, member: Option) -> State:
        """No select or imply reaches a member."""
        choice = self.result(cast(str, member.choice))
        hidden_by_mode = choice.level == Y and not self._offered(member)
        visibility = N if hidden_by_mode else self.visibility(member)
        if visibility == Y:
            level = Y if choice.chosen == member.name else N
            written = choice.level == Y or not self.dialect.written_by_choice
        else:
            level, written = self.preferred(member, visibility, implied=N)
        level = self.promoted(member, level)
        return State(LETTERS[level], level, visibility, written)

    # Rules for int, hex and string

    def active_range(self, option: Option) -> Range | None:
        if not option.is_number:
            return None
        return next((each for each in option.ranges if self.all_of(each.conditions) != N), None)

    def bound(self, option: Option, atom: Atom) -> Bound:
        text = self.copied_text(atom)
        return Bound(text, values.bound_magnitude(text, self.model.type_of(atom), option.type, self.dialect))

    def violated_bound(self, option: Option, text: str, *, by_itself: bool = False) -> Bound | None:
        """The end of the active range that a value lies beyond, if any.

        An option that is its own bound is not limited by it, except `by_itself` once it has its value.
        """
        limits = self.active_range(option)
        if limits is None:
            return None
        number = values.magnitude(text, option.type, self.dialect)
        own = None if by_itself else option.name
        if limits.low != own and number < (low := self.bound(option, limits.low)).number:
            return low
        if limits.high != own and number > (high := self.bound(option, limits.high)).number:
            return high
        return None

    def clamped(self, option: Option, text: str, *, by_itself: bool = False) -> str:
        bound = self.violated_bound(option, text, by_itself=by_itself)
        return values.clamped_text(*bound, option.type, self.dialect) if bound else text

    def forced(self, option: Option) -> Default | None:
        """The `set` that gives a number or string its value, whatever the user asks."""
        default = self.active_default(option) if "set" in option.flags else None
        return default if default and default.keyword == "set" else None

    def accepted_user_value(self, option: Option) -> str | None:
        """Before 6.8 a user value outside the range was dropped; since then it is clamped."""
        text = None if option.flags and self.forced(option) else self.user.get(option.name)
        dropped = (
            text is not None and not self.dialect.clamp_user_values and self.violated_bound(option, text)
        )
        return None if dropped else text

    def default_text(self, option: Option) -> str | None:
        default = self.active_default(option)
        if default is None or isinstance(default.value, And | Or | Not | Compare):
            return None
        text = self.copied_text(default.value)
        return python_numbers.normalised(text) if option.type == "float" else text

    def _number_or_string(self, option: Option) -> State:
        visibility = self.visibility(option)
        if self.model.cycles and visibility != N and option.name in self.user:
            # Two numbers may bound each other, and then each sees the other's value before clamping.
            self._known[option.name] = State(self.user[option.name])
        text, written = self.preferred_text(option, visibility)
        is_unmet = self.model.project.warnings_are_fatal and self.out_of_range(option, visibility)
        return State(self.clamped(option, text), N, visibility, written, is_unmet)

    def out_of_range(self, option: Option, visibility: int) -> bool:
        """Whether a user value is dropped or a default is clamped. Kconfiglib warns of both."""
        text = self.user.get(option.name) if visibility != N else None
        text = self.default_text(option) if text is None else text
        return text is not None and self.violated_bound(option, text) is not None

    def preferred_text(self, option: Option, visibility: int) -> tuple[str, bool]:
        """The value before `range` has its say, and whether it earns a line in .config."""
        text = self.accepted_user_value(option) if visibility != N else None
        if text is None:
            text = self.default_text(option)
        return (values.blank(option.type, self.dialect), visibility != N) if text is None else (text, True)

    # Menus

    def shows(self, entry: Entry) -> bool:
        """Whether an entry's prompt is visible."""
        if entry.prompt is None or self.all_of(entry.visible_if) == N or self.all_of(entry.conditions) == N:
            return False
        name = entry.option
        return name is None or name not in self.model.choice_of or self.result(name).visibility != N
