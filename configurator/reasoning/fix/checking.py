"""Whether a configuration meets some requirements. y meets m."""

from collections.abc import Iterable
from typing import NamedTuple

from configurator.model import dotconfig
from configurator.model.evaluator import Configuration
from configurator.model.values import as_number
from configurator.reasoning.fix.merging import Merge, judged
from configurator.reasoning.goals import Goal
from configurator.workspace.fragments import Setting
from configurator.workspace.requests import Requests


def check(configuration: Configuration, requests: Requests) -> Merge:
    """Nothing is applied. A number or string that "is not set" must have no value."""
    goals = [
        Goal(name, None if value == "m" and configuration.model.is_logical(name) else value or "")
        for name, value in requests.values.items()
    ]
    unset = {
        goal.option for goal in goals if goal.value == "" and not configuration.state(goal.option).written
    }
    return judged(
        dotconfig.without_former_names(configuration), [goal for goal in goals if goal.option not in unset]
    )


class PlainMiss(NamedTuple):
    option: str
    wanted: str
    value: str


def check_without_model(
    config: Iterable[Setting], required: Iterable[Setting]
) -> tuple[int, list[PlainMiss]]:
    """Compare the lines alone. Give how many requirements there are, and those that are not met."""
    has, wants = (
        {each.name: "n" if each.text is None else each.text for each in side} for side in (config, required)
    )
    pairs = (PlainMiss(name, wanted, has.get(name, "n")) for name, wanted in wants.items())
    return len(wants), [each for each in pairs if not _meets(each.value, each.wanted)]


def _meets(value: str, wanted: str) -> bool:
    if wanted in ("", "n"):
        return value in ("", "n")
    numbers = {as_number(each, "string") for each in (value, wanted)}
    return (
        value == wanted
        or (value, wanted.lower()) in (("y", "m"), ("y", "y"), ("m", "m"))
        or (len(numbers) == 1 and None not in numbers)
    )
