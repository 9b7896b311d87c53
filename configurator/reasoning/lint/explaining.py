"""From a defect to a finding: a sentence, the reasons for it, and where one exists a witness."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import cast

from configurator.language.expressions import conjuncts
from configurator.model.configuration import Configuration
from configurator.model.model import Conditions, Default, Link, Option, Select
from configurator.model.names import near_matches, option_names
from configurator.model.values import LETTERS, M
from configurator.reasoning.core import forbidding_rules
from configurator.reasoning.goals import Goal
from configurator.reasoning.lint import claims
from configurator.reasoning.lint.dead import DeadEnds
from configurator.reasoning.lint.findings import Defect, Dependency, Finding
from configurator.reasoning.lint.prover import Prover
from configurator.reasoning.lint.witnesses import find_witness
from configurator.reasoning.reasons import (
    Reason,
    Surroundings,
    inline_condition,
    listing,
    requirement,
    spelled,
    title,
)
from configurator.reasoning.solver import Deadline

_MOST_REASONS = 5
_RESEMBLANCE = 0.85


def explain_cycle(defect: Defect) -> Finding:
    """This one needs no model: with most dialects, a cycle leaves none."""

    def named(name: str) -> str:
        return "a choice" if name[0] == "<" else name

    steps = [
        Reason(f"{named(link.option)} {link.relation} {named(link.other)}", "cycle", link.option, link.at)
        for link in cast(Sequence[Link], defect.rule)
    ]
    return Finding(defect, f"The value of {named(defect.name)} depends on itself", steps)


class Explainer:
    def __init__(self, prover: Prover, surroundings: Surroundings, prefix: str, deadline: Deadline) -> None:
        self._prover = prover
        self._encoder = prover.encoder
        self._model = prover.encoder.model
        self._surroundings = surroundings
        self._prefix = prefix
        self._deadline = deadline

    def explain(self, defect: Defect) -> Finding:
        if defect.kind == "recursive-dependency":
            return explain_cycle(defect)
        if defect.kind == "undefined":
            return self._undefined(defect)
        tell = {
            "unmet-dependency": self._unmet_dependency,
            "select-of-choice": self._select_of_choice,
            "empty-choice": self._empty_choice,
            "false-optional": self._false_optional,
            "dead": self._dead,
            "never-set": self._never_set,
            "never-m": self._never_m,
            "never-y": self._never_y,
            "dead-default": self._dead_default,
            "redundant-dependency": self._redundant_dependency,
        }[defect.kind]
        return tell(self._model.options[defect.name], defect)

    # Defects that the text shows

    def _undefined(self, defect: Defect) -> Finding:
        text = "As a condition it is always n, as a value it is its own name, and selecting it does nothing"
        reasons = [Reason(text, "undefined", defect.name)]
        bare = defect.name.removeprefix(self._prefix)
        if bare in self._model.types:
            reasons.append(Reason(f"{bare} is defined: names have no {self._prefix} here", "undefined", bare))
        elif near := get_close_matches(bare, near_matches(bare, option_names(self._model)), 3, _RESEMBLANCE):
            reasons.append(Reason(f"It resembles {listing(near)}", "undefined", near[0]))
        message = f"{defect.name} is defined nowhere, but {defect.subject} refers to it"
        return Finding(defect, message, reasons)

    def _select_of_choice(self, member: Option, defect: Defect) -> Finding:
        verb = "selects" if defect.rule in member.selected_by else "implies"
        choice = self._model.options[cast(str, member.choice)]
        text = f"{member.name} is a member of {title(choice)}, which alone decides its value"
        message = f"{defect.subject} {verb} {member.name} to no effect"
        return Finding(defect, message, [Reason(text, "choice", member.name, member.at)])

    # Defects that one configuration shows

    def _unmet_dependency(self, option: Option, defect: Defect) -> Finding:
        select = cast(Select, defect.rule)
        finding = Finding(defect, f"{select.by} can select {option.name} against its dependencies")
        found = find_witness(self._model, defect, self._prefix, self._deadline)
        if found is None:
            return replace(finding, reasons=[_selecting(select)])
        witness, configuration = found
        pushed = configuration.promoted(option, configuration.strength(select))
        text = f"{_selecting(select).text}, and in the witness that makes it {LETTERS[pushed]}"
        needed = pushed if option.type == "tristate" else M
        overridden = [
            reason
            for definition in option.definitions
            for reason in _failing(configuration, option, definition.conditions, needed)
        ]
        return replace(
            finding, reasons=[replace(_selecting(select), text=text), *overridden], witness=witness
        )

    def _empty_choice(self, choice: Option, defect: Defect) -> Finding:
        finding = Finding(defect, f"{_capitalized(title(choice))} can be visible while no member is")
        found = find_witness(self._model, defect, self._prefix, self._deadline)
        if found is None:
            return finding
        witness, configuration = found
        reasons = [
            reason
            for member in (self._model.options[name] for name in choice.members)
            for prompt in member.prompts
            for reason in _failing(configuration, member, claims.without_mode(prompt.conditions), M)[:1]
        ]
        reasons = _shortened(reasons) or [Reason("It has no member with a prompt", "choice")]
        return replace(finding, reasons=reasons, witness=witness)

    # Defects of all configurations

    def _false_optional(self, option: Option, defect: Defect) -> Finding:
        if option.choice:
            choice = self._model.options[option.choice]
            text = f"Whenever it shows, no other member of {title(choice)} can be chosen"
            reasons = [Reason(text, "choice", option.name, choice.at)]
        elif option.is_logical:
            text = "Whenever the prompt shows, a select holds it at the highest value on offer"
            reasons = [Reason(text, "select", option.name, because=self._holders(option))]
        else:
            ranges = [
                Reason(f"range {spelled(each.low)} {spelled(each.high)}", "range", option.name, each.at)
                for each in option.ranges
            ]
            reasons = [Reason("Whenever the prompt shows, its range is one value", "range", because=ranges)]
        return Finding(defect, f"The prompt of {option.name} never offers a choice", reasons)

    def _holders(self, option: Option) -> list[Reason]:
        encoder = self._encoder
        lenient = {
            claims.leaves_choice(encoder, option, encoder.strength(select)): select
            for select in option.selected_by
        }
        needed = self._prover.needed(encoder.signal(option.name).visible, list(lenient))
        return _shortened([_selecting(lenient[literal]) for literal in needed])

    def _dead(self, option: Option, defect: Defect) -> Finding:
        reasons = self._dead_ends().of(option) or self._forbidding(Goal(option.name, None))
        return Finding(defect, f"{option.name} can never be on", reasons)

    def _never_set(self, option: Option, defect: Defect) -> Finding:
        together = Reason("The conditions of its prompts and defaults cannot hold", "depends on", option.name)
        return Finding(defect, f"{option.name} never has a value", self._dead_ends().of(option) or [together])

    def _never_m(self, option: Option, defect: Defect) -> Finding:
        message = f"{option.name} is a tristate, but can never be m"
        modules = self._model.modules
        if not modules:
            return Finding(defect, message, [Reason("There is no modules option", "modules", option.name)])
        if not self._prover.is_possible(self._encoder.level(modules).on):
            text = f"It can be m only while {modules} is on"
            because = self._dead_ends().about([modules])
            return Finding(defect, message, [Reason(text, "modules", option.name, because=because)])
        return Finding(defect, message, self._forbidding(Goal(option.name, "m")))

    def _never_y(self, option: Option, defect: Defect) -> Finding:
        message = f"{option.name} can be m, but never y"
        return Finding(defect, message, self._forbidding(Goal(option.name, "y")))

    def _dead_default(self, option: Option, defect: Defect) -> Finding:
        default = cast(Default, defect.rule)
        message = f"`{defect.subject}` of {title(option)} can never apply"
        applies = claims.applies(self._encoder, option, default)
        if not self._prover.is_possible(applies):
            return Finding(defect, message, [self._inapplicable(option, default)])
        earlier = {
            -claims.applies(self._encoder, option, each): each
            for each in claims.defaults_before(option, default.at)
        }
        winners = [earlier[literal] for literal in self._prover.needed(applies, list(earlier))]
        because = [Reason(claims.as_written(each), "default", option.name, each.at) for each in winners]
        text = "Whenever it could, an earlier default applies instead"
        return Finding(defect, message, [Reason(text, "default", option.name, because=_shortened(because))])

    def _inapplicable(self, option: Option, default: Default) -> Reason:
        own = inline_condition(default.conditions)
        if own and not self._prover.is_possible(self._encoder.level(own).on):
            return Reason("Its condition never holds", "default", because=self._dead_ends().about([own]))
        if not self._prover.is_possible(self._encoder.all_of(default.conditions).on):
            return Reason(
                f"Its condition never holds while the dependencies of {title(option)} do", "default"
            )
        return Reason(f"{spelled(default.value)} is never a visible member while it holds", "choice")

    def _redundant_dependency(self, option: Option, defect: Defect) -> Finding:
        part = cast(Dependency, defect.rule)
        encoder = self._encoder
        own, others = encoder.level(part.expr), claims.other_dependencies(part)
        holding = {encoder.level(each.expr).on: each for each in reversed(others)}
        needed = [holding[literal] for literal in self._prover.needed(-own.on, list(holding))]
        because = [Reason(f"It also needs {spelled(each.expr)}", "depends on", at=each.at) for each in needed]
        text = f"Its other dependencies imply {spelled(part.expr)}" if needed else "That is never n"
        message = f"{_capitalized(title(option))} need not depend on {spelled(part.expr)}"
        return Finding(defect, message, [Reason(text, "depends on", option.name, because=because)])

    def _dead_ends(self) -> DeadEnds:
        return DeadEnds(self._prover, self._surroundings)

    def _forbidding(self, goal: Goal) -> list[Reason]:
        return forbidding_rules(self._model, [goal], self._deadline, self._surroundings)


def _selecting(select: Select) -> Reason:
    own = inline_condition(select.conditions)
    text = f"{select.by} selects {select.target}" + (f" if {spelled(own)}" if own else "")
    return Reason(text, "select", select.by, select.at)


def _failing(witnessed: Configuration, option: Option, conditions: Conditions, needed: int) -> list[Reason]:
    """The conditions that stay below a level."""
    reasons = []
    for condition in conditions:
        if parts := [part for part in conjuncts(condition.expr) if witnessed.level(part) < needed]:
            level = LETTERS[min(map(witnessed.level, parts))]
            text = f"{requirement(option.name, condition, parts)}, which is {level} in the witness"
            reasons.append(Reason(text, condition.origin, option.name, condition.at))
    return reasons


def _shortened(reasons: list[Reason]) -> list[Reason]:
    rest = reasons[_MOST_REASONS:]
    if len(rest) < 2:
        return reasons
    return [*reasons[:_MOST_REASONS], Reason(f"And {len(rest)} more like these", rest[0].rule)]


def _capitalized(text: str) -> str:
    return text.replace("the choice", "The choice", 1).replace("its choice", "A choice", 1)
