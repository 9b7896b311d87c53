"""What a lesson is made of, and how the engine judges an answer."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct

from configurator.errors import ConfiguratorError
from configurator.lessons.bench import Bench
from configurator.lessons.claims import Claim, described, parse_claim, parse_moves, parse_values, played
from configurator.lessons.specimen import DIALECTS, Toolchain
from configurator.model.evaluator import Configuration
from configurator.reasoning.goals import Goal

# Each item is a sentence or two, followed by the claims that bear it out.
Prose = Sequence[Sequence[str]]


class Exercise(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True, tag_field="kind"):
    before: Prose
    ask: str
    after: Prose
    option: str  # where the cursor starts; a prediction is about its value
    start: str = ""  # moves, as in a claim
    dialect: str = DIALECTS[-1]


class Prediction(Exercise, frozen=True, kw_only=True, tag="predict"):
    """It has no answer key: the engine plays the moves and looks."""

    moves: str
    choices: Sequence[str]

    def outcome(self, start: Bench) -> Bench:
        return played(start, parse_moves(self.moves))

    def answer(self, start: Bench) -> str:
        return _configuration(self.outcome(start)).value(self.option)


class Task(Exercise, frozen=True, kw_only=True, tag="task"):
    """Any lines that give the wanted values will do."""

    goal: str
    solution: str
    leave: Sequence[str] = ()  # options that must have no line

    @property
    def goals(self) -> list[Goal]:
        return [Goal(name, value) for name, value in parse_values(self.goal)]

    @property
    def way(self) -> str:
        return described(parse_moves(self.solution))

    def solved(self, start: Bench) -> Bench:
        return played(start, parse_moves(self.solution))

    def is_met(self, bench: Bench) -> bool:
        configuration = bench.configuration
        if configuration is None:
            return False
        untouched = not any(name in configuration.user for name in self.leave)
        return untouched and all(goal.holds(configuration) for goal in self.goals)


class Lesson(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    number: int
    name: str
    title: str
    summary: str
    kconfig: str
    exercises: Sequence[Prediction | Task]
    dialects: Sequence[str] = DIALECTS  # for which a claim holds unless it says otherwise
    toolchains: Mapping[str, Toolchain] = {}

    @property
    def bench(self) -> Bench:
        return Bench(self.kconfig, toolchains=self.toolchains, toolchain=next(iter(self.toolchains), None))

    def start_of(self, exercise: Exercise) -> Bench:
        return played(self.bench.in_dialect(exercise.dialect), parse_moves(exercise.start))

    def claims(self) -> Iterator[Claim]:
        for exercise in self.exercises:
            for sentence, *claims in (*exercise.before, *exercise.after):
                if not claims:
                    raise ConfiguratorError(f"no claim backs '{sentence}'")
                for claim in map(parse_claim, claims):
                    yield claim._replace(dialects=claim.dialects or self.dialects)

    def check(self) -> None:
        """Refuse a lesson that could not be finished, or that says something with nothing behind it."""
        list(self.claims())
        for exercise in self.exercises:
            start = self.start_of(exercise)
            if exercise.option not in _configuration(start).model.options:
                raise ConfiguratorError(f"there is no option {exercise.option}")
            if isinstance(exercise, Prediction) and exercise.answer(start) not in exercise.choices:
                raise ConfiguratorError(f"no choice answers '{exercise.ask}'")
            if isinstance(exercise, Task) and (
                exercise.is_met(start) or not exercise.is_met(exercise.solved(start))
            ):
                raise ConfiguratorError(f"it is not its solution that meets '{exercise.ask}'")


def text_of(prose: Prose) -> str:
    return " ".join(sentence for sentence, *_ in prose)


def _configuration(bench: Bench) -> Configuration:
    if bench.configuration is None:
        raise ConfiguratorError(f"its Kconfig text is refused. {bench.reading.problems[0]}")
    return bench.configuration
