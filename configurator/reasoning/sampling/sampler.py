"""One run of sampling, and the options that a request for pairs names."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from configurator.errors import ConfiguratorError
from configurator.model.evaluator import Configuration
from configurator.model.model import Option
from configurator.model.user_input import find_option
from configurator.model.user_values import Assignment
from configurator.reasoning.fix.fixes import FixAnswer, find_fixes
from configurator.reasoning.goals import Goal
from configurator.reasoning.progress import Observer
from configurator.reasoning.sampling.drawing import random_samples
from configurator.reasoning.sampling.pairwise import Covering, cover_pairs
from configurator.reasoning.sampling.space import Space
from configurator.reasoning.sat.solver import Deadline
from configurator.workspace.paths import path_in_tree
from configurator.workspace.workspace import Workspace

# The pairs, and the time that they take, grow with the square of this.
_MOST_PAIRED = 1000


@dataclass
class Sampler:
    base: Configuration
    goals: Sequence[Goal]
    seed: int
    deadline: Deadline
    progress: Observer
    status: str = "done"
    coverage: Covering | None = None

    def drawn(self, count: int) -> Iterator[Configuration]:
        with self.progress.solving():
            samples = random_samples(self._space(), self.seed)
        for number in range(count):
            self.progress.show(f"Drawing sample {number + 1:,} of {count:,}")
            with self.progress.solving():
                sample = next(samples, None)
            if sample is None:
                self.status = "exhausted" if number else "impossible"
                return
            yield sample

    def covering(self, options: Sequence[Option]) -> list[Configuration]:
        texts = [(name, text) for name, text in self.base.user.items() if self.base.model.is_scalar(name)]
        with self.progress.solving():
            self.coverage = cover_pairs(self._space(texts), options, self.base, self.seed, self.progress.show)
        self.status = "done" if self.coverage.samples else "impossible"
        return self.coverage.samples

    def why_impossible(self) -> FixAnswer:
        with self.progress.solving():
            return find_fixes(self.base, self.goals, 1, self.deadline)

    def _space(self, texts: Sequence[Assignment] = ()) -> Space:
        return Space(self.base.model, self.goals, self.deadline, self.progress.show, texts)


def paired_options(workspace: Workspace, typed: Sequence[str]) -> list[Option]:
    words = itertools.chain.from_iterable(each.split(",") for each in typed)
    options = {option.name: option for word in words for option in _options_for(workspace, word.strip())}
    if len(options) > _MOST_PAIRED:
        raise ConfiguratorError(
            f"--pairwise takes at most {_MOST_PAIRED:,} options, and these are {len(options):,}"
        )
    return list(options.values())


def _options_for(workspace: Workspace, word: str) -> list[Option]:
    """`net` is a folder and `NET` an option. A word that is neither as typed may be a name in lower case."""
    model = workspace.model
    path = path_in_tree(workspace.tree, word) if word and word not in model.types else None
    if path is not None:
        options = [
            option
            for option in model.stored_options()
            if option.is_logical and any(prompt.at.is_under(path) for prompt in option.prompts)
        ]
        if not options:
            raise ConfiguratorError(f"{word} has no bool or tristate with a prompt")
        return options
    if "/" in word:
        raise ConfiguratorError(f"there is no {word} in {workspace.tree.source}")
    option = find_option(model, word)
    if not option.is_logical:
        raise ConfiguratorError(
            f"{option.name} is of type {option.type}; --pairwise takes bools and tristates"
        )
    return [option]
