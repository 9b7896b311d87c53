"""Running the commands that a tree asks for, so that none hangs, outlives us or litters the tree."""

import contextlib
import fcntl
import functools
import os
import re
import select
import selectors
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from configurator.errors import ConfiguratorError
from configurator.language import limits
from configurator.language.waiting import result_of

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

# conf keeps this much of what a command prints.
_OUTPUT_BYTES = 4095
NOT_MIRRORED = (".config", ".git", "output")
_PLAIN_PATH = re.compile(r"[\w./+-]+")


class Result(NamedTuple):
    status: int
    output: str
    errors: str


class CommandTimeoutError(ConfiguratorError):
    pass


def thread_pool(size: int) -> "ThreadPoolExecutor":
    """Importing it is a twentieth of a cached answer, for which many trees run no command."""
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(size)


class Runner:
    """Safe to use from several threads. Leaving its `with` block kills whatever still runs."""

    def __init__(self, folder: Path, *, is_scratch: bool = False) -> None:
        """A scratch folder also takes the commands' temporary files, so that they go when it does."""
        self.folder = folder
        self._own_variables = {"TMPDIR": str(folder)} if is_scratch else {}
        self._running: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._closed = False

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def stop(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._running:
                _kill(process)
                process.wait()

    def shell(self, command: str, environment: Mapping[str, str]) -> Result:
        return self.run(["/bin/sh", "-c", command], environment, _OUTPUT_BYTES)

    def run(self, arguments: Sequence[str], environment: Mapping[str, str], keep: int = 2**20) -> Result:
        if threading.current_thread() is threading.main_thread():
            # A signal could land between starting a process and noting it down. Only this thread gets any.
            pool = thread_pool(1)
            running = pool.submit(self.run, arguments, environment, keep)
            pool.shutdown(wait=False)
            return result_of(running)
        with _pipe() as lifeline, self._started(arguments, environment, lifeline) as process:
            end_with_pipe(lifeline, -process.pid)
            output, errors = _drain(process, keep)
        return Result(process.returncode, os.fsdecode(output).partition("\0")[0], os.fsdecode(errors))

    @contextlib.contextmanager
    def conversation(
        self, arguments: Sequence[str], environment: Mapping[str, str]
    ) -> Iterator[Callable[[str], str]]:
        """Start a program, and give a function that sends it a text and waits for a line in return."""
        with _pipe() as lifeline, self._started(arguments, environment, lifeline, subprocess.PIPE) as process:
            end_with_pipe(lifeline, -process.pid)
            yield functools.partial(_exchange, process)

    @contextlib.contextmanager
    def _started(
        self,
        arguments: Sequence[str],
        environment: Mapping[str, str],
        lifeline: int,
        stdin: int = subprocess.DEVNULL,
    ) -> Iterator[subprocess.Popen[bytes]]:
        with self._lock:
            if self._closed:
                raise ConfiguratorError("loading was stopped")
            try:
                process = subprocess.Popen(
                    arguments,
                    cwd=self.folder,
                    env={**environment, **self._own_variables},
                    stdin=stdin,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    start_new_session=True,
                    pass_fds=[lifeline],
                )
            except OSError as error:
                raise ConfiguratorError(f"cannot run {arguments[0]}: {error.strerror}") from None
            self._running.add(process)
        with process:
            try:
                yield process
            finally:
                if process.poll() is None:
                    _kill(process)
                with self._lock:
                    self._running.discard(process)


def end_with_pipe(reader: int, process: int) -> None:
    """Have the system end a process, or with a negative number a group, when the pipe's writer is gone.

    It sends SIGIO, so this works however the writer ends and however busy the process is.
    """
    with contextlib.suppress(ProcessLookupError):
        fcntl.fcntl(reader, fcntl.F_SETOWN, process)
        fcntl.fcntl(reader, fcntl.F_SETFL, os.O_ASYNC)


@contextlib.contextmanager
def _pipe() -> Iterator[int]:
    """The reading end of a pipe that we hold open. Leaving the block in good order ends nobody."""
    reader, writer = os.pipe()
    try:
        yield reader
    finally:
        fcntl.fcntl(reader, fcntl.F_SETFL, 0)
        os.close(reader)
        os.close(writer)


def _drain(process: subprocess.Popen[bytes], keep: int) -> tuple[bytes, bytes]:
    """The start of both outputs. Like conf, stop listening to a command that prints without end."""
    assert process.stdout and process.stderr
    received = {process.stdout: b"", process.stderr: b""}
    deadline = time.monotonic() + limits.SHELL_SECONDS
    with selectors.PollSelector() as selector:
        for stream in received:
            selector.register(stream, selectors.EVENT_READ, stream)
        while selector.get_map():
            ready = selector.select(deadline - time.monotonic())
            if not ready or time.monotonic() > deadline:
                raise CommandTimeoutError(f"no answer after {limits.SHELL_SECONDS:g} seconds")
            for key, _ in ready:
                chunk = os.read(key.fd, 65536)
                received[key.data] = (received[key.data] + chunk)[:keep]
                if len(received[process.stdout]) >= keep:
                    return received[process.stdout], received[process.stderr]
                if not chunk:
                    selector.unregister(key.fileobj)
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(max(deadline - time.monotonic(), 0))
    return received[process.stdout], received[process.stderr]


def _exchange(process: subprocess.Popen[bytes], text: str) -> str:
    assert process.stdin and process.stdout
    with contextlib.suppress(BrokenPipeError):
        os.write(process.stdin.fileno(), text.encode())
    received = b""
    while not received.endswith(b"\n"):
        if not select.select([process.stdout], [], [], limits.SHELL_SECONDS)[0]:
            raise CommandTimeoutError(f"no answer after {limits.SHELL_SECONDS:g} seconds")
        if not (chunk := os.read(process.stdout.fileno(), 65536)) or len(received) > limits.MACRO_CHARACTERS:
            _kill(process)
            raise ConfiguratorError(
                f"it gave no answer. {os.fsdecode(_drain(process, _OUTPUT_BYTES)[1])}".strip()
            )
        received += chunk
    return os.fsdecode(received)


def _kill(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)


@contextlib.contextmanager
def runner_for(source: Path, *, mirrored: bool) -> Iterator[Runner]:
    """A tree's Makefile and probes write scratch files where they run, and they cannot bear spaces in
    its path. So they run in a temporary folder of links that looks like the top of the tree."""
    if not mirrored:
        with Runner(source) as runner:
            yield runner
        return
    with tempfile.TemporaryDirectory(
        prefix="configurator-", dir=_scratch_place(), ignore_cleanup_errors=True
    ) as folder:
        for name in os.listdir(source):
            if name not in NOT_MIRRORED:
                os.symlink(source / name, os.path.join(folder, name))
        with Runner(Path(folder), is_scratch=True) as runner:
            yield runner


def _scratch_place() -> str:
    """The folder for temporary files, or a usual one if its path would need quoting in a Makefile."""
    places = [os.path.realpath(each) for each in (tempfile.gettempdir(), "/tmp", "/var/tmp", "/dev/shm")]
    return next(
        (each for each in places if _PLAIN_PATH.fullmatch(each) and os.access(each, os.W_OK)), places[0]
    )
