"""Why an option has its value, by the evaluator's rules: visibility, defaults, select, choices, ranges."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from configurator.language.expressions import And, Expr, Probe, conjuncts
from configurator.model import values
from configurator.model.model import Default, Option, conditions_without, inline_condition
from configurator.model.values import LETTERS, M, N, Y
from configurator.reasoning.explain.expression_causes import ExpressionCauses
from configurator.reasoning.explain.reasons import (
    Lead,
    Reason,
    defaulting,
    flattened,
    former_name,
    lead_for,
    selecting,
    stranded,
)

_MOST_SELECTORS = 5
_MOST_DEFAULTS = 3
_MOST_DEFINITIONS = 4
# From this depth on, conditions that hold are left out.
_TERSE = 2


class Causes(ExpressionCauses):
    def origin(self, option: Option) -> list[Reason]:
        """Say where the value of an option that the user can change comes from."""
        configuration, name = self.configuration, option.name
        choice = self.model.options.get(option.choice or "")
        if choice and (chosen := configuration.state(choice.name).chosen):
            kind = "choice: picked" if configuration.is_picked(chosen) else "choice: default"
            return [Reason(kind, choice, choice.at, other=chosen, names=[name])]
        if choice and "optional" in choice.flags and configuration.level(choice.name) == N:
            return [Reason("choice: optional", choice, choice.at, other=name)]
        asked = configuration.user.get(name)
        reasons = []
        if asked is not None:
            reasons.append(
                Reason("user value", option, self.configuration.user.line_of(option.name), value=asked)
            )
            reasons += self.out_of_range(option, asked)
        if asked is None or (option.is_number and configuration.accepted_user_value(option) is None):
            reasons += self.active_default(option, "dropped" if asked else "unset")
            if not option.is_logical:
                reasons += self.clamped(option)
            elif configuration.implied(option):
                reasons += self.pushed(option, "imply", M)
        return reasons

    def former_name(self, option: Option) -> list[Reason]:
        asked = self.configuration.user.get(option.name)
        line = (
            []
            if asked is None
            else [Reason("user value", option, self.configuration.user.line_of(option.name), value=asked)]
        )
        return [former_name(self.model, option), *line]

    # Held below a level

    def held_below(self, option: Option, level: int) -> list[Reason]:
        configuration = self.configuration
        if option.is_transitional:
            return self.former_name(option)
        if level == Y and not configuration.allows_m(option):
            level = M
        if not option.choice and configuration.select_is_void(option):
            active = next(each for each in option.selected_by if configuration.strength(each))
            return [*self.dependencies(option, M), selecting("select: void", option, active)]
        not_pushed = self._not_pushed(option, level)
        if all(configuration.all_of(each.conditions) < level for each in option.definitions):
            is_helper = not (option.prompts or option.defaults or option.implied_by)
            return not_pushed if is_helper and not_pushed else self.dependencies(option, level)
        reasons = self.visibility(option, level)
        if option.is_choice and not reasons and not configuration.candidates(option):
            reasons = self._hidden_members(option)
        if option.choice or option.is_choice or configuration.state(option.name).visibility:
            if reasons or self.depth:
                return reasons
            return [Reason("choice: forbids", option, option.at, value=LETTERS[level])]
        reasons += self._low_default(option, level)
        if option.prompts or (reasons and self.depth):
            return reasons
        return reasons + not_pushed if option.defaults or not_pushed else [stranded(self.model, option)]

    def dependencies(self, option: Option, level: int) -> list[Reason]:
        """Definitions with a prompt speak for the option. Others only add defaults, and are only counted."""
        definitions, rest = option.definitions, []
        prompted = {each.entry for each in option.prompts}
        if prompted or len(definitions) > _MOST_DEFINITIONS:
            definitions = [each for each in definitions if each.entry in prompted] or definitions[:2]
            others = len(option.definitions) - len(definitions)
            if others and not option.is_choice:
                rest = [Reason("more: definitions", option, value=str(others))]
        return [*(each for one in definitions for each in self.failing(option, one.conditions, level)), *rest]

    def visibility(self, option: Option, level: int) -> list[Reason]:
        return [each for prompt in option.prompts for each in self.failing(option, prompt.conditions, level)]

    def _hidden_members(self, choice: Option) -> list[Reason]:
        """An old choice with nothing to choose is off."""
        because = []
        for member in map(self.model.options.__getitem__, choice.members):
            for prompt in member.prompts:
                own = conditions_without("choice mode", prompt.conditions)
                because += self.failing(member, own, Y if member.type == "tristate" else M)
        return [Reason("choice: empty", choice, choice.at, because)]

    def _low_default(self, option: Option, level: int) -> list[Reason]:
        active = self.configuration.active_default(option)
        if active and option.name in self.configuration.user.old_defaults:
            return self.active_default(option, lead_for(option))
        if active is None:
            return self._idle_defaults(option, option.defaults, lead_for(option))
        if self.configuration.default_level(active) >= level:
            # The default would do, but once an imply is active the dependencies cap both.
            capped = Reason("imply: caps", option, option.at, self.dependencies(option, level))
            return [*self.pushed(option, "imply", M), capped]
        reasons = self._idle_defaults(
            option, option.defaults[: option.defaults.index(active)], lead_for(option)
        )
        because = self.below(active.value, level) if self.configuration.level(active.value) < level else []
        return [*reasons, self._default(option, active, lead_for(option, reasons), because)]

    def _idle_defaults(self, option: Option, defaults: Sequence[Default], lead: Lead = "") -> list[Reason]:
        """Say why defaults that would have come first do not apply."""
        reasons: list[Reason] = []
        for default in defaults[:_MOST_DEFAULTS]:
            own = inline_condition(default.conditions)
            if own and self.configuration.level(own) == N:
                because = self.below(own, M)
                reasons.append(defaulting(option, default, because, "" if reasons else lead, "default: idle"))
            elif self.configuration.all_of(default.conditions) == N:
                reasons += [
                    each for each in self.failing(option, default.conditions, M) if each not in reasons
                ]
        return reasons

    def _not_pushed(self, option: Option, level: int) -> list[Reason]:
        """Say that nothing selects or implies an option high enough, if it has no prompt."""
        configuration = self.configuration
        pushes = [] if option.choice or option.prompts else [*option.selected_by, *option.implied_by]
        if not pushes:
            return []
        names = sorted(dict.fromkeys(each.by for each in pushes), key=self._is_hidden)
        if option.defaults:
            return [
                Reason(
                    "select: possible at y" if level == Y else "select: possible",
                    option,
                    option.at,
                    names=names,
                )
            ]
        ready = [each for each in pushes if configuration.level(each.by) >= level]
        at, because = option.at, []
        for select in ready[:_MOST_DEFAULTS]:
            if (own := inline_condition(select.conditions)) and configuration.level(own) < level:
                because.append(selecting("select: idle", option, select, self.below(own, level)))
        if len(names) == 1 and not ready:
            at, because = pushes[0].at, self.below(names[0], level)
        return [Reason("select: needed", option, at, because, value="on" if level == M else "y", names=names)]

    def _is_hidden(self, name: str) -> bool:
        return not self.configuration.state(name).visibility

    # Held at a level or above

    def held_at_least(self, option: Option, level: int) -> list[Reason]:
        configuration = self.configuration
        if option.is_transitional:
            return self.former_name(option)
        if option.choice or option.is_choice:
            return self._held_by_choice(option)
        promoted = []
        if level == Y and not configuration.allows_m(option):
            level, promoted = M, self.no_module(option) if option.type == "tristate" else []
        if configuration.selected(option) >= level:
            return self.pushed(option, "select", level) + promoted
        reasons = self.visibility(option, M)
        if configuration.state(option.name).visibility:
            return reasons + self.no_module(option)
        if configuration.default_level(configuration.active_default(option)) >= level:
            reasons += self.active_default(option, lead_for(option), level)
        else:
            reasons += self.pushed(option, "imply", min(level, configuration.implied(option)))
        return reasons + promoted

    def _held_by_choice(self, option: Option) -> list[Reason]:
        if not option.choice:
            return []
        choice = self.model.options[option.choice]
        if self.configuration.state(option.name).visibility != Y:
            return self.active_default(option, lead_for(option))
        return [Reason("choice: only member", choice, choice.at, other=option.name)]

    def pushed(self, option: Option, rule: Literal["select", "imply"], level: int) -> list[Reason]:
        """List the selects or implies that reach a level, those that the user can undo first."""
        configuration = self.configuration
        level = level if configuration.allows_m(option) else M
        pushes = option.selected_by if rule == "select" else option.implied_by
        active = {each.by: each for each in pushes if configuration.strength(each) >= level}
        names = sorted(active, key=self._is_hidden)
        most = 1 if self.depth else _MOST_SELECTORS
        reasons = []
        for select in map(active.__getitem__, names[:most]):
            because = self._with_condition(
                self.at_least(select.by, level), inline_condition(select.conditions), level
            )
            reasons.append(selecting(f"{rule}: active", option, select, because))
        if names[most:]:
            reasons.append(
                Reason(f"{rule}: also briefly" if self.depth else f"{rule}: also", option, names=names[most:])
            )
        return reasons

    def _with_condition(self, because: list[Reason], condition: Expr | None, level: int) -> list[Reason]:
        """A condition that holds is a cause too; but for an inner step, one changeable option is enough."""
        if condition is None:
            return because
        if self.depth == 0:
            return because + self.at_least(condition, level)
        if self.depth >= _TERSE or any(reason.menu is not None for reason in flattened(because)):
            return because
        parts = conjuncts(condition)
        visible = (each for each in parts if isinstance(each, str) and not self._is_hidden(each))
        return because + self.at_least(next(visible, parts[0]), level)

    def no_module(self, option: Option) -> list[Reason]:
        """Say why an option cannot be m whatever its dependencies are. Nothing if it can."""
        configuration, modules = self.configuration, self.model.modules
        if option.type == "bool":
            return [Reason("type: bool", option, option.at)]
        is_early = option.name in self.model.early_tristates
        if not modules or (option.name in self.model.before_modules and not is_early):
            return [Reason("modules: never", option, option.at)]
        if not configuration.allows_m(option):
            because = [] if is_early else self.below(modules, M)  # which would lead back here
            return [Reason("modules", option, option.at, because, names=[modules])]
        is_implied = not option.choice and configuration.imply_forbids_m(option)
        return self.pushed(option, "imply", Y) if is_implied else []

    def unmet(self, option: Option) -> list[Reason]:
        if option.is_number:
            return [Reason("range: fatal", option, option.at)]
        because = self.dependencies(option, self.configuration.selected(option))
        kind = "unmet dependency: fatal" if self.model.project.warnings_are_fatal else "unmet dependency"
        return [Reason(kind, option, option.at, because)]

    # Defaults and ranges

    def active_default(self, option: Option, lead: Lead, level: int | None = None) -> list[Reason]:
        """Explain the default that applies. With `level`, only that it reaches so high."""
        default = self.configuration.active_default(option)
        if default is None:
            nothing = Reason(
                "default: none" if option.is_logical else "default: no text", option, option.at, lead=lead
            )
            # For an option that can be set, the defaults of other boards' definitions are beside the point.
            all_of, is_free = self.configuration.all_of, lead in ("unset", "dropped")
            near = [
                each
                for each in option.defaults
                if not is_free or all_of(conditions_without("inline if", each.conditions))
            ]
            return self._idle_defaults(option, near, lead_for(option)) or [
                replace(nothing, kind="default: none here") if option.defaults and not near else nothing
            ]
        if default.keyword != "default":
            return [self._default(option, default, lead, self.at_least(default.conditions[0].expr, M))]
        if option.name in self.configuration.user.old_defaults:
            return [Reason("default: kept", option, expr=default.value, lead=lead)]
        if level is not None:
            because = self.at_least(default.value, level)
        elif option.is_logical or isinstance(default.value, Probe) or self._is_copied(default.value):
            because = self.exactly(default.value)
        else:
            because = []
        reason = self._default(option, default, lead, because)
        if reason.because or option.prompts:
            return [reason]
        # All that can change, then, is whether an earlier default applies, or this one at all.
        if not option.is_logical:
            return [reason, *self._idle_defaults(option, option.defaults[: option.defaults.index(default)])]
        own = (each.expr for each in default.conditions if each.origin == "depends on")
        needs = [part for expr in own for part in conjuncts(expr)]
        if needs and not reason.condition:
            given = needs[0] if len(needs) == 1 else And(tuple(needs))
            return [
                replace(
                    reason, kind="default: given", condition=given, because=self._with_condition([], given, M)
                )
            ]
        is_constant = len(option.defaults) == 1 and not default.conditions and default.value == "y"
        return [replace(reason, kind="default: always") if is_constant else reason]

    def _is_copied(self, value: Expr) -> bool:
        is_logical = isinstance(value, str) and self.model.is_logical(value)
        return self.model.is_scalar(value) or (is_logical and self.model.dialect.logical_values_copied)

    def _default(self, option: Option, default: Default, lead: Lead, because: list[Reason]) -> Reason:
        reason = defaulting(
            option, default, self._with_condition(because, inline_condition(default.conditions), M), lead
        )
        return replace(reason, expr=default.value.text) if isinstance(default.value, Probe) else reason

    def held_text(self, option: Option) -> list[Reason]:
        """Say why a number or string that the user cannot set has its value."""
        if option.is_transitional:
            return self.former_name(option)
        if self.configuration.forced(option):
            return self.active_default(option, "") + self.clamped(option)
        if all(self.configuration.all_of(each.conditions) == N for each in option.definitions):
            return self.dependencies(option, M)
        return (
            self.visibility(option, M) + self.active_default(option, lead_for(option)) + self.clamped(option)
        )

    def clamped(self, option: Option) -> list[Reason]:
        """Say why a number is not its default."""
        text = self.configuration.default_text(option) or values.blank(option.type, self.model.dialect)
        return self.out_of_range(option, text)

    def out_of_range(self, option: Option, text: str) -> list[Reason]:
        """Name the bound that a value lies beyond, if there is one."""
        limits = self.configuration.active_range(option)
        bound = self.configuration.violated_bound(option, text)
        if not (limits and bound):
            return []
        too_low = values.magnitude(text, option.type, self.model.dialect) < bound.number
        kind, end = ("range: low", limits.low) if too_low else ("range: high", limits.high)
        because, named = [], end if self.model.is_scalar(end) else None
        if named:
            bounding = self.model.options[str(end)]
            # The bound is the whole point, so it is explained in as much detail as the question.
            in_detail = self.depth == 0 and not bounding.prompts
            because = self.active_default(bounding, lead_for(bounding)) if in_detail else self.exactly(end)
        own = inline_condition(limits.conditions)
        return [
            Reason(kind, option, limits.at, self._with_condition(because, own, M), named, own, bound.text)
        ]
