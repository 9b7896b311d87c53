"""`configurator sample`"""

import itertools
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
from rich.console import RenderableType

from configurator.cli.answering import naming_options, surroundings_of
from configurator.cli.common import (
    NO,
    UNDECIDED,
    YES,
    Progress,
    complete_option,
    json_option,
    load,
    show,
    show_json,
    solving,
    warn,
    workspace_options,
)
from configurator.cli.paths import path_in_tree
from configurator.errors import ConfiguratorError
from configurator.model import dotconfig
from configurator.model.configuration import Configuration
from configurator.model.model import Option
from configurator.model.names import find_option
from configurator.reasoning.fixes import find_fixes
from configurator.reasoning.goals import Goal, parse_goal
from configurator.reasoning.places import is_under
from configurator.reasoning.reasons import listing
from configurator.reasoning.sampling.drawing import random_samples
from configurator.reasoning.sampling.pairwise import cover_pairs
from configurator.reasoning.sampling.space import Space
from configurator.reasoning.solver import Deadline, OutOfTimeError
from configurator.render.fixes import answer_json, answer_text, goals_phrase
from configurator.render.text import count as counted
from configurator.render.text import sentence
from configurator.workspace.saving import save_text
from configurator.workspace.settings import Settings
from configurator.workspace.workspace import Workspace

# The pairs, and the time that they take, grow with the square of this.
_MOST_PAIRED = 1000
_WHY_IMPOSSIBLE = ("cause", "conflict", "reasons", "needs")
_STATUSES = {"done": YES, "exhausted": YES, "impossible": NO, "undecided": UNDECIDED}


@click.command("sample", short_help="Make valid configurations to test with.")
@click.option("--count", "-n", type=click.IntRange(1, 10**6), metavar="N", help="How many.  [default: 1]")
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    metavar="S",
    help="The same seed gives the same samples.",
)
@click.option(
    "--require",
    multiple=True,
    metavar="NAME[=VALUE]",
    shell_complete=complete_option,
    help="Hold this in every sample.",
)
@click.option(
    "--pairwise",
    multiple=True,
    metavar="NAME,...|PATH",
    shell_complete=complete_option,
    help="Cover every feasible pair of values of these options, or of those in this folder or file.",
)
@click.option(
    "--into",
    type=click.Path(path_type=Path, file_okay=False),
    metavar="DIR",
    help="Write DIR/sample-0001.config and so on.  [default: standard output]",
)
@click.option(
    "--timeout", type=click.FloatRange(min=0), metavar="SECONDS", help="Then stop.  [default: none]"
)
@json_option
@workspace_options
def command(
    settings: Settings,
    count: int | None,
    seed: int,
    require: tuple[str, ...],
    pairwise: tuple[str, ...],
    into: Path | None,
    timeout: float | None,
    as_json: bool,
) -> int:
    """Make distinct configurations that conf leaves unchanged, with no unmet dependencies.

    The draw is not uniform: each sample is drawn as randconfig would, and then mended. With --pairwise,
    the other options stay as in the .config where they can.

    The status is 1 if no configuration meets the requirements, and 3 if the time ran out.

    \b
    Examples:
      configurator sample --count 20 --seed 7 --require BTRFS_FS=y --into samples
      configurator sample --pairwise SMP,PREEMPT,MODULES --json
      configurator sample --pairwise fs/btrfs --into samples
    """
    if count and pairwise:
        raise click.UsageError("--pairwise makes as many samples as it takes, so it has no --count")
    workspace = load(settings)
    with naming_options(workspace):
        goals = [parse_goal(workspace.model, typed, workspace.prefix) for typed in dict.fromkeys(require)]
        paired = _paired_options(workspace, pairwise)
    with Progress() as progress, Deadline(timeout) as deadline:
        job = _Job(workspace, goals, seed, deadline, progress)
        output = _Output(workspace, into, as_json)
        try:
            for sample in job.covering(paired) if paired else job.drawn(count or 1):
                progress.clear()
                output.add(sample)
        except OutOfTimeError:
            job.status = "undecided"
        progress.clear()
        if job.status == "impossible":
            job.explain_impossibility(as_json)
    if as_json:
        show_json(
            {"status": job.status, "seed": seed, "uniform": False, **job.facts, "samples": output.records}
        )
    if job.status != "impossible":
        warn(f"{output.summary()} {job.remark()}")
        output.warn_of_leftovers()
    return _STATUSES[job.status]


class _Job:
    def __init__(
        self, workspace: Workspace, goals: Sequence[Goal], seed: int, deadline: Deadline, progress: Progress
    ) -> None:
        self.status = "done"
        self.facts: dict[str, Any] = {}
        self._workspace = workspace
        self._goals = goals
        self._seed = seed
        self._deadline = deadline
        self._progress = progress

    def drawn(self, count: int) -> Iterator[Configuration]:
        with solving():
            samples = random_samples(self._space(), self._seed)
        for number in range(count):
            self._progress.show(f"Drawing sample {number + 1:,} of {count:,}")
            with solving():
                sample = next(samples, None)
            if sample is None:
                self.status = "exhausted" if number else "impossible"
                return
            yield sample

    def covering(self, options: Sequence[Option]) -> list[Configuration]:
        base = self._workspace.configuration
        texts = [(name, text) for name, text in base.user.items() if name in base.model.peers]
        with solving():
            covering = cover_pairs(self._space(texts), options, base, self._seed, self._progress.show)
        self.status = "done" if covering.samples else "impossible"
        names = [option.name for option in options]
        self.facts = {"options": names, "pairs": covering.pairs, "infeasible_pairs": covering.infeasible}
        return covering.samples

    def _space(self, texts: Sequence[tuple[str, str]] = ()) -> Space:
        return Space(self._workspace.model, self._goals, self._deadline, self._progress.show, texts)

    def remark(self) -> str:
        if self.status == "undecided":
            return "Then the time ran out."
        if self.status == "exhausted":
            valued = bool(self._workspace.model.peers)
            return "There are no more" + ", but for other values of numbers and strings" * valued + "."
        if not self.facts:
            return "The draw is not uniform."
        pairs, options = counted(self.facts["pairs"], "pair"), counted(len(self.facts["options"]), "option")
        return f"Covered: {pairs} of values of {options}. Not feasible: {self.facts['infeasible_pairs']:,}."

    def explain_impossibility(self, as_json: bool) -> None:
        workspace = self._workspace
        model = workspace.model
        with solving():
            answer = find_fixes(
                workspace.configuration, self._goals, 1, self._deadline, surroundings_of(workspace)
            )
        if answer.status == "impossible":
            self.facts = {key: value for key, value in answer_json(answer).items() if key in _WHY_IMPOSSIBLE}
            text: RenderableType = answer_text(model, answer, workspace.architecture)
        else:
            unmet = answer.fixes[0].unmet if answer.fixes else []
            self.facts = {"cause": "unmet dependency", "unmet": unmet}
            having = f"has {goals_phrase(model, self._goals)}" if self._goals else "exists"
            example = f", such as that of {unmet[0]}" if unmet else ""
            text = sentence(
                model, f"Impossible: no valid configuration {having} without an unmet dependency{example}."
            )
        if not as_json:
            show(text)


class _Output:
    """Samples go out as they come, so that a run that is stopped keeps what it has."""

    def __init__(self, workspace: Workspace, folder: Path | None, as_json: bool) -> None:
        self.records: list[dict[str, Any]] = []
        self._prefix = workspace.prefix
        self._folder = folder
        self._as_json = as_json

    def add(self, sample: Configuration) -> None:
        number = len(self.records) + 1
        text = dotconfig.write(sample, self._prefix)
        path = self._folder / f"sample-{number:04}.config" if self._folder else None
        if path:
            save_text(path, text, keep_old=False)
        elif not self._as_json:
            sys.stdout.write(text if number == 1 else f"\n{text}")
            sys.stdout.flush()
        values = dict(sample.user) if self._as_json else {}
        self.records.append({"file": str(path) if path else None, "values": values})

    def summary(self) -> str:
        samples = counted(len(self.records), "sample")
        return f"Wrote {samples} into {self._folder}." if self._folder else f"Made {samples}."

    def warn_of_leftovers(self) -> None:
        written = {record["file"] for record in self.records}
        found = self._folder.glob("sample-*.config") if self._folder else ()
        if others := sorted(path.name for path in found if str(path) not in written):
            warn(f"{self._folder} still holds {listing(others, 2)} from an earlier run")


def _paired_options(workspace: Workspace, typed: Sequence[str]) -> list[Option]:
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
            for option in workspace.configuration.stored_options()
            if option.is_logical and any(is_under(prompt.at, path) for prompt in option.prompts)
        ]
        if not options:
            raise ConfiguratorError(f"{word} has no bool or tristate with a prompt")
        return options
    if "/" in word:
        raise ConfiguratorError(f"there is no {word} in {workspace.tree.source}")
    option = find_option(model, word, workspace.prefix)
    if not option.is_logical:
        raise ConfiguratorError(
            f"{option.name} is of type {option.type}; --pairwise takes bools and tristates"
        )
    return [option]
