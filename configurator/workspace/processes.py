"""Running tasks on all cores, each in a process of its own that ends with us."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Sequence
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar, cast

from configurator.errors import ConfiguratorError
from configurator.workspace.runner import end_with_pipe

Task = TypeVar("Task")
Result = TypeVar("Result")

_POLL_SECONDS = 0.1


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    processes: int,
    poll: Callable[[], None] = lambda: None,
) -> Generator[Result, None, None]:
    """Give the results in order. A task is forked when its turn comes, so it sees all learnt until then.

    `poll` is called while waiting, and may raise. Close the generator to end the tasks that still run.
    """
    context = multiprocessing.get_context("fork")
    waiting = list(enumerate(tasks))[::-1]
    running: dict[Connection, tuple[int, BaseProcess]] = {}
    done: dict[int, object] = {}
    try:
        for turn in range(len(tasks)):
            while turn not in done:
                while waiting and len(running) < processes:
                    number, task = waiting.pop()
                    receiver, sender = context.Pipe(duplex=False)
                    process = context.Process(
                        target=_serve, args=(partial(work, task), sender, [receiver, *running])
                    )
                    running[receiver] = number, process
                    process.start()
                    sender.close()
                poll()
                for ready in cast(list[Connection], wait(list(running), _POLL_SECONDS)):
                    done[running[ready][0]] = _received(ready)
                    running.pop(ready)[1].join()
            yield cast(Result, done.pop(turn))
    finally:
        started = [process for _, process in running.values() if process.pid]
        for each in started:
            each.terminate()
        for each in started:
            each.join()


def _serve(work: Callable[[], object], sender: Connection, inherited: list[Connection]) -> None:
    # Ctrl-C reaches the parent too, which then ends us.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        end_with_pipe(parent.sentinel, os.getpid())
        if not parent.is_alive():
            os._exit(0)
    # With these closed, sending fails instead of waiting for a parent that was killed.
    for receiver in inherited:
        receiver.close()
    try:
        result = work()
    except (ConfiguratorError, OSError) as error:
        result = error
    try:
        sender.send(result)
    finally:
        os._exit(0)


def _received(receiver: Connection) -> object:
    with receiver:
        try:
            result = receiver.recv()
        except (EOFError, OSError):
            raise ConfiguratorError("a worker process ended with no answer; out of memory?") from None
    if isinstance(result, Exception):
        raise result
    return result
