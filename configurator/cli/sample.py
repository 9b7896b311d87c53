"""`configurator sample`"""

from pathlib import Path
from typing import Any

import click
from rich.console import RenderableType

from configurator.cli.common import (
    NO,
    UNDECIDED,
    YES,
    Progress,
    announce_losses,
    load,
    show,
    show_json,
    warn,
    write_out,
)
from configurator.cli.options import (
    json_option,
    names_option,
    number_option,
    timeout_option,
    workspace_options,
)
from configurator.model import dotconfig
from configurator.model.evaluator import Configuration
from configurator.model.model import Model
from configurator.model.phrases import count as counted
from configurator.model.phrases import join_names
from configurator.reasoning.fix.fixes import FixAnswer
from configurator.reasoning.goals import parse_goal
from configurator.reasoning.sampling.sampler import Sampler, paired_options
from configurator.reasoning.sat.solver import Deadline, OutOfTimeError
from configurator.render.fixes import answer_json, answer_text, goals_phrase
from configurator.render.losses import load_json
from configurator.render.styles import sentence
from configurator.workspace.overwriting import existing_config
from configurator.workspace.saving import save_text
from configurator.workspace.settings import Settings

_WHY_IMPOSSIBLE = ("cause", "conflict", "reasons", "needs")
_STATUSES = {"done": YES, "exhausted": YES, "impossible": NO, "undecided": UNDECIDED}


@click.command("sample", short_help="Make valid configurations to test with.")
@number_option("--count", "-n", most=10**6, help="How many.  [default: 1]")
@number_option("--seed", least=0, default=0, metavar="S", help="The same seed gives the same samples.")
@names_option("--require", "NAME[=VALUE]", "Hold this in every sample.")
@names_option(
    "--pairwise",
    "NAME,...|PATH",
    "Cover every feasible pair of values of these options, or of those in this folder or file.",
)
@click.option(
    "--into",
    type=click.Path(path_type=Path, file_okay=False),
    metavar="DIR",
    help="Write DIR/sample-0001.config and so on.  [default: standard output]",
)
@timeout_option(None, "Then stop.")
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
    on_load = announce_losses(workspace)
    goals = [parse_goal(workspace.model, typed) for typed in dict.fromkeys(require)]
    paired = paired_options(workspace, pairwise)
    with Progress() as progress, Deadline(timeout) as deadline:
        job = Sampler(workspace.configuration, goals, seed, deadline, progress)
        output = _Output(into, as_json)
        try:
            for sample in job.covering(paired) if paired else job.drawn(count or 1):
                progress.clear()
                output.add(sample)
        except OutOfTimeError:
            job.status = "undecided"
        progress.clear()
        facts = (
            _impossibility(workspace.model, job.why_impossible(), as_json)
            if job.status == "impossible"
            else {}
        )
    if covering := job.coverage if not facts else None:
        names = [option.name for option in paired]
        facts = {"options": names, "pairs": covering.pairs, "infeasible_pairs": covering.infeasible}
    if as_json:
        show_json(
            {"status": job.status, "seed": seed, "uniform": False, **facts, "samples": output.records}
            | load_json(on_load)
        )
    if job.status != "impossible":
        warn(f"{output.summary()} {_remark(workspace.model, job.status, facts)}")
        output.warn_of_leftovers()
    return _STATUSES[job.status]


def _remark(model: Model, status: str, facts: dict[str, Any]) -> str:
    if status == "undecided":
        return "Then the time ran out."
    if status == "exhausted":
        return "There are no more" + ", but for other values of numbers and strings" * bool(model.peers) + "."
    if not facts:
        return "The draw is not uniform."
    pairs, options = counted(facts["pairs"], "pair"), counted(len(facts["options"]), "option")
    return f"Covered: {pairs} of values of {options}. Not feasible: {facts['infeasible_pairs']:,}."


def _impossibility(model: Model, answer: FixAnswer, as_json: bool) -> dict[str, Any]:
    """Print why there is no sample, and give the same as fields of JSON."""
    if answer.status == "impossible":
        facts = {key: value for key, value in answer_json(answer).items() if key in _WHY_IMPOSSIBLE}
        text: RenderableType = answer_text(model, answer)
    else:
        unmet = answer.fixes[0].unmet if answer.fixes else []
        facts = {"cause": "unmet dependency", "unmet": unmet}
        having = f"has {goals_phrase(model, answer.goals)}" if answer.goals else "exists"
        example = f", such as that of {unmet[0]}" if unmet else ""
        text = sentence(
            model, f"Impossible: no valid configuration {having} without an unmet dependency{example}."
        )
    if not as_json:
        show(text)
    return facts


class _Output:
    """Samples go out as they come, so that a run that is stopped keeps what it has."""

    def __init__(self, folder: Path | None, as_json: bool) -> None:
        self.records: list[dict[str, Any]] = []
        self._folder = folder
        self._as_json = as_json

    def add(self, sample: Configuration) -> None:
        number = len(self.records) + 1
        text = dotconfig.write(sample)
        path = self._folder / f"sample-{number:04}.config" if self._folder else None
        if path:
            existing_config(path)
            save_text(path, text, keep_old=False)
        elif not self._as_json:
            write_out(text if number == 1 else f"\n{text}")
        values = dict(sample.user) if self._as_json else {}
        self.records.append({"file": str(path) if path else None, "values": values})

    def summary(self) -> str:
        samples = counted(len(self.records), "sample")
        return f"Wrote {samples} into {self._folder}." if self._folder else f"Made {samples}."

    def warn_of_leftovers(self) -> None:
        written = {record["file"] for record in self.records}
        found = self._folder.glob("sample-*.config") if self._folder else ()
        if others := sorted(path.name for path in found if str(path) not in written):
            warn(f"{self._folder} still holds {join_names(others, 2)} from an earlier run")
