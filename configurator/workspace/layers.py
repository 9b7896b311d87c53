"""Configurations that a build makes of several files, of which the last to set an option wins."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from configurator.model import dotconfig, marks
from configurator.model.evaluator import Configuration
from configurator.model.lazy_modules import refuse_endless_recursion
from configurator.model.model import Model
from configurator.model.user_values import Assignment, UserValues
from configurator.workspace.config_files import ConfigFile, doubtful_lines, warn_briefly
from configurator.workspace.remembered import remembered_names


class Layers(NamedTuple):
    """What a build reads before and after the file that edits are saved to."""

    before: Sequence[ConfigFile] = ()
    after: Sequence[ConfigFile] = ()
    is_fragment: bool = False  # whether that file has only the lines that a person wrote
    generated: Mapping[str, str] = {}  # for the names of files that nobody should edit, where they come from

    def around(self, file: ConfigFile | None) -> list[ConfigFile]:
        return [*self.before, *([file] if file else []), *self.after]

    def has_place_for(self, file: ConfigFile) -> bool:
        """Whether another file can stand in for the usual one. A whole configuration is no fragment."""
        return not (self.is_fragment and file.stands_alone)


def configuration_of(
    files: Sequence[ConfigFile], model: Model, warn: Callable[[str], None] | None = None
) -> Configuration:
    lines: list[Assignment] = []
    names: dict[str, str] = {}
    numbers: dict[str, int] = {}
    marked: dict[str, str] = {}
    for file in files:
        reading = file.read_in(model)
        if warn:
            warn_briefly(file, map(str, doubtful_lines(file, reading, model)), warn)
        lines += reading.lines
        names |= dict.fromkeys(reading.line_numbers, file.name)
        numbers |= reading.line_numbers
        marked |= reading.marked
    configuration = dotconfig.without_hidden_values(
        Configuration(model, UserValues(model, lines, names, numbers))
    )
    refuse_endless_recursion(configuration)
    if not (marked and model.project.keeps_old_defaults):
        return configuration
    question = f"outdated in {[each.text for each in files]} with {model.project.renames}"
    outdated = remembered_names(model, question, lambda: marks.outdated(configuration, marked))
    return marks.keeping(configuration, marked, outdated)


def with_resets_held(configuration: Configuration, layers: Layers) -> Configuration:
    """Taking a line away would bring back an earlier file's value, so give the default a line instead."""
    model, user = configuration.model, configuration.user
    earlier = configuration_of(layers.before, model).user if layers.before else {}
    reset = [name for name in earlier if name not in user and configuration.state(name).visibility]
    held: dict[str, str] = {}
    for name in (each for each in reset if configuration.value(each) != earlier[each]):
        chosen = configuration.state(model.choice_of[name]).chosen if name in model.choice_of else None
        held[chosen or name] = configuration.value(chosen or name)
    return configuration.with_edits(held.items()) if held else configuration
