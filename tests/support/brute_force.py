"""Small random models, and every configuration and every set of edits that they allow."""

from itertools import product
from random import Random

from configurator.difftest.generator import random_model
from configurator.errors import ConfiguratorError
from configurator.language import dialect as dialects
from configurator.model import dotconfig
from configurator.model.building import builder
from configurator.model.cnf.domains import Domains
from configurator.model.editing import has_modes, may_hide_itself, outcome_of
from configurator.model.evaluator import Configuration
from configurator.model.user_values import UserValues

MOST_ROWS = 1500


def values_to_try(model, option):
    if option.is_logical:
        return ["n", "m", "y"] if option.type == "tristate" else ["n", "y"]
    return Domains(model, {}).of(option.name)


def small_configuration(seed, dialect):
    """A model's text and a saved configuration of it. None if it is refused, cyclic or too large."""
    random = Random(seed)
    text = random_model(random, dialects.named(dialect))
    try:
        model = builder.from_text(text, dialects.named(dialect))
    except ConfiguratorError:
        return None
    stored = [option for option in model.options.values() if option.is_stored]
    rows = 1
    for option in stored:
        rows *= len(values_to_try(model, option)) + 1 if option.prompts else 1
    if model.cycles or rows > MOST_ROWS:
        return None
    lines = [
        (option.name, random.choice(values_to_try(model, option)))
        for option in stored
        if random.random() < 0.6
    ]
    configuration = dotconfig.settled(Configuration(model, UserValues(model, lines)))
    stable = dict(dotconfig.saved_lines(configuration)) == dict(configuration.user)
    return (text, configuration) if stable else None


def small_configurations(dialect, count):
    made = (small_configuration(seed, dialect) for seed in range(10**6))
    return (each for each, _ in zip(filter(None, made), range(count), strict=False))


def can_be_made_by_hand(base, after, edits):
    model = after.model
    for name, value in edits:
        option = model.options[name]
        shown = after.state(name).visibility or may_hide_itself(base.user, option, value)
        if not shown or after.value(name) != value:
            return False
        if (
            option.choice
            and option.is_logical
            and value != "y"
            and not has_modes(model.options[option.choice])
        ):
            return False
    picks = [model.choice_of[name] for name, value in edits if value == "y" and name in model.choice_of]
    return len(picks) == len(set(picks))


def all_edits(base):
    """Each set of edits that can be made by hand, with its outcome."""
    model = base.model
    options = [option for option in model.options.values() if option.is_stored and option.prompts]
    for row in product(*([None, *values_to_try(model, option)] for option in options)):
        edits = [
            (option.name, value) for option, value in zip(options, row, strict=True) if value is not None
        ]
        edits.sort(key=lambda edit: edit[1] == "y")
        outcome = outcome_of(base, Configuration(model, base.user.edited(edits)))
        if can_be_made_by_hand(base, outcome.configuration, edits):
            yield frozenset(edits), outcome


def goals_to_try(model):
    for option in model.options.values():
        if option.is_stored:
            yield from ((option.name, value) for value in values_to_try(model, option)[:6])
