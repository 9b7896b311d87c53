"""Kconfig's rules as gates: the evaluator's function, with the user values left open.

An option is encoded when it is first asked for, and with it only what it reads.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cached_property
from typing import cast

from configurator.errors import ConfiguratorError
from configurator.language.diagnostics import Location
from configurator.language.expressions import And, Atom, Compare, Not, Or, Probe
from configurator.model import python_numbers, values
from configurator.model.building.graph import describe_cycle
from configurator.model.cnf.circuit import FALSE, TRUE, ClauseOrigin
from configurator.model.cnf.signals import (
    CONSTANT_LEVELS,
    MOD,
    NO,
    YES,
    Cases,
    ExpressionEncoder,
    Inputs,
    Level,
    Signal,
    bool_level,
)
from configurator.model.model import Conditions, Model, Option, Select, conditions_without

_UNNOTED = nullcontext()


class Encoder(ExpressionEncoder):
    def __init__(self, model: Model, inputs: Inputs, toolchain: Mapping[Probe, str] | None = None) -> None:
        super().__init__(model, inputs, toolchain)
        self._source: ClauseOrigin | None = None
        self._unfinished_choices: list[Option] = []
        self._candidates: dict[str, Mapping[str, int]] = {}
        self._cyclic = {link.option: cycle for cycle in model.cycles for link in cycle}

    def signal(self, name: str) -> Signal:
        signal = self.result(name)
        # The members of an old choice decide its mode together, so one is never encoded alone.
        while self._unfinished_choices:
            for member in self._unfinished_choices.pop().members:
                self.result(member)
        return signal

    def has_value(self, name: str, text: str) -> int:
        self.signal(name)
        return self.cases(name).get(text, FALSE)

    def encoded(self) -> list[str]:
        return [name for name in self._known if name in self.model.types]

    def compute(self, name: str) -> Signal:
        option = self.model.options.get(name)
        if option is None or option.type == "unknown":
            return Signal(CONSTANT_LEVELS.get(name, NO), {name: TRUE})
        if name in self._cyclic:
            cycle = describe_cycle(self._cyclic[name])
            raise ConfiguratorError(f"conf's result depends on the order in which it works: {cycle}")
        with self._rule(option, "value", option.at):
            if not option.is_logical:
                signal = Signal(cases={"n": TRUE}) if option.is_choice else self._number_or_string(option)
            elif option.choice:
                signal = self._member(option)
            elif option.is_choice:
                signal = self._new_choice(option) if self.dialect.new_choices else self._old_choice(option)
            else:
                signal = self._logical(option)
            self._bind(option, signal)
        return signal

    def _bind(self, option: Option, signal: Signal) -> None:
        self.inputs.bind(option, signal)

    def _rule(self, option: Option, rule: str, at: Location) -> AbstractContextManager[None]:
        sources = self.circuit.sources
        return _UNNOTED if sources is None else self._noted(sources, ClauseOrigin(option.name, rule, at))

    @contextmanager
    def _noted(self, sources: dict[int, ClauseOrigin], source: ClauseOrigin) -> Iterator[None]:
        outer = self._source
        self._source = sources[len(self.circuit.clauses)] = source
        yield
        self._source = outer
        if outer:
            sources[len(self.circuit.clauses)] = outer

    # Rules for every type

    def allows_m(self, option: Option) -> int:
        modules = self.model.modules
        if option.type != "tristate" or not modules:
            return FALSE
        if option.name in self.model.early_tristates:
            return self._first_pass.level(modules).on
        return FALSE if option.name in self.model.before_modules else self.level(modules).on

    @cached_property
    def _first_pass(self) -> "Encoder":
        return _FirstPass(self)

    def promoted(self, option: Option, level: Level) -> Level:
        """min and max keep their results under this, so one promotion at the end serves for conf's many."""
        if level.on == level.yes:
            return level
        allows_m = self.allows_m(option)
        if allows_m == FALSE:
            return bool_level(level.on)
        return Level(level.on, self.circuit.all((level.on, self.circuit.any((level.yes, -allows_m)))))

    def visibility(self, option: Option) -> Level:
        if option.is_transitional:
            return YES
        return self.highest(
            self._holding(option, "prompt", each.conditions, each.at) for each in option.prompts
        )

    def dependencies(self, option: Option) -> Level:
        counts = self.dialect.bare_definition_counts
        levels = [self.all_of(each.conditions) for each in option.definitions if each.conditions or counts]
        return self.highest(levels) if levels else YES

    def _holding(self, option: Option, rule: str, conditions: Conditions, at: Location) -> Level:
        with self._rule(option, rule, at):
            return self.all_of(conditions)

    # Rules for bool and tristate

    def strength(self, select: Select) -> Level:
        level = self.level(select.by)
        if level.on == FALSE:
            return NO
        selector = self.model.options[select.by]
        conditions = select.conditions
        if self._stays_within(selector):
            conditions = tuple(each for each in conditions if each.origin == "inline if")
        return self.lowest((level, self.all_of(conditions)))

    def _stays_within(self, option: Option) -> bool:
        """Whether an option can never exceed its dependencies, so that its selects need not test them."""
        if option.selected_by or option.implied_by or option.choice or option.flags:
            return False
        early = option.name in self.model.before_modules
        return option.type == "tristate" and len(option.definitions) == 1 and not early

    def selected(self, option: Option) -> Level:
        if self.dialect.select_needs_dependencies and option.selected_by:
            allowed = bool_level(self.dependencies(option).on)
            return self.lowest((allowed, self._strongest(option, "select", option.selected_by)))
        return self._strongest(option, "select", option.selected_by)

    def select_is_void(self, option: Option) -> int:
        if not (self.dialect.select_needs_dependencies and option.selected_by):
            return FALSE
        pushed = self._strongest(option, "select", option.selected_by)
        return self.circuit.all((pushed.on, -self.dependencies(option).on))

    def implied(self, option: Option) -> Level:
        level = self._strongest(option, "imply", option.implied_by)
        if level.on == FALSE or self.dialect.capped_imply:
            return level
        return self.lowest((level, bool_level(self.dependencies(option).on)))

    def imply_forbids_m(self, option: Option, level: Level) -> Level:
        if not option.implied_by or self.dialect.capped_imply:
            return level
        is_raw = self.dialect.raw_reverse_dependencies
        implied = self._strongest(option, "imply", option.implied_by) if is_raw else self.implied(option)
        lifted = self.circuit.all((level.on, implied.yes))
        return Level(level.on, self.circuit.any((level.yes, lifted)))

    def _strongest(self, option: Option, rule: str, selects: Sequence[Select]) -> Level:
        def strength(select: Select) -> Level:
            with self._rule(option, rule, select.at):
                return self.strength(select)

        return self.highest(map(strength, selects)) if selects and not option.is_transitional else NO

    def default_level(self, option: Option) -> Level:
        defaults = self.inputs.base.defaults_of(option)
        active, _ = self.circuit.first_of(
            (self._holding(option, "default", default.conditions, default.at).on, default)
            for default in defaults
        )
        levels = []
        for wins, default in active:
            with self._rule(option, "default", default.at):
                levels.append(
                    self.lowest(
                        (bool_level(wins), self.level(default.value), self.all_of(default.conditions))
                    )
                )
        return self.highest(levels)

    def unmet(self, option: Option) -> int:
        if option.is_number and self.model.project.warnings_are_fatal:
            return self.out_of_range(option)
        if not option.is_logical or option.choice or not option.selected_by:
            return FALSE
        self.signal(option.name)
        return self.overrides_dependencies(option, self.selected(option))

    def overrides_dependencies(self, option: Option, pushed: Level) -> int:
        if self.dialect.select_needs_dependencies:
            return FALSE
        selected, allowed = pushed, self.dependencies(option)
        if not self.dialect.raw_reverse_dependencies:
            selected, allowed = self.promoted(option, selected), self.promoted(option, allowed)
        above_m = self.circuit.all((selected.yes, -allowed.yes)) if self.dialect.unmet_at_m else FALSE
        return self.circuit.any((self.circuit.all((selected.on, -allowed.on)), above_m))

    def _logical(self, option: Option) -> Signal:
        visibility = self.visibility(option)
        level = self.highest((self._preferred(option, visibility), self.selected(option)))
        # Only beside a definition with no dependencies can an option be on while they are n.
        if len(option.definitions) > 1 and self.dialect.select_needs_dependencies:
            level = self.lowest((level, bool_level(-self.select_is_void(option))))
        return Signal(self.promoted(option, self.imply_forbids_m(option, level)), visible=visibility.on)

    def _preferred(self, option: Option, visibility: Level) -> Level:
        has_user_value, asked = self.inputs.level(option) if visibility.on != FALSE else (FALSE, NO)
        by_user = self.circuit.all((visibility.on, has_user_value))
        if option.type == "bool":
            visibility = bool_level(visibility.on)
        chosen = self.lowest((asked, visibility))
        if by_user == TRUE or (has_user_value == TRUE and self._hidden_only_when_unmet(option)):
            return chosen
        level = self.default_level(option)
        if option.implied_by and not option.choice:
            implied = self.implied(option)
            level = self.highest((level, implied))
            if self.dialect.capped_imply:
                level = self.lowest(
                    (level, self.highest((bool_level(-implied.on), self.dependencies(option))))
                )
        return self.highest((chosen, self.lowest((bool_level(-by_user), level))))

    def _hidden_only_when_unmet(self, option: Option) -> bool:
        """Then no default or imply applies while it is hidden, and they need no gates."""
        if len(option.definitions) > 1 or option.choice or option.flags:
            return False
        return any(prompt.conditions == option.definitions[0].conditions for prompt in option.prompts)

    # Rules for choices

    def candidates(self, choice: Option) -> Mapping[str, int]:
        if choice.name not in self._candidates:
            options = self.model.options
            self._candidates[choice.name] = {name: self._offered(options[name]) for name in choice.members}
        return self._candidates[choice.name]

    def _offered(self, member: Option) -> int:
        level = self.highest(
            self.all_of(conditions_without("choice mode", prompt.conditions)) for prompt in member.prompts
        )
        return level.yes if member.type == "tristate" else level.on

    def default_member(self, choice: Option, offered: Mapping[str, int]) -> list[tuple[int, str]]:
        defaults = [
            (
                self.circuit.all((offered.get(default.value, TRUE), self.all_of(default.conditions).on)),
                default.value,
            )
            for default in self.inputs.base.defaults_of(choice)
            if isinstance(default.value, str) and (default.value in offered or self.dialect.library_choices)
        ]
        return self.circuit.first_of([*defaults, *((holds, name) for name, holds in offered.items())])[0]

    def _new_choice(self, choice: Option) -> Signal:
        circuit = self.circuit
        offered = self.candidates(choice)
        with_line = self.inputs.base.by_priority(choice.name)
        picks = self.inputs.picks(choice, offered)
        winners, _ = circuit.first_of(
            [
                *((circuit.all((asked, offered[name])), name) for asked, name in picks),
                *(each for each in self.default_member(choice, offered) if each[1] not in with_line),
                *((holds, name) for name, holds in offered.items() if name not in with_line),
                *((offered[name], name) for name in reversed(with_line)),
            ]
        )
        return Signal(cases=circuit.gathered(winners))

    def _old_choice(self, choice: Option) -> Signal:
        circuit = self.circuit
        self._unfinished_choices.append(choice)
        visibility = self.visibility(choice)
        lowest = NO if "optional" in choice.flags else MOD
        if "untyped" in choice.flags:
            return Signal(self.lowest((lowest, visibility)), visible=visibility.on)
        mode = self.promoted(
            choice, self.lowest((self.highest((self.inputs.mode(choice), lowest)), visibility))
        )
        offered = self.candidates(choice)
        last_y, _ = circuit.first_of(self.inputs.picks(choice, offered))
        picks = [(circuit.all((asked, offered[name])), name) for asked, name in last_y]
        winners, nobody = circuit.first_of([*picks, *self.default_member(choice, offered)])
        chosen = circuit.gathered((circuit.all((mode.yes, wins)), name) for wins, name in winners)
        if not self.dialect.library_choices:
            mode = self.lowest((mode, bool_level(-circuit.all((mode.yes, nobody)))))
        return Signal(mode, chosen, visibility.on)

    def _member(self, member: Option) -> Signal:
        circuit = self.circuit
        choice = self.result(cast(str, member.choice))
        chosen = choice.cases.get(member.name, FALSE)
        if self.dialect.new_choices:
            return Signal(bool_level(chosen), visible=self._offered(member))
        hidden_by_mode = circuit.all((choice.level.yes, -self._offered(member)))
        visibility = self.promoted(
            member, self.lowest((self.visibility(member), bool_level(-hidden_by_mode)))
        )
        otherwise = self.lowest((bool_level(-visibility.yes), self._preferred(member, visibility)))
        level = self.highest((bool_level(circuit.all((visibility.yes, chosen))), otherwise))
        return Signal(self.promoted(member, level), visible=visibility.on)

    # Rules for int, hex and string

    def violated_bounds(self, option: Option, text: str) -> list[tuple[int, str]]:
        """The ways in which a value can lie outside the active range, each with what it then becomes."""
        if not option.is_number:
            return []
        circuit = self.circuit
        number = values.magnitude(text, option.type, self.dialect)
        active, _ = circuit.first_of((self.all_of(each.conditions).on, each) for each in option.ranges)
        violations: list[tuple[int, str]] = []
        for wins, limits in active:
            with self._rule(option, "range", limits.at):
                for atom, side in ((limits.low, -1), (limits.high, 1)):
                    beyond = [
                        (
                            circuit.all((wins, holds)),
                            values.clamped_text(bound, limit, option.type, self.dialect),
                        )
                        for bound, limit, holds in self._bounds(option, atom)
                        if (number - limit) * side > 0
                    ]
                    violations += beyond
                    wins = circuit.all((wins, *(-holds for holds, _ in beyond)))
        return violations

    def _bounds(self, option: Option, atom: Atom) -> list[tuple[str, float, int]]:
        if atom == option.name:
            return []
        kind = self.model.type_of(atom)
        cases = self.copied_cases(option, atom).items()
        return [
            (text, values.bound_magnitude(text, kind, option.type, self.dialect), holds)
            for text, holds in cases
        ]

    def clamped(self, option: Option, cases: Cases) -> Cases:
        results = []
        for text, holds in cases.items():
            violations = self.violated_bounds(option, text)
            results += [(self.circuit.all((holds, beyond)), bound) for beyond, bound in violations]
            results.append((self.circuit.all((holds, *(-beyond for beyond, _ in violations))), text))
        return self.circuit.gathered(results)

    def forced(self, option: Option) -> int:
        return self.circuit.any(
            self.all_of(each.conditions).on for each in option.defaults if each.keyword == "set"
        )

    def accepted_user_value(self, option: Option) -> Cases:
        asked = self.inputs.text(option)
        if "set" in option.flags:
            asked = {text: self.circuit.all((holds, -self.forced(option))) for text, holds in asked.items()}
        if self.dialect.clamp_user_values:
            return asked
        return {
            text: self.circuit.all((holds, *(-beyond for beyond, _ in self.violated_bounds(option, text))))
            for text, holds in asked.items()
        }

    def default_text(self, option: Option) -> list[tuple[int, str]]:
        """With the blank value for when no default applies."""
        circuit = self.circuit
        blank = values.blank(option.type, self.dialect)
        active, none = circuit.first_of(
            (self._holding(option, "default", each.conditions, each.at).on, each.value)
            for each in self.inputs.base.defaults_of(option)
        )
        results = [(none, blank)]
        for wins, value in active:
            single = not isinstance(value, And | Or | Not | Compare)
            cases = self.copied_cases(option, cast(Atom, value)) if single else {blank: TRUE}
            results += [(circuit.all((wins, holds)), text) for text, holds in cases.items()]
        if option.type == "float":
            return [(holds, python_numbers.normalised(text)) for holds, text in results]
        return results

    def out_of_range(self, option: Option) -> int:
        circuit, visible = self.circuit, self.signal(option.name).visible
        asked = self.inputs.text(option) if visible != FALSE else {}
        by_user = circuit.all((visible, circuit.any(asked.values())))
        has_default = circuit.any(self.all_of(each.conditions).on for each in option.defaults)
        cases = [(circuit.all((visible, holds)), text) for text, holds in asked.items()]
        cases += [
            (circuit.all((-by_user, has_default, holds)), text) for holds, text in self.default_text(option)
        ]
        return circuit.any(
            circuit.all((holds, beyond))
            for holds, text in cases
            for beyond, _ in self.violated_bounds(option, text)
        )

    def _number_or_string(self, option: Option) -> Signal:
        circuit = self.circuit
        visible = self.visibility(option).on
        asked = self.accepted_user_value(option) if visible != FALSE else {}
        by_user = circuit.all((visible, circuit.any(asked.values())))
        cases = [(circuit.all((visible, holds)), text) for text, holds in asked.items()]
        cases += [(circuit.all((-by_user, holds)), text) for holds, text in self.default_text(option)]
        return Signal(cases=self.clamped(option, circuit.gathered(cases)), visible=visible)


class _FirstPass(Encoder):
    """Encodes anew only what reads an early tristate. Those signals are not the final values."""

    def __init__(self, final: Encoder) -> None:
        super().__init__(final.model.first_pass, final.inputs, final._toolchain)
        self.open_probes = final.open_probes
        self._final = final
        self._differing = final.model.downstream(*final.model.early_tristates)

    def compute(self, name: str) -> Signal:
        return super().compute(name) if name in self._differing else self._final.result(name)

    def _bind(self, option: Option, signal: Signal) -> None:
        pass
