"""Each kind of defect that takes a solver, as a question about the literals of a formula."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from configurator.language.diagnostics import Location
from configurator.language.expressions import Compare, conjuncts, unparse
from configurator.model.cnf.circuit import FALSE, TRUE
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.signals import Level
from configurator.model.model import Default, Definition, Option, Select, conditions_without, inline_condition
from configurator.reasoning.lint.findings import Defect, Dependency, defect_in


class Query(NamedTuple):
    """It is a defect if some configuration has `shown_by`, and none has `refuted_by`."""

    shown_by: int
    refuted_by: int = FALSE


class Check(NamedTuple):
    suspects: Callable[[Option, str], Iterator[Defect]]
    question: Callable[[Encoder, Option, Defect], Query]
    # A witness must work with the real toolchain; "never" must hold with any.
    has_witness: bool = False


# Where to look


def _options_if(applies: Callable[[Option], bool]) -> Callable[[Option, str], Iterator[Defect]]:
    def suspects(option: Option, kind: str) -> Iterator[Defect]:
        if option.is_stored and applies(option):
            yield defect_in(option, kind)

    return suspects


def _selects(option: Option, kind: str) -> Iterator[Defect]:
    if option.is_logical and not option.choice:
        for select in option.selected_by:
            yield defect_in(option, kind, select.at, select.by, select)


def _choices(option: Option, kind: str) -> Iterator[Defect]:
    if option.is_choice:
        yield defect_in(option, kind)


def _prompts(option: Option, kind: str) -> Iterator[Defect]:
    if option.is_stored and option.prompts:
        yield defect_in(option, kind, option.prompts[0].at)


def _defaults(option: Option, kind: str) -> Iterator[Defect]:
    for default in option.defaults if option.type != "unknown" else ():
        yield defect_in(option, kind, default.at, _as_written(default), default)


def _as_written(default: Default) -> str:
    own = inline_condition(default.conditions)
    return f"default {unparse(default.value)}" + (f" if {unparse(own)}" if own else "")


def _dependencies(option: Option, kind: str) -> Iterator[Defect]:
    own = "choice" if option.is_choice else "depends on"
    for definition in option.definitions if option.type != "unknown" else ():
        origins = [each.origin for each in definition.conditions for _ in conjuncts(each.expr)]
        for part, origin in zip(_parts(definition), origins, strict=True):
            if origin == own:
                yield defect_in(option, kind, part.at, unparse(part.expr), part)


def _parts(definition: Definition) -> list[Dependency]:
    parts = [(part, each.at) for each in definition.conditions for part in conjuncts(each.expr)]
    return [Dependency(expr, at, definition, place) for place, (expr, at) in enumerate(parts)]


# What to ask


def _unmet_dependency(encoder: Encoder, option: Option, defect: Defect) -> Query:
    assert isinstance(defect.rule, Select)
    if encoder.dialect.select_needs_dependencies:
        return Query(FALSE)
    return Query(encoder.overrides_dependencies(option, encoder.strength(defect.rule)))


def _empty_choice(encoder: Encoder, choice: Option, _: Defect) -> Query:
    members = (encoder.model.options[name] for name in choice.members)
    shown = [
        encoder.all_of(conditions_without("choice mode", each.conditions)).on
        for member in members
        for each in member.prompts
    ]
    return Query(encoder.circuit.all((encoder.visibility(choice).on, -encoder.circuit.any(shown))))


def _false_optional(encoder: Encoder, option: Option, _: Defect) -> Query:
    circuit = encoder.circuit
    visible = encoder.signal(option.name).visible
    if not option.is_logical:
        freedom = _has_room(encoder, option)
    elif option.choice:
        freedom = _has_alternative(encoder, option, encoder.model.options[option.choice])
    else:
        freedom = leaves_choice(encoder, option, encoder.selected(option))
    return Query(visible, circuit.all((visible, freedom)))


def _dead(encoder: Encoder, option: Option, _: Defect) -> Query:
    return Query(TRUE, encoder.signal(option.name).level.on)


def _never_set(encoder: Encoder, option: Option, _: Defect) -> Query:
    defaulted = [encoder.all_of(default.conditions).on for default in option.defaults]
    return Query(TRUE, encoder.circuit.any([encoder.visibility(option).on, *defaulted]))


def _never_m(encoder: Encoder, option: Option, _: Defect) -> Query:
    return Query(encoder.has_value(option.name, "y"), encoder.has_value(option.name, "m"))


def _never_y(encoder: Encoder, option: Option, _: Defect) -> Query:
    return Query(encoder.has_value(option.name, "m"), encoder.has_value(option.name, "y"))


def _dead_default(encoder: Encoder, option: Option, defect: Defect) -> Query:
    """The defaults of a definition whose dependencies never hold are not each at fault."""
    default = defect.rule
    assert isinstance(default, Default)
    inherited = conditions_without("inline if", default.conditions)
    earlier = [-applies(encoder, option, each) for each in defaults_before(option, default.at)]
    return Query(
        encoder.all_of(inherited).on, encoder.circuit.all([applies(encoder, option, default), *earlier])
    )


def _redundant_dependency(encoder: Encoder, option: Option, defect: Defect) -> Query:
    part = defect.rule
    assert isinstance(part, Dependency)
    others = encoder.lowest(encoder.level(each.expr) for each in other_dependencies(part))
    own = encoder.level(part.expr)
    # A bool at m is y, but what it selects is still held to m.
    if option.type == "tristate" or option.selects or option.implies or option.is_choice:
        return Query(others.on, exceeds(encoder, others, own))
    return Query(others.on, encoder.circuit.all((others.on, -own.on)))


CHECKS = {
    "unmet-dependency": Check(_selects, _unmet_dependency, has_witness=True),
    "empty-choice": Check(_choices, _empty_choice, has_witness=True),
    "dead": Check(_options_if(lambda option: option.is_logical), _dead),
    "false-optional": Check(_prompts, _false_optional),
    "never-set": Check(_options_if(lambda option: not option.is_logical), _never_set),
    "never-m": Check(_options_if(lambda option: option.type == "tristate"), _never_m),
    "never-y": Check(_options_if(lambda option: option.type == "tristate"), _never_y),
    "dead-default": Check(_defaults, _dead_default),
    "redundant-dependency": Check(_dependencies, _redundant_dependency),
}


# The parts of questions, some of which the explanations ask again


def exceeds(encoder: Encoder, one: Level, other: Level) -> int:
    circuit = encoder.circuit
    return circuit.any((circuit.all((one.on, -other.on)), circuit.all((one.yes, -other.yes))))


def leaves_choice(encoder: Encoder, option: Option, pushed: Level) -> int:
    """Whether a prompt still offers two values while selects push this hard."""
    floor = encoder.imply_forbids_m(option, encoder.promoted(option, pushed))
    return exceeds(encoder, encoder.promoted(option, encoder.visibility(option)), floor)


def _has_alternative(encoder: Encoder, member: Option, choice: Option) -> int:
    if "optional" in choice.flags:
        return TRUE
    others = [offered for name, offered in encoder.candidates(choice).items() if name != member.name]
    return encoder.circuit.any([*others, encoder.allows_m(choice)])


def _has_room(encoder: Encoder, option: Option) -> int:
    circuit = encoder.circuit
    ranges = option.ranges if option.is_number else ()
    active, none = circuit.first_of((encoder.all_of(each.conditions).on, each) for each in ranges)
    roomy = [
        circuit.all((wins, encoder.comparison(Compare(each.low, "!=", each.high)))) for wins, each in active
    ]
    return circuit.any([none, *roomy])


def applies(encoder: Encoder, option: Option, default: Default) -> int:
    """Whether a default would count if it came first. That of a choice must name a visible member."""
    holds = encoder.all_of(default.conditions).on
    if not option.is_choice:
        return holds
    return encoder.circuit.all((holds, encoder.candidates(option).get(unparse(default.value), FALSE)))


def defaults_before(option: Option, at: Location) -> list[Default]:
    places = [default.at for default in option.defaults]
    return list(option.defaults[: places.index(at)])


def other_dependencies(part: Dependency) -> list[Dependency]:
    """Of a dependency that is written twice, only the second is redundant."""
    return [each for each in _parts(part.definition) if each.place < part.place or each.expr != part.expr]
