"""The user values behind allyesconfig, its relatives and randconfig.

Seed lines are those of KCONFIG_ALLCONFIG: an option that has one keeps it. No seed is not quite an empty
one, for merely reading a file settles the mode of every old choice.
"""

from collections.abc import Iterable, Iterator
from random import Random
from typing import Literal, NamedTuple

from configurator.model.accidents import clamping
from configurator.model.evaluator import Configuration
from configurator.model.model import Model, Option
from configurator.model.user_values import Assignment, UserValues
from configurator.model.values import LETTERS, LEVELS, N

Preset = Literal["allyes", "allmod", "allno", "alldef"]
PRESETS: tuple[Preset, ...] = ("allyes", "allmod", "allno", "alldef")


class Odds(NamedTuple):
    """Percentages."""

    bool_y: int = 50
    tristate_y: int = 33
    tristate_m: int = 33


def preset(model: Model, name: Preset, seed_lines: Iterable[Assignment] | None = None) -> Configuration:
    seed = list(seed_lines or ())
    seeded = UserValues(model, seed)
    lines = []
    for option in _unanswered(model, seeded):
        if option.is_choice and seed_lines is not None:
            asked = highest_mode(seeded, option.name)
            if name == "alldef" or LEVELS[asked] == seeded.mode(option.name):
                lines.append((option.name, asked))
                continue
        if name != "alldef" and (value := _preset_value(model, option, name)):
            lines.append((option.name, value))
    return _configuration(model, lines + seed)


def _preset_value(model: Model, option: Option, name: Preset) -> str | None:
    if model.dialect.new_choices and (option.choice or option.is_choice):
        return None
    if name == "allno":
        return "y" if "allnoconfig_y" in option.flags and not option.choice else "n"
    if option.choice:
        # A y would pick the member, and its own value counts only while the choice is at m.
        return "m" if option.type == "tristate" else None
    return "m" if name == "allmod" and option.type == "tristate" else "y"


def randomized(
    model: Model, random: Random, odds: Odds | None = None, seed_lines: Iterable[Assignment] | None = None
) -> Configuration:
    odds = odds or Odds()
    seed = list(seed_lines or ())
    seeded = UserValues(model, seed)
    lines = []
    for option in _unanswered(model, seeded):
        if option.is_choice:
            lines += _random_choice(model, option, seeded, random, odds)
        elif not option.choice:
            lines.append((option.name, _draw(option, random, odds)))
    return _configuration(model, lines + seed)


def _draw(option: Option, random: Random, odds: Odds) -> str:
    roll = random.random() * 100
    if option.type == "bool":
        return "y" if roll < odds.bool_y else "n"
    return "y" if roll < odds.tristate_y else "m" if roll < odds.tristate_y + odds.tristate_m else "n"


def _random_choice(
    model: Model, choice: Option, seeded: UserValues, random: Random, odds: Odds
) -> list[Assignment]:
    free = [name for name in choice.members if name not in seeded and model.options[name].is_logical]
    random.shuffle(free)
    if model.dialect.new_choices:
        # The last visible y wins, so this is a fair draw among whichever members turn out visible.
        return [(name, "y") for name in free]
    asked = highest_mode(seeded, choice.name)
    lines = [(choice.name, _draw(choice, random, odds) if asked == "n" else asked)]
    for name in free[1:]:
        member = model.options[name]
        lines.append((name, "m" if member.type == "tristate" and _draw(member, random, odds) != "n" else "n"))
    return lines + [(name, "y") for name in free[:1]]


def _unanswered(model: Model, seeded: UserValues) -> Iterator[Option]:
    return (
        option
        for option in model.options.values()
        if option.is_logical and option.prompts and option.name not in seeded
    )


def highest_mode(user: UserValues, choice: str) -> str:
    """The mode that its members' lines ask of an old choice, even where they contradict each other."""
    return LETTERS[max((LEVELS.get(value, N) for _, value in user.lines_in(choice)), default=N)]


def _configuration(model: Model, lines: list[Assignment]) -> Configuration:
    if any(model.types[name] in ("int", "hex") for name, _ in lines):
        model = clamping(model)
    return Configuration(model, UserValues(model, lines))
