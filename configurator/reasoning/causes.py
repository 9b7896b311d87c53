"""The evaluator's rules, told as reasons: visibility, defaults, select, imply, choices and ranges."""

from collections.abc import Sequence

from configurator.language.expressions import And, Expr, Probe, conjuncts
from configurator.model import values
from configurator.model.model import Default, Option, Select
from configurator.model.values import LETTERS, M, N, Y
from configurator.reasoning.claims import Claims
from configurator.reasoning.goals import shown
from configurator.reasoning.reasons import (
    Reason,
    flattened,
    inline_condition,
    listing,
    spelled,
    stranded,
    title,
)

_MOST_SELECTORS = 5
_MOST_DEFAULTS = 3
# From this depth on, conditions that hold go without saying.
_TERSE = 2


class Causes(Claims):
    def origin(self, option: Option) -> list[Reason]:
        """Where the value of an option that the user can change comes from."""
        configuration, name = self.configuration, option.name
        if option.choice and (chosen := configuration.state(option.choice).chosen):
            choice = self.model.options[option.choice]
            how = "the configuration picks" if configuration.user.get(chosen) == "y" else "the default is"
            return [
                Reason(f"{name} is in {title(choice)}, where {how} {chosen}", "choice", chosen, choice.at)
            ]
        asked = configuration.user.get(name)
        reasons = []
        if asked is not None:
            text = f"The configuration sets it to {shown(self.model, name, asked)}"
            reasons.append(Reason(text, "user value", name, option.at))
            if option.is_number and configuration.violated_bound(option, asked):
                reasons += self.out_of_range(option, asked)
        if asked is None or (option.is_number and configuration.accepted_user_value(option) is None):
            reasons += self.active_default(option, "So it" if asked else "Nothing sets it, so it")
            if not option.is_logical:
                reasons += self.clamped(option)
            elif configuration.implied(option):
                reasons += self.pushed(option, option.implied_by, "implied", M)
        return reasons

    # Held below a level

    def held_below(self, option: Option, level: int) -> list[Reason]:
        configuration = self.configuration
        if level == Y:
            self.rely_on([self.model.modules])
            level = Y if configuration.allows_m(option) else M
        not_pushed = self._not_pushed(option, level)
        if all(configuration.all_of(each.conditions) < level for each in option.definitions):
            is_helper = not (option.prompts or option.defaults or option.implied_by)
            return not_pushed if is_helper and not_pushed else self.dependencies(option, level)
        reasons = self.visibility(option, level)
        if option.choice or option.is_choice or configuration.state(option.name).visibility:
            self.rely_on_inputs(option)
            if reasons or self.depth:
                return reasons
            return [
                Reason(f"Its choice does not let it be {LETTERS[level]}", "choice", option.name, option.at)
            ]
        reasons += self._low_default(option, level)
        if option.prompts or (reasons and self.depth):
            return reasons
        if not option.defaults and not not_pushed:
            return [stranded(option, self.surroundings)]
        return reasons + not_pushed

    def dependencies(self, option: Option, level: int) -> list[Reason]:
        return [each for one in option.definitions for each in self.failing(option, one.conditions, level)]

    def visibility(self, option: Option, level: int) -> list[Reason]:
        return [each for prompt in option.prompts for each in self.failing(option, prompt.conditions, level)]

    def _low_default(self, option: Option, level: int) -> list[Reason]:
        active = self.configuration.active_default(option)
        if active is None or self.configuration.default_level(active) >= level:
            self.rely_on_conditions(option.definitions)
            return self._idle_defaults(option, option.defaults, _subject(option))
        reasons = self._idle_defaults(
            option, option.defaults[: option.defaults.index(active)], _subject(option)
        )
        self.rely_on_conditions([active])
        because = self.below(active.value, level) if self.configuration.level(active.value) < level else []
        return [
            *reasons,
            self._default(option, active, option.name if reasons else _subject(option), because),
        ]

    def _idle_defaults(self, option: Option, defaults: Sequence[Default], subject: str) -> list[Reason]:
        """Why defaults that would have come first do not apply."""
        reasons: list[Reason] = []
        self.rely_on_conditions(defaults[_MOST_DEFAULTS:])
        for default in defaults[:_MOST_DEFAULTS]:
            own = inline_condition(default.conditions)
            if own and self.configuration.level(own) == N:
                lead = option.name if reasons else subject
                text = f"{lead} defaults to {spelled(default.value)} only if {spelled(own)}"
                reasons.append(Reason(text, "default", option.name, default.at, because=self.below(own, M)))
            elif self.configuration.all_of(default.conditions) == N:
                reasons += self.failing(option, default.conditions, M)
            else:
                self.rely_on_inputs(option)
        return reasons

    def _not_pushed(self, option: Option, level: int) -> list[Reason]:
        """That nothing selects or implies an option high enough: worth saying if it has no prompt."""
        configuration = self.configuration
        pushes = [] if option.choice else [*option.selected_by, *option.implied_by]
        ready = [each for each in pushes if configuration.level(each.by) >= level]
        self.rely_on(each.by for each in pushes)
        self.rely_on_conditions(ready)
        if not pushes or option.prompts:
            return []
        text = f"{option.name} has no prompt, so it is {'on' if level == M else 'y'} only when selected"
        if option.defaults:
            text = f"Or it could be selected{' at y' if level == Y else ''}"
        names = sorted(
            dict.fromkeys(each.by for each in pushes),
            key=lambda name: not configuration.state(name).visibility,
        )
        text += f", by {listing(names, 3, 'or')}"
        if option.defaults:
            return [Reason(text, "select", option.name, option.at)]
        because = []
        for select in ready[:_MOST_DEFAULTS]:
            if (own := inline_condition(select.conditions)) and configuration.level(own) < level:
                only_if = f"{select.by} selects it only if {spelled(own)}"
                because.append(
                    Reason(only_if, "select", select.by, select.at, because=self.below(own, level))
                )
        if len(names) == 1 and not ready:
            return [Reason(text, "select", option.name, pushes[0].at, because=self.below(names[0], level))]
        return [Reason(text, "select", option.name, option.at, because=because)]

    # Held at a level or above

    def held_at_least(self, option: Option, level: int) -> list[Reason]:
        configuration = self.configuration
        if option.choice or option.is_choice:
            return self._held_by_choice(option)
        promoted = []
        if level == Y and not configuration.allows_m(option):
            level, promoted = M, self.no_module(option) if option.type == "tristate" else []
        if configuration.selected(option) >= level:
            return self.pushed(option, option.selected_by, "selected", level) + promoted
        reasons = self.visibility(option, M)
        if configuration.state(option.name).visibility:
            self.rely_on_inputs(option)
            return reasons + self.no_module(option)
        if configuration.default_level(configuration.active_default(option)) >= level:
            reasons += self.active_default(option, _subject(option), level)
        else:
            reasons += self.pushed(
                option, option.implied_by, "implied", min(level, configuration.implied(option))
            )
        if option.implied_by:
            self.rely_on_inputs(option)
        return reasons + promoted

    def _held_by_choice(self, option: Option) -> list[Reason]:
        self.rely_on_inputs(option)
        if not option.choice:
            return []
        choice = self.model.options[option.choice]
        if self.configuration.state(option.name).visibility != Y:
            return self.active_default(option, _subject(option))
        text = f"{option.name} is the only visible member of {title(choice)}"
        return [Reason(text, "choice", option.name, choice.at)]

    def pushed(self, option: Option, pushes: Sequence[Select], how: str, level: int) -> list[Reason]:
        """The selects or implies that reach a level, those that the user can undo first."""
        configuration = self.configuration
        if option.type == "tristate":
            self.rely_on([self.model.modules])
        level = level if configuration.allows_m(option) else M
        active = list({each.by: each for each in pushes if configuration.strength(each) >= level}.values())
        active.sort(key=lambda each: not configuration.state(each.by).visibility)
        most = 1 if self.depth else _MOST_SELECTORS
        rule = "select" if how == "selected" else "imply"
        reasons = []
        for select in active[:most]:
            own = inline_condition(select.conditions)
            self.rely_on_conditions([select])
            because = self._with_condition(self.at_least(select.by, level), own, level)
            text = f"{option.name} is {how} by {select.by}" + (f" if {spelled(own)}" if own else "")
            reasons.append(Reason(text, rule, select.by, select.at, because=because))
        if rest := [each.by for each in active[most:]]:
            text = f"{option.name} is also {how} by {listing(rest, 3 if self.depth else 30)}"
            reasons.append(Reason(text, rule, option.name))
        return reasons

    def _with_condition(self, because: list[Reason], condition: Expr | None, level: int) -> list[Reason]:
        """A condition that holds is a cause too; but for a step on the way, one lever is enough."""
        if condition is None:
            return because
        self.rely_on([condition])
        if self.depth == 0:
            return because + self.at_least(condition, level)
        if self.depth >= _TERSE or any(reason.menu is not None for reason in flattened(because)):
            return because
        parts = conjuncts(condition)
        visible = (
            each for each in parts if isinstance(each, str) and self.configuration.state(each).visibility
        )
        return because + self.at_least(next(visible, parts[0]), level)

    def no_module(self, option: Option) -> list[Reason]:
        """Why an option cannot be m whatever its dependencies are. Nothing if it can."""
        configuration, modules, name = self.configuration, self.model.modules, option.name
        if option.type == "bool":
            return [Reason(f"{name} is a bool, so it is never m", "type", name, option.at)]
        if not configuration.allows_m(option):
            if not modules or name in self.model.before_modules:
                return [
                    Reason(f"{name} is never m, for no modules option allows it", "modules", name, option.at)
                ]
            text = f"{name} can be m only while {modules} is on"
            return [Reason(text, "modules", name, option.at, because=self.below(modules, M))]
        if not self.model.dialect.capped_imply and not option.choice and configuration.implied(option) == Y:
            self.rely_on_inputs(option)
            return self.pushed(option, option.implied_by, "implied", Y)
        return []

    def unmet(self, option: Option) -> list[Reason]:
        because = self.dependencies(option, self.configuration.selected(option))
        text = "That overrides its dependencies, and conf warns of it"
        return [Reason(text, "unmet dependency", option.name, option.at, because=because)]

    # Defaults and ranges

    def active_default(self, option: Option, subject: str, level: int | None = None) -> list[Reason]:
        """The default that applies. With `level`, only that it reaches so high."""
        default = self.configuration.active_default(option)
        if default is None:
            idle = self._idle_defaults(option, option.defaults, _subject(option))
            nothing = "is n" if option.is_logical else "has no value of its own"
            return idle or [
                Reason(f"{subject} {nothing}: it has no default", "default", option.name, option.at)
            ]
        earlier = option.defaults[: option.defaults.index(default)]
        self.rely_on_conditions([*earlier, default])
        if level is not None:
            because = self.at_least(default.value, level)
        elif option.is_logical or isinstance(default.value, Probe) or default.value in self.model.peers:
            because = self.exactly(default.value)
        else:
            because = []
        reason = self._default(option, default, subject, because)
        if reason.because or option.prompts:
            return [reason]
        # All that can change, then, is whether an earlier default applies, or this one at all.
        if not option.is_logical:
            return [reason, *self._idle_defaults(option, earlier, option.name)]
        needs = tuple(
            part
            for each in default.conditions
            if each.origin == "depends on"
            for part in conjuncts(each.expr)
        )
        if needs and not inline_condition(default.conditions):
            reason.text += f", given {spelled(*needs)}"
            reason.because = self._with_condition([], And(needs), M)
        elif len(option.defaults) == 1 and not default.conditions and default.value == "y":
            reason.text = f"{option.name} is always y"
        return [reason]

    def _default(self, option: Option, default: Default, subject: str, because: list[Reason]) -> Reason:
        own = inline_condition(default.conditions)
        value = (
            self.configuration.text(default.value)
            if isinstance(default.value, Probe)
            else spelled(default.value)
        )
        because = self._with_condition(because, own, M)
        text = f"{subject} defaults to {value}" + (f" if {spelled(own)}" if own else "")
        return Reason(text, "default", option.name, default.at, because=because)

    def held_text(self, option: Option) -> list[Reason]:
        """Why a number or string that the user cannot set has its value."""
        self.rely_on_conditions(option.ranges)
        self.rely_on(bound for limits in option.ranges for bound in (limits.low, limits.high))
        if all(self.configuration.all_of(each.conditions) == N for each in option.definitions):
            return self.dependencies(option, M)
        return (
            self.visibility(option, M) + self.active_default(option, _subject(option)) + self.clamped(option)
        )

    def clamped(self, option: Option) -> list[Reason]:
        """Why a number is not its default."""
        text = self.configuration.default_text(option) or values.blank(option.type, self.model.dialect)
        return self.out_of_range(option, text) if self.configuration.violated_bound(option, text) else []

    def out_of_range(self, option: Option, text: str) -> list[Reason]:
        configuration = self.configuration
        limits = configuration.active_range(option)
        bound = configuration.violated_bound(option, text)
        assert limits and bound
        self.rely_on_conditions([*option.prompts, *option.ranges])
        self.rely_on([limits.low, limits.high])
        too_low = values.magnitude(text, option.type) < bound.number
        end = limits.low if too_low else limits.high
        sentence = f"The range of {option.name} {'starts' if too_low else 'ends'} at {bound.text}"
        because = []
        if end in self.model.peers:
            sentence += f", which is {end}"
            bounding = self.model.options[str(end)]
            # The bound is the whole point, so it is told in as much detail as the question.
            in_detail = self.depth == 0 and not bounding.prompts
            because = self.active_default(bounding, _subject(bounding)) if in_detail else self.exactly(end)
        if own := inline_condition(limits.conditions):
            sentence += f" if {spelled(own)}"
        return [
            Reason(sentence, "range", option.name, limits.at, because=self._with_condition(because, own, M))
        ]


def _subject(option: Option) -> str:
    return option.name if option.prompts else f"{option.name} has no prompt, and"
