"""Following a value down to its root causes, by the evaluator's rules.

Two claims do all the work for bool and tristate: that an option is held below a level, and that it
is held at a level or above. A chain ends at an option that the user can change in the right direction.
"""

from collections.abc import Callable, Iterable, Sequence

from configurator.language.expressions import And, Compare, Expr, Not, Or, Probe, Quoted, conjuncts, words
from configurator.model import values
from configurator.model.configuration import Configuration
from configurator.model.model import Conditions, Default, Definition, Option, Prompt, Range, Select
from configurator.model.values import LETTERS, LEVELS, M, N, Y
from configurator.reasoning.goals import shown
from configurator.reasoning.reasons import (
    Reason,
    Surroundings,
    listing,
    menu_of,
    probed,
    requirement,
    spelled,
    title,
    undefined,
)

_MOST_SELECTORS = 5
_MOST_DEFAULTS = 3
_MOST_ALTERNATIVES = 4
_DEEPEST = 12


class Causes:
    def __init__(self, configuration: Configuration, surroundings: Surroundings) -> None:
        self.configuration = configuration
        self.facts: dict[str, str] = {}
        self._model = configuration.model
        self._surroundings = surroundings
        self._told: set[tuple[str, str, int]] = set()
        self._depth = 0

    # What the user can do

    def possible_levels(self, option: Option) -> set[int]:
        """The levels that one edit at this option's prompt, or in its choice, can give it."""
        configuration = self.configuration
        levels = {LEVELS[letter] for letter in configuration.assignable(option)}
        if option.choice and configuration.state(option.name).visibility == Y:
            if len(configuration.candidates(self._model.options[option.choice])) > 1:
                levels.add(N)
        elif option.is_choice and not self._model.dialect.new_choices:
            members = (self._model.options[name] for name in option.members)
            levels |= {
                LEVELS[letter] for member in members for letter in configuration.assignable(member)
            } - {N}
        return levels

    def menu(self, option: Option) -> list[str]:
        visible = (each.entry for each in option.prompts if self.configuration.all_of(each.conditions))
        return menu_of(self._model, option, next(visible, None))

    def origin(self, option: Option) -> list[Reason]:
        """Where the value of an option that the user can change comes from."""
        configuration, name = self.configuration, option.name
        if option.choice and (chosen := configuration.state(option.choice).chosen):
            choice = self._model.options[option.choice]
            how = (
                "the configuration picks"
                if configuration.user.get(chosen) == "y"
                else "nothing is picked, so it takes"
            )
            return [
                Reason(
                    f"{name} is a member of {title(choice)}, where {how} {chosen}",
                    "choice",
                    chosen,
                    choice.at,
                )
            ]
        asked = configuration.user.get(name)
        reasons = []
        if asked is not None:
            reasons.append(
                Reason(
                    f"The configuration sets it to {shown(self._model, name, asked)}",
                    "user value",
                    name,
                    option.at,
                )
            )
            if option.is_number and configuration.violated_bound(option, asked):
                reasons += self.out_of_range(option, asked)
        if asked is None or (not option.is_logical and configuration.accepted_user_value(option) is None):
            reasons += self._defaulted(
                option, "Nothing valid sets it, so it" if asked else "Nothing sets it, so it"
            )
            if option.is_logical and configuration.implied(option):
                reasons += self._pushed(option, option.implied_by, "implied", M)
        return reasons

    # Claims about another option

    def _cause(
        self, name: str, claim: str, level: int, free: bool, expand: Callable[[], list[Reason]]
    ) -> list[Reason]:
        """Nothing if it has been told, a leaf if the user can change it, and otherwise its reasons."""
        if (name, claim, level) in self._told:
            return []
        self._told.add((name, claim, level))
        option = self._model.options[name]
        now = f"{title(option)} is {shown(self._model, name, self.configuration.value(name))}"
        if free or self._depth >= _DEEPEST:
            self._rely_on([name])
            text = f"{now}, and you can change it" if free else f"{now}, for reasons of its own"
            return [
                Reason(
                    text,
                    "user value" if free else "more",
                    name,
                    option.at,
                    self.menu(option) if free else None,
                )
            ]
        self._depth += 1
        reasons = expand()
        self._depth -= 1
        return reasons

    def _below(self, expr: Expr, level: int) -> list[Reason]:
        """Why an expression is lower than a level."""
        configuration = self.configuration
        match expr:
            case And(operands):
                return self._each(
                    self._blamed([each for each in operands if configuration.level(each) < level]),
                    self._below,
                    level,
                )
            case Or(operands):
                return self._alternatives(operands, self._below, level)
            case Not(operand):
                return self._at_least(operand, Y + 1 - level)
            case str(name) if self._model.type_of(name) in ("bool", "tristate"):
                option = self._model.options[name]
                level = M if configuration.level(name) == N and not configuration.allows_m(option) else level
                free = max(self.possible_levels(option)) >= level
                return self._cause(name, "below", level, free, lambda: self.held_below(option, level))
        return self._constant(expr)

    def _at_least(self, expr: Expr, level: int) -> list[Reason]:
        """Why an expression is at a level or higher."""
        configuration = self.configuration
        match expr:
            case And(operands):
                return self._alternatives(operands, self._at_least, level)
            case Or(operands):
                high = [each for each in operands if configuration.level(each) >= level]
                return self._each(self._blamed(high), self._at_least, level)
            case Not(operand):
                return self._below(operand, Y + 1 - level)
            case str(name) if self._model.type_of(name) in ("bool", "tristate"):
                option = self._model.options[name]
                level = M if option.type == "bool" else level
                free = min(self.possible_levels(option)) < level
                return self._cause(name, "at least", level, free, lambda: self.held_at_least(option, level))
        return self._constant(expr)

    def _constant(self, expr: Expr) -> list[Reason]:
        if isinstance(expr, Compare):
            return self._compared(expr)
        if isinstance(expr, Probe):
            return [probed(expr, self.configuration.text(expr))]
        if isinstance(expr, str) and expr not in LEVELS and self._model.type_of(expr) == "unknown":
            if (expr, "undefined", N) not in self._told:
                self._told.add((expr, "undefined", N))
                return [undefined(expr, self._surroundings)]
        return []

    def _compared(self, compare: Compare) -> list[Reason]:
        names = [name for name in words(compare) if self._model.type_of(name) != "unknown"]
        if architecture := self._surroundings.architecture:
            if not names and Quoted(architecture) in (compare.left, compare.right):
                return [Reason(f'"{architecture}" is the architecture', "architecture")]
        match compare:
            case Compare(str(name), "=" | "!=", "n" | "y" as end) if self._model.type_of(name) in (
                "bool",
                "tristate",
            ):
                # A test for one end of the scale needs the option held on one side only.
                edge = M if end == "n" else Y
                return (self._below if self.configuration.level(name) < edge else self._at_least)(name, edge)
        probes = [side for side in (compare.left, compare.right) if isinstance(side, Probe)]
        return [reason for each in (*names, *probes) for reason in self._exactly(each)]

    def _exactly(self, expr: Expr) -> list[Reason]:
        """Why an expression has the very value that it has."""
        if isinstance(expr, str) and expr in self._model.peers:
            option = self._model.options[expr]
            return self._cause(
                expr, "is", N, self.configuration.is_changeable(option), lambda: self.held_text(option)
            )
        level = self.configuration.level(expr)
        return (self._at_least(expr, level) if level > N else []) + (
            self._below(expr, level + 1) if level < Y else []
        )

    @staticmethod
    def _each(exprs: Iterable[Expr], why: Callable[[Expr, int], list[Reason]], level: int) -> list[Reason]:
        return [reason for expr in exprs for reason in why(expr, level)]

    def _alternatives(
        self, exprs: Sequence[Expr], why: Callable[[Expr, int], list[Reason]], level: int
    ) -> list[Reason]:
        """All of these are needed for the claim. Those that can never change are told together, last."""
        missing = [
            each
            for each in exprs
            if isinstance(each, str) and each not in LEVELS and each not in self._model.types
        ]
        if len(missing) < 2:
            missing = []
        present = [each for each in exprs if each not in missing]
        reasons = self._each(present[:_MOST_ALTERNATIVES], why, level)
        if rest := present[_MOST_ALTERNATIVES:]:
            self._rely_on(rest)
            reasons.append(Reason(f"It is likewise with {listing([spelled(each) for each in rest])}", "more"))
        if missing:
            reasons.append(
                Reason(f"{listing(missing)} are not defined here, so they are always n", "undefined")
            )
        return reasons

    def _blamed(self, exprs: list[Expr]) -> list[Expr]:
        """Any one of these would do. The question deserves them all; a step on the way, the handiest."""
        return exprs if self._depth == 0 else [min(exprs, key=self._length_of_story)]

    def _length_of_story(self, expr: Expr) -> int:
        names = words(expr)
        if not all(self._model.type_of(name) != "unknown" for name in names) or not names:
            return 0  # it can never change, which is the thing to know
        if all(any(told[0] == name for told in self._told) for name in names):
            return 1
        return 2 if all(self.configuration.state(name).visibility for name in names) else 3

    # Held below

    def held_below(self, option: Option, level: int) -> list[Reason]:
        configuration = self.configuration
        if level == Y and configuration.level(option.name) == N and not configuration.allows_m(option):
            level = M
        if level == Y:
            self._rely_on_modules()
        pushers = self._not_pushed(option, level)
        if all(configuration.all_of(each.conditions) < level for each in option.definitions):
            reasons = [
                each for one in option.definitions for each in self._failing(option, one.conditions, level)
            ]
            if option.prompts or option.defaults or not pushers:
                return reasons
            return pushers
        reasons = [
            each for prompt in option.prompts for each in self._failing(option, prompt.conditions, level)
        ]
        if option.choice or option.is_choice:
            self.rely_on_inputs(option)
            return reasons or [
                Reason(
                    f"{title(option)} cannot be {LETTERS[level]} in its choice",
                    "choice",
                    option.name,
                    option.at,
                )
            ]
        if configuration.state(option.name).visibility:
            self.rely_on_inputs(option)
            return reasons
        reasons += self._low_default(option, level)
        return reasons if option.prompts else reasons + pushers or [self._stranded(option)]

    def _failing(self, option: Option, conditions: Conditions, level: int) -> list[Reason]:
        """The lines of a condition that fall short, each with only the conjuncts that do."""
        failing = [
            (condition, part)
            for condition in conditions
            for part in conjuncts(condition.expr)
            if self.configuration.level(part) < level
        ]
        blamed = self._blamed([part for _, part in failing]) if failing else []
        reasons: list[Reason] = []
        for condition in dict.fromkeys(condition for condition, _ in failing):
            parts = [part for each, part in failing if each == condition and part in blamed]
            because = self._each(parts, self._below, level)
            # A line whose causes have all been told adds nothing, unless there is no other.
            if parts and (because or not (reasons or (self._depth and self._told_of(parts)))):
                text = requirement(title(option), condition, parts)
                reasons.append(Reason(text, condition.origin, option.name, condition.at, because=because))
        return reasons

    def _told_of(self, exprs: Sequence[Expr]) -> bool:
        return any(name in self._model.types for expr in exprs for name in words(expr))

    def _low_default(self, option: Option, level: int) -> list[Reason]:
        active = self.configuration.active_default(option)
        if active is None or self.configuration.default_level(active) >= level:
            self._rely_on_conditions(option.definitions)
            return self._idle_defaults(option, option.defaults)
        earlier = self._idle_defaults(option, option.defaults[: option.defaults.index(active)])
        self._rely_on_conditions([active])
        because = self._below(active.value, level) if self.configuration.level(active.value) < level else []
        return [
            *earlier,
            self._default_reason(option, active, self._subject(option, first=not earlier), because),
        ]

    def _idle_defaults(self, option: Option, defaults: Sequence[Default]) -> list[Reason]:
        """Why defaults that would have come first do not apply."""
        reasons: list[Reason] = []
        self._rely_on_conditions(defaults[_MOST_DEFAULTS:])
        for default in defaults[:_MOST_DEFAULTS]:
            own = _own(default.conditions)
            if own and self.configuration.level(own) == N:
                text = f"{self._subject(option, first=not reasons)} defaults to {spelled(default.value)} only if {spelled(own)}"
                reasons.append(Reason(text, "default", option.name, default.at, because=self._below(own, M)))
            elif self.configuration.all_of(default.conditions) == N:
                reasons += self._failing(option, default.conditions, M)
            else:
                self.rely_on_inputs(option)
        return reasons

    def _not_pushed(self, option: Option, level: int) -> list[Reason]:
        """What selects or implies an option too weakly. That matters only where there is no prompt."""
        configuration = self.configuration
        pushes = [*option.selected_by, *option.implied_by] if not option.choice else []
        self._rely_on(each.by for each in pushes)
        self._rely_on_conditions([each for each in pushes if configuration.level(each.by) >= level])
        if not pushes or option.prompts:
            return []
        names = list(dict.fromkeys(each.by for each in pushes))
        names.sort(key=lambda name: not configuration.state(name).visibility)
        strength = "on" if level == M else "y"
        if option.defaults:
            text = f"{option.name} is not selected either" + " at y" * (level == Y)
        else:
            text = f"{option.name} has no prompt, so it is {strength} only when selected"
        because = []
        for select in (each for each in pushes if configuration.level(each.by) >= level):
            if (
                (own := _own(select.conditions))
                and configuration.level(own) < level
                and len(because) < _MOST_DEFAULTS
            ):
                only_if = f"{select.by} selects it only if {spelled(own)}"
                because.append(
                    Reason(only_if, "select", select.by, select.at, because=self._below(own, level))
                )
        if len(names) == 1 and not because and configuration.level(names[0]) < level:
            return [
                Reason(
                    f"{text}, by {names[0]}",
                    "select",
                    option.name,
                    pushes[0].at,
                    because=self._below(names[0], level),
                )
            ]
        return [
            Reason(
                f"{text}; {listing(names, 3)} could do that",
                "select",
                option.name,
                option.at,
                because=because,
            )
        ]

    def _stranded(self, option: Option) -> Reason:
        where = f" on {self._surroundings.architecture}" if self._surroundings.architecture else ""
        text = f"{option.name} has no prompt and no default, and nothing selects it{where}"
        return Reason(text, "prompt", option.name, option.at)

    # Held at a level

    def held_at_least(self, option: Option, level: int) -> list[Reason]:
        configuration = self.configuration
        if option.choice or option.is_choice:
            self.rely_on_inputs(option)
            if option.choice and configuration.state(option.name).visibility == Y:
                choice = self._model.options[option.choice]
                return [
                    Reason(
                        f"{option.name} is the only visible member of {title(choice)}",
                        "choice",
                        option.name,
                        choice.at,
                    )
                ]
            return self._defaulted(option, self._subject(option, first=True)) if option.choice else []
        promoted = []
        if level == Y and not configuration.allows_m(option):
            level, promoted = M, self.no_module(option) if option.type == "tristate" else []
        if configuration.selected(option) >= level:
            return self._pushed(option, option.selected_by, "selected", level) + promoted
        reasons = self._hidden_prompts(option)
        if configuration.state(option.name).visibility:
            self.rely_on_inputs(option)
            return reasons + self.no_module(option)
        if configuration.default_level(configuration.active_default(option)) >= level:
            reasons += self._defaulted(option, self._subject(option, first=True), level)
        else:
            reasons += self._pushed(
                option, option.implied_by, "implied", min(level, configuration.implied(option))
            )
        if option.implied_by:
            self.rely_on_inputs(option)
        return reasons + promoted

    def _hidden_prompts(self, option: Option) -> list[Reason]:
        return [reason for prompt in option.prompts for reason in self._failing(option, prompt.conditions, M)]

    def _pushed(self, option: Option, pushes: Sequence[Select], how: str, level: int) -> list[Reason]:
        configuration = self.configuration
        level = level if configuration.allows_m(option) else M
        active = list({each.by: each for each in pushes if configuration.strength(each) >= level}.values())
        active.sort(key=lambda each: not configuration.state(each.by).visibility)
        most = 1 if self._depth else _MOST_SELECTORS
        rule = "select" if how == "selected" else "imply"
        reasons = []
        for select in active[:most]:
            own = _own(select.conditions)
            self._rely_on(each.expr for each in select.conditions if each.origin != "inline if")
            because = self._at_least(select.by, level) + (self._at_least(own, level) if own else [])
            text = f"{option.name} is {how} by {select.by}" + (f" if {spelled(own)}" if own else "")
            reasons.append(Reason(text, rule, select.by, select.at, because=because))
        if rest := [each.by for each in active[most:]]:
            reasons.append(
                Reason(
                    f"{option.name} is also {how} by {listing(rest, 3 if self._depth else 30)}",
                    rule,
                    option.name,
                )
            )
        return reasons

    def no_module(self, option: Option) -> list[Reason]:
        """Why an option cannot be m whatever its dependencies are. Nothing if it can."""
        configuration, modules, name = self.configuration, self._model.modules, option.name
        if option.type == "bool":
            return [Reason(f"{name} is a bool, so it is never m", "type", name, option.at)]
        if not configuration.allows_m(option):
            if not modules or name in self._model.before_modules:
                return [
                    Reason(f"{name} is never m, for no modules option allows it", "modules", name, option.at)
                ]
            text = f"{name} can be m only while {modules} is on"
            return [Reason(text, "modules", name, option.at, because=self._below(modules, M))]
        if not self._model.dialect.capped_imply and not option.choice and configuration.implied(option) == Y:
            self.rely_on_inputs(option)
            return self._pushed(option, option.implied_by, "implied", Y)
        return []

    def unmet_dependencies(self, option: Option) -> list[Reason]:
        level = self.configuration.selected(option)
        because = [
            each for one in option.definitions for each in self._failing(option, one.conditions, level)
        ]
        text = "That overrides its dependencies, and conf warns of it"
        return [Reason(text, "unmet dependency", option.name, option.at, because=because)]

    # Defaults, numbers and strings

    def _subject(self, option: Option, first: bool) -> str:
        return f"{option.name} has no prompt, and" if first and not option.prompts else option.name

    def _default_reason(
        self, option: Option, default: Default, subject: str, because: list[Reason]
    ) -> Reason:
        own = _own(default.conditions)
        value = default.value
        text = self.configuration.text(value) if isinstance(value, Probe) else spelled(value)
        because += self._at_least(own, self.configuration.level(own)) if own else []
        text = f"{subject} defaults to {text}" + (f" if {spelled(own)}" if own else "")
        return Reason(text, "default", option.name, default.at, because=because)

    def _defaulted(self, option: Option, subject: str, level: int | None = None) -> list[Reason]:
        """The default that applies. With `level`, only that it reaches so high."""
        default = self.configuration.active_default(option)
        if default is None:
            idle = self._idle_defaults(option, option.defaults)
            return idle or [Reason(f"{subject} has no default", "default", option.name, option.at)]
        earlier = option.defaults[: option.defaults.index(default)]
        self._rely_on_conditions(earlier)
        inherited = [each for each in default.conditions if each.origin != "inline if"]
        self._rely_on(each.expr for each in inherited)
        if level is not None:
            because = self._at_least(default.value, level)
        elif option.is_logical or isinstance(default.value, Probe) or default.value in self._model.peers:
            because = self._exactly(default.value)
        else:
            because = []
        reasons = [self._default_reason(option, default, subject, because)]
        if not option.prompts and not reasons[0].because:
            # Then what can change is whether an earlier default applies, or this one at all.
            if not option.is_logical:
                return [*reasons, *self._idle_defaults_after(option, earlier)]
            for each in (each for each in inherited if each.origin == "depends on"):
                because = self._at_least(each.expr, M)
                reasons[0].because.append(
                    Reason(
                        f"It needs {spelled(each.expr)}", each.origin, option.name, each.at, because=because
                    )
                )
        return reasons

    def _idle_defaults_after(self, option: Option, defaults: Sequence[Default]) -> list[Reason]:
        reasons = self._idle_defaults(option, defaults)
        for reason in reasons:
            reason.text = reason.text.replace(" has no prompt, and", "")
        return reasons

    def held_text(self, option: Option) -> list[Reason]:
        """Why a number or string that the user cannot set has its value."""
        configuration = self.configuration
        self._rely_on_conditions(option.ranges)
        self._rely_on(bound for limits in option.ranges for bound in (limits.low, limits.high))
        if all(configuration.all_of(each.conditions) == N for each in option.definitions):
            return [each for one in option.definitions for each in self._failing(option, one.conditions, M)]
        reasons = self._hidden_prompts(option) + self._defaulted(option, self._subject(option, first=True))
        unclamped = configuration.default_text(option) or values.blank(option.type, self._model.dialect)
        return reasons + (
            self.out_of_range(option, unclamped) if configuration.violated_bound(option, unclamped) else []
        )

    def out_of_range(self, option: Option, text: str) -> list[Reason]:
        configuration = self.configuration
        limits = configuration.active_range(option)
        bound = configuration.violated_bound(option, text)
        assert limits and bound
        self._rely_on_conditions([*option.prompts, *option.ranges])
        too_low = values.magnitude(text, option.type) < bound.number
        end = limits.low if too_low else limits.high
        named = isinstance(end, str) and end in self._model.types
        own = _own(limits.conditions)
        sentence = f"The range of {option.name} {'starts' if too_low else 'ends'} at {bound.text}"
        sentence += (f", which is {end}" if named else "") + (f" if {spelled(own)}" if own else "")
        because = (self._exactly(end) if named else []) + (self._at_least(own, M) if own else [])
        return [Reason(sentence, "range", option.name, limits.at, because=because)]

    # Facts that are relied on without being told

    def rely_on_inputs(self, option: Option) -> None:
        for name in (option.name, *filter(None, [option.choice])):
            self._rely_on(each for each in self._model.reads[name] if each != option.choice)
        if option.choice and not self._model.dialect.new_choices:
            self._rely_on([option.choice])

    def _rely_on_modules(self) -> None:
        self._rely_on(filter(None, [self._model.modules]))

    def _rely_on_conditions(
        self, properties: Iterable[Definition | Prompt | Default | Range | Select]
    ) -> None:
        self._rely_on(condition.expr for each in properties for condition in each.conditions)

    def _rely_on(self, exprs: Iterable[Expr]) -> None:
        for name in (
            name for expr in exprs for name in words(expr) if self._model.type_of(name) != "unknown"
        ):
            self.facts[name] = self.configuration.value(name)


def _own(conditions: Conditions) -> Expr | None:
    """A property's own `if`."""
    return conditions[-1].expr if conditions and conditions[-1].origin == "inline if" else None
