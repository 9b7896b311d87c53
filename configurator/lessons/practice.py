"""The last lesson: jobs to do in the real interface, on the demo's model."""

import tomllib
from importlib import resources
from pathlib import Path

import msgspec

from configurator.lessons.claims import parse_values
from configurator.model.evaluator import Configuration
from configurator.reasoning.goals import Goal
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import open_workspace


class Errand(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    ask: str
    goal: str  # the values that it is done with, however they come about

    def is_done(self, configuration: Configuration) -> bool:
        return all(Goal(name, value).holds(configuration) for name, value in parse_values(self.goal))


def jobs() -> list[Errand]:
    text = (resources.files(__package__) / "data" / "practice.toml").read_text("utf-8")
    return msgspec.convert(tomllib.loads(text)["jobs"], list[Errand])


def demo_configuration() -> Configuration:
    settings = Settings(Path(__file__).parents[1] / "demo", use_cache=False, environment={})
    return open_workspace(settings).configuration
