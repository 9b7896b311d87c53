"""The configurations that may be sampled: valid, with the goals held and no unmet dependency."""

from collections.abc import Callable, Mapping, Sequence
from random import Random

from configurator.model import dotconfig
from configurator.model.cnf.circuit import FALSE
from configurator.model.cnf.encoder import Encoder
from configurator.model.cnf.inputs import ExtraValues, SavedValues
from configurator.model.cnf.signals import Cases, Signal
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Option
from configurator.model.user_values import Assignment, UserValues
from configurator.reasoning.goals import Goal, named_values
from configurator.reasoning.sat.solver import Deadline, Solution, Solver


class _OptionalTexts(SavedValues):
    """A number or string need not have a line, so that it can simply follow its default."""

    def __init__(self, model: Model, extra: ExtraValues) -> None:
        super().__init__(model, extra)
        self.asked_texts: dict[str, Cases] = {}

    def text(self, option: Option) -> Cases:
        cases = self.asked_texts[option.name] = super().text(option)
        return cases

    def bind(self, option: Option, signal: Signal) -> None:
        if option.is_logical:
            super().bind(option, signal)


class Space:
    def __init__(
        self,
        model: Model,
        goals: Sequence[Goal],
        deadline: Deadline,
        progress: Callable[[str], None] = lambda _: None,
        texts: Sequence[Assignment] = (),
    ) -> None:
        """`texts` are values of numbers and strings that will be wished for."""
        self.model = model
        self.goals = goals
        self._deadline = deadline
        self._inputs = _OptionalTexts(model, named_values(model, [*goals, *map(Goal._make, texts)]))
        self._encoder = encoder = Encoder(model, self._inputs, {})
        self._solver = Solver(encoder.circuit)
        self._stored = [option for option in model.options.values() if option.is_stored]
        for number, option in enumerate(model.options.values(), 1):
            deadline.check()
            progress(f"Encoding option {number:,} of {len(model.options):,}")
            encoder.signal(option.name)
            encoder.circuit.require(-encoder.unmet(option))
        for goal in goals:
            encoder.circuit.require(goal.literal(encoder))
        # Between them, these say what every option's value is.
        self._outputs = list(dict.fromkeys(each for option in self._stored for each in self._signs(option)))
        self._values = {
            option.name: encoder.cases(option.name)
            for option in self._stored
            if option.is_logical and option.prompts
        }

    def literal(self, name: str, value: str) -> int:
        return self._encoder.has_value(name, value)

    def allows(self, literals: Sequence[int]) -> bool:
        return self._solver.satisfiable(literals, self._deadline)

    def solution(self) -> Solution:
        """After `allows` said yes."""
        return self._solver.solution()

    def conflicting(self, literals: Sequence[int]) -> list[int]:
        """After `allows` said no."""
        return self._solver.conflicting(literals)

    def near(
        self,
        wished: Mapping[str, str],
        random: Random,
        accepts: Callable[[Configuration], bool],
        required: Sequence[int] = (),
    ) -> Configuration | None:
        """A configuration with as many of these user values as will fit, or None if none is left.

        One that the evaluator does not confirm, or the caller does not accept, leaves the space for good.
        """
        wishes = self._wishes(wished)
        while (solution := self._nearest(wishes, required, random)) is not None:
            sample = self._confirmed(self._lines(solution))
            if sample and accepts(sample):
                return sample
            self._encoder.circuit.require(*(-each if each in solution else each for each in self._outputs))
        return None

    def _signs(self, option: Option) -> list[int]:
        signal = self._encoder.signal(option.name)
        literals = signal.level if option.is_logical else signal.cases.values()
        return [each for each in literals if abs(each) != abs(FALSE)]

    def _wishes(self, wished: Mapping[str, str]) -> list[int]:
        """Literals of the user values. A bool or tristate that is not mentioned is wished n."""
        wishes = []
        for name in self._values:
            on, yes = self._inputs.level(self.model.options[name])[1]
            value = wished.get(name, "n")
            wishes += [on if value != "n" else -on, yes if value == "y" else -yes]
        for name, cases in self._inputs.asked_texts.items():
            wishes += [asked if wished.get(name) == text else -asked for text, asked in cases.items()]
        return list(dict.fromkeys(wishes))

    def _nearest(self, wishes: list[int], required: Sequence[int], random: Random) -> Solution | None:
        """Each conflict costs one of the wishes that it involves."""
        fixed = set(required)
        kept = [each for each in wishes if each not in fixed]
        while not self.allows([*required, *kept]):
            blamed = self.conflicting(kept)
            if not blamed:
                return None
            kept.remove(random.choice(blamed))
        return self.solution()

    def _lines(self, solution: Solution) -> list[Assignment]:
        cases = {**self._values, **self._inputs.asked_texts}
        return [(name, text) for name, each in cases.items() for text in each if each[text] in solution]

    def _confirmed(self, lines: list[Assignment]) -> Configuration | None:
        model = self.model
        sample = dotconfig.settled(Configuration(model, UserValues(model, lines)))
        stable = dict(dotconfig.saved_lines(sample)) == dict(sample.user)
        unmet = any(sample.state(name).unmet for name in model.options)
        return sample if stable and not unmet and all(goal.holds(sample) for goal in self.goals) else None
