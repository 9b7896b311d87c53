"""Running jobs on all cores, each in a process of its own that ends with us."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar, cast

from configurator.errors import ConfiguratorError
from configurator.reasoning.solver import Deadline

Result = TypeVar("Result")

_POLL_SECONDS = 0.1


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    work: Callable[[str], Result], jobs: Sequence[str], processes: int, deadline: Deadline
) -> Generator[tuple[str, Result], None, None]:
    """Results as they come. A job is forked when its turn comes, and so sees what was learnt until then.

    Close the generator to end the jobs that still run.
    """
    context = multiprocessing.get_context("fork")
    waiting = list(reversed(jobs))
    running: dict[Connection, tuple[str, BaseProcess]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                job = waiting.pop()
                receiver, sender = context.Pipe(duplex=False)
                process = context.Process(target=_serve, args=(work, job, sender, [receiver, *running]))
                running[receiver] = job, process
                process.start()
                sender.close()
            deadline.check()
            for ready in cast(list[Connection], wait(list(running), _POLL_SECONDS)):
                job = running[ready][0]
                result = _received(ready, job)
                running.pop(ready)[1].join()
                yield job, cast(Result, result)
    finally:
        started = [process for _, process in running.values() if process.pid]
        for each in started:
            each.terminate()
        for each in started:
            each.join()


def _serve(work: Callable[[str], object], job: str, sender: Connection, inherited: list[Connection]) -> None:
    # Ctrl-C reaches the parent too, which then ends us.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # With these closed, sending fails instead of waiting for a parent that was killed.
    for receiver in inherited:
        receiver.close()
    try:
        result = work(job)
    except (ConfiguratorError, OSError) as error:
        result = error
    try:
        sender.send(result)
    finally:
        os._exit(0)


def _received(receiver: Connection, job: str) -> object:
    with receiver:
        try:
            result = receiver.recv()
        except (EOFError, OSError):
            raise ConfiguratorError(f"{job}: the process ended with no answer; out of memory?") from None
    if isinstance(result, Exception):
        raise result
    return result
