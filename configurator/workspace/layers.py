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
        """Whether some other file is a fragment too, which means something only among the rest."""
        return self.is_fragment and not file.stands_alone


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
