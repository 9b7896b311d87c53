"""Comparing many models with conf, in as many processes as are wanted."""

import multiprocessing
import re
import signal
import tempfile
from collections.abc import Generator, Sequence
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from configurator.difftest.comparison import Comparison, Disagreement, Effort, NotComparable
from configurator.difftest.generator import random_model
from configurator.difftest.oracle import Case, Oracle
from configurator.difftest.probing import probed_dialect
from configurator.difftest.shrinker import shrunk
from configurator.errors import ConfiguratorError
from configurator.language.dialect import Dialect
from configurator.workspace.loading import read_bounded

_KCONFIG_TEXT = re.compile(
    r"^[ \t]*((menu)?config[ \t]+\w+[ \t]*(#.*)?\r?$|source[ \t]+\S+\s*$)", re.MULTILINE
)


class Job(NamedTuple):
    """A model from a file, or with no case the random model of this seed."""

    seed: int
    effort: Effort
    case: Case | None = None


class Verdict(NamedTuple):
    name: str
    rows: int = 0
    runs: int = 0
    whole_table: bool = False
    excused: Sequence[tuple[str, int]] = ()  # inputs on which conf has no one answer, by reason
    not_comparable: NotComparable | None = None
    disagreement: Disagreement | None = None


def cases_in(path: Path, srctree: Path | None = None) -> list[Case]:
    """A file, or each file of Kconfig text under a folder. That folder is where `source` looks."""

    def case(file: Path, folder: Path) -> Case:
        try:
            text = read_bounded(file).decode("utf-8", "surrogateescape")
        except OSError as error:
            raise ConfiguratorError(f"cannot read {file}: {error.strerror}") from None
        return Case(str(file), text, (srctree or folder).absolute())

    if not path.is_dir():
        return [case(path, path.parent)]
    files = (file for file in sorted(path.rglob("*")) if file.is_file())
    found = [each for each in (case(file, path) for file in files) if _KCONFIG_TEXT.search(each.text)]
    if not found:
        raise ConfiguratorError(f"there is no Kconfig file under {path}")
    return found


def dialect_of(program: Path) -> Dialect:
    with tempfile.TemporaryDirectory(prefix="configurator-") as folder:
        return probed_dialect(Oracle(program, Path(folder)))


def verdicts(
    jobs: Sequence[Job], program: Path, dialect: Dialect, processes: int = 1
) -> Generator[Verdict, None, None]:
    """One for each job, in order. They do not depend on the number of processes."""
    with tempfile.TemporaryDirectory(prefix="configurator-", ignore_cleanup_errors=True) as scratch:
        work = partial(_judge, program, dialect, Path(scratch))
        if min(processes, len(jobs)) <= 1:
            yield from map(work, jobs)
            return
        with multiprocessing.Pool(min(processes, len(jobs)), _leave_signals_to_parent) as pool:
            yield from pool.imap(work, jobs)


def _leave_signals_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _judge(program: Path, dialect: Dialect, scratch: Path, job: Job) -> Verdict:
    folder = scratch / multiprocessing.current_process().name
    folder.mkdir(exist_ok=True)
    oracle = Oracle(program, folder)
    random = Random(job.seed)
    case = job.case or Case(f"seed {job.seed}", random_model(random, dialect))
    comparison = None
    try:
        comparison = Comparison(case, oracle, dialect)
        comparison.run(job.effort, random)
    except NotComparable as reason:
        return Verdict(case.name, not_comparable=reason.with_traceback(None))
    except Disagreement as found:
        rows, runs = (comparison.rows, comparison.runs) if comparison else (0, 1)
        return Verdict(
            case.name, rows, runs, disagreement=shrunk(found, oracle, dialect).with_traceback(None)
        )
    whole = comparison.table.size <= job.effort.whole_table
    return Verdict(case.name, comparison.rows, comparison.runs, whole, list(comparison.excused.items()))
