"""How the evaluator arrives at one option's value, rule by rule.

Every value here is the evaluator's own. This module only asks for them and puts them into words.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from configurator.language.diagnostics import Location
from configurator.model.configuration import Configuration, has_modes
from configurator.model.model import Option, Select
from configurator.model.values import LETTERS, M, N, Y
from configurator.reasoning.goals import shown
from configurator.reasoning.reasons import listing, title
from configurator.reasoning.rerun import Rerun
from configurator.reasoning.steps import Evidence, Quoter, Step


@dataclass(frozen=True)
class Trace:
    option: str
    value: str  # for a choice, the chosen member or else its mode
    steps: Sequence[Step]  # the last is the result

    @property
    def deciding_lines(self) -> set[Location]:
        return {each.at for step in self.steps for each in step.evidence if each.decides}


def trace(configuration: Configuration, name: str) -> Trace:
    option = configuration.model.options[name]
    tracer = _Tracer(configuration, option)
    steps = tracer.steps()
    lit = any(each.decides for step in steps for each in step.evidence)
    # Where no line has anything to say, it is the bare definition that decides.
    definition = [] if lit else [Evidence(option.at, f"the definition of {title(option)}", "y", True)]
    return Trace(name, tracer.value, [*steps, Step("result", tracer.value, tracer.fate(), definition)])


class _Tracer:
    def __init__(self, configuration: Configuration, option: Option) -> None:
        self._configuration = configuration
        self._model = configuration.model
        self._option = option
        self._state = configuration.state(option.name)
        self._quote = Quoter(configuration)
        self.value = self._state.chosen or self._state.value

    def steps(self) -> list[Step]:
        option = self._option
        if option.type == "unknown" or (option.is_choice and not option.is_logical):
            return []
        if option.is_choice:
            return [self._visibility(False), *self._choice(option)]
        if not option.is_logical:
            return self._number_or_string()
        return self._member() if option.choice else self._logical()

    def _rerun(self, *without: str) -> Rerun:
        return Rerun(self._configuration, self._option, without)

    # The order of the rules, for each kind of option

    def _logical(self) -> list[Step]:
        """The last rule to move the value decides it. So does a select that would hold it there anyway."""
        preferred = self._rerun("imply", "select")
        implied, selected = self._rerun("select").outcome, self._rerun().outcome
        floor = self._configuration.selected(self._option)
        by_select = selected.level != implied.level or N < floor == selected.level
        by_imply = not by_select and implied.level != preferred.outcome.level
        return [
            *self._preference(preferred, not (by_select or by_imply)),
            self._imply(preferred, implied.level, by_imply),
            self._select(implied.level, selected.level, by_select),
        ]

    def _member(self) -> list[Step]:
        option, run = self._option, self._rerun()
        choice = self._model.options[option.choice or ""]
        if run.left_to_choice:
            *steps, chosen = self._choice(choice)
            steps = [self._visibility(False), *steps, replace(chosen, so_far=run.outcome.value)]
        else:
            steps = [*self._mode(choice, False), *self._preference(run, True)]
        for rule, verb, selects in (
            ("imply", "implies", option.implied_by),
            ("select", "selects", option.selected_by),
        ):
            if selects:
                lines = [self._quote.select(verb, each) for each in selects]
                steps.append(Step(rule, None, "it never reaches a member of a choice", lines))
        return steps

    def _number_or_string(self) -> list[Step]:
        preferred, final = self._rerun("range"), self._rerun().outcome.value
        clamped = final != preferred.outcome.value
        steps = self._preference(preferred, not clamped)
        return [*steps, self._range(preferred, final, clamped)] if self._option.is_number else steps

    def _preference(self, run: Rerun, decides: bool) -> list[Step]:
        """The user value, or failing that the default."""
        by_user = not run.read_defaults
        return [
            self._visibility(decides and by_user),
            self._user_value(run, decides and by_user),
            self._default(run, decides and not by_user),
        ]

    # The rules

    def _visibility(self, lets_user_decide: bool) -> Step:
        option, level = self._option, self._state.visibility
        if not option.prompts:
            text = "transitional, so its line is read" if level else "it has no prompt"
            return Step("visibility", LETTERS[level], text)
        all_of = self._configuration.all_of
        best = max(option.prompts, key=lambda prompt: all_of(prompt.conditions))
        evidence = []
        for prompt in option.prompts:
            holds = all_of(prompt.conditions)
            matters = level == N or (lets_user_decide and prompt is best)
            evidence += [
                Evidence(prompt.at, f'prompt "{prompt.text}"', LETTERS[holds], matters and level != N),
                *self._quote.conditions(prompt.conditions, holds if matters else None),
            ]
        if all_of(best.conditions) == Y:
            text = "its prompt shows" if level else "its choice does not offer it"
        else:
            how = {N: "hidden", M: "m at most", Y: "its prompt shows, and m counts as y"}[level]
            text = f"{how}: {self._quote.weakest(best.conditions)}"
        return Step("visibility", LETTERS[level], text, evidence)

    def _user_value(self, run: Rerun, decides: bool) -> Step:
        option, value = self._option, run.outcome.value
        asked = self._configuration.user.get(option.name)
        if asked is None:
            return Step("user value", None, "there is none")
        if run.read_defaults:
            reason = "dropped: it is out of range" if self._state.visibility else "ignored: it is not visible"
            return Step("user value", asked, reason)
        text, evidence = "taken: it is visible", list[Evidence]()
        if value != asked and value == "m":
            text = "capped at m by the visibility"
        elif value != asked:
            text, evidence = self._quote.promotion(option)
        return Step("user value", asked, text, evidence if decides else [], value, decides)

    def _default(self, run: Rerun, decides: bool) -> Step:
        configuration, option, value = self._configuration, self._option, run.outcome.value
        active = configuration.active_default(option)
        evidence = [self._quote.default(each, decides and active in (each, None)) for each in option.defaults]
        if active is None:
            offer = None
        elif option.is_logical:
            offer = LETTERS[configuration.default_level(active)]
        else:
            offer = configuration.default_text(option)
        if not run.read_defaults:
            text = "not used: the user value comes first" if option.defaults else "there is none"
            return Step("default", offer, text, evidence)
        if active is None:
            lack = "none holds" if option.defaults else "there is none"
            text = f"{lack}, which leaves {shown(self._model, option.name, value)}"
            limits = [line for each in option.defaults for line in self._quote.limits(each.conditions)]
        else:
            text = self._quote.default(active).text
            if len(option.defaults) > 1:
                text = f"the first that holds: {text}"
            limits = self._quote.limits(active.conditions) if option.is_logical else []
            if offer == "m" and value == "y":
                reason, limits = self._quote.promotion(option)
                text += f"; {reason}"
            elif offer == "m" and configuration.level(active.value) == Y:
                text += ", capped at m by its conditions"
        return Step(
            "default", offer, text, [*evidence, *dict.fromkeys(limits if decides else [])], value, decides
        )

    def _imply(self, preferred: Rerun, level: int, decides: bool) -> Step:
        configuration, option = self._configuration, self._option
        sources, evidence = self._pushing("implies", option.implied_by, decides)
        if not sources:
            text = "none is active" if option.implied_by else "nothing implies it"
            return Step("imply", None, text, evidence, LETTERS[level])
        push = configuration.implied(option) or max(map(configuration.strength, option.implied_by))
        if not preferred.read_defaults:
            effect = (
                ", which rules out m" if level != preferred.outcome.level else "; the user value comes first"
            )
        elif level < push or level < preferred.outcome.level:
            effect = f", but its dependencies are {LETTERS[configuration.dependencies(option)]}"
            evidence += self._unmet_dependencies() if decides else []
        else:
            effect = ", which raises the default" if level > preferred.outcome.level else ""
        return Step("imply", LETTERS[push], f"by {sources}{effect}", evidence, LETTERS[level], decides)

    def _select(self, before: int, level: int, decides: bool) -> Step:
        option = self._option
        floor = self._configuration.selected(option)
        sources, evidence = self._pushing("selects", option.selected_by, decides)
        if floor == N:
            text = "none is active" if option.selected_by else "nothing selects it"
            return Step("select", None, text, evidence, LETTERS[level])
        effect = f"which raises it from {LETTERS[before]}" if level > before else "so it can go no lower"
        if level > max(floor, before):
            effect += "; the imply rules out m"
        elif floor > max(map(self._configuration.strength, option.selected_by)):
            effect += f"; {self._quote.promotion(option)[0]}"
        evidence += self._unmet_dependencies() if self._state.unmet else []
        return Step("select", LETTERS[floor], f"by {sources}, {effect}", evidence, LETTERS[level], decides)

    def _pushing(self, verb: str, selects: Sequence[Select], decides: bool) -> tuple[str, list[Evidence]]:
        """The options that push hardest, and every line, the strongest first."""
        strength = self._configuration.strength
        ranked = sorted(selects, key=strength, reverse=True)
        hardest = [each for each in ranked if strength(each) == strength(ranked[0]) != N]
        names = list(dict.fromkeys(each.by for each in hardest))
        evidence = [
            self._quote.select(verb, each, decides and index < len(hardest))
            for index, each in enumerate(ranked)
        ]
        return listing(names, 2) if names else "", evidence

    def _unmet_dependencies(self) -> list[Evidence]:
        return [line for each in self._option.definitions for line in self._quote.limits(each.conditions)]

    def _range(self, preferred: Rerun, value: str, decides: bool) -> Step:
        configuration, option = self._configuration, self._option
        active = configuration.active_range(option)
        dropped = (
            preferred.read_defaults and option.name in configuration.user and self._state.visibility != N
        )
        evidence = [
            self._quote.range(each, each is active and (decides or dropped)) for each in option.ranges
        ]
        if active is None:
            return Step("range", None, "none holds" if option.ranges else "there is none", evidence, value)
        low, high = (configuration.bound(option, end).text for end in (active.low, active.high))
        before = shown(self._model, option.name, preferred.outcome.value)
        verdict = "outside, so it is clamped" if decides else "inside"
        return Step(
            "range",
            value if decides else None,
            f"{low} to {high}: {before} is {verdict}",
            evidence,
            value,
            decides,
        )

    # Choices

    def _mode(self, choice: Option, decides: bool) -> list[Step]:
        if not has_modes(choice):
            return []
        mode = self._configuration.level(choice.name)
        meaning = {N: "the choice is off", M: "any members may be m", Y: "exactly one member is y"}
        evidence = [Evidence(choice.at, title(choice), LETTERS[mode], decides)]
        return [Step("mode", LETTERS[mode], meaning[mode], evidence)]

    def _choice(self, choice: Option) -> list[Step]:
        configuration, user = self._configuration, self._configuration.user
        chosen = configuration.state(choice.name).chosen
        candidates = configuration.candidates(choice)
        default = configuration.default_member(choice, candidates)
        lines = [f"{name}={value}" for name, value in user.lines_in(choice.name)]
        by_user = chosen is not None and (
            user.get(chosen) == "y" if configuration.dialect.new_choices else user.pick(choice.name) == chosen
        )
        by_default = chosen is not None and not by_user and chosen == default
        stated = next(
            (
                each
                for each in choice.defaults
                if each.value == default and configuration.all_of(each.conditions)
            ),
            None,
        )
        if chosen is None:
            reason = "no member is chosen" if candidates else "no member is visible"
        elif by_user:
            reason = "the last visible member that was set to y"
        else:
            reason = (
                "no visible member is set to y, so the default" if by_default else "the default is set to n"
            )
        winner = self._model.options[chosen] if chosen else choice
        return [
            *self._mode(choice, chosen is None),
            Step(
                "user value",
                chosen if by_user else None,
                f"the members have {listing(lines)}" if lines else "no member has one",
            ),
            Step(
                "default",
                default,
                "the first default that holds and is visible" if stated else "the first visible member",
                [self._quote.default(each, by_default and each is stated) for each in choice.defaults],
            ),
            Step(
                "choice",
                chosen,
                reason,
                [Evidence(winner.at, f"{chosen} is chosen" if chosen else reason, "y", True)],
                chosen or configuration.value(choice.name),
                True,
            ),
        ]

    # The result

    def fate(self) -> str:
        option, state = self._option, self._state
        if option.type == "unknown":
            return "it has no type, so it counts as undefined"
        if any(link.option == option.name for cycle in self._model.cycles for link in cycle):
            return "its dependencies are recursive, so the order of evaluation matters too"
        if option.is_choice:
            return "only the members get lines in .config"
        if state.unmet:
            return "conf warns of unmet dependencies, and keeps it"
        if not state.written:
            return "it gets no line in .config"
        return 'written as "is not set"' if option.is_logical and state.level == N else "written to .config"
