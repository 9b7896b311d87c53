"""Running the real conf and the stand-in on the same files, and all that can be seen of a run."""

import contextlib
import io
import os
import resource
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from configurator.conf.arguments import PROGRAM
from configurator.conf.modes import run

# At the end of its input conf can repeat a question for ever. This much output stops it.
_MOST_BYTES = 2**20


class Seen(NamedTuple):
    status: int
    stdout: str
    stderr: str
    files: dict[str, str]
    touched: list[str]  # the files that the run wrote to, changed or not


def _text(data):
    return data.decode("utf-8", "surrogateescape")


def _bytes(text):
    return text.encode("utf-8", "surrogateescape")


def lay_out(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(_bytes(text))
        os.utime(folder / name, (0, 0))


def _observe(files, act):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lay_out(folder, files)
        status, stdout, stderr = act(folder)
        left = {str(path.relative_to(folder)): path for path in folder.rglob("*") if path.is_file()}
        return Seen(
            status,
            _text(stdout),
            _text(stderr),
            {name: _text(path.read_bytes()) for name, path in left.items()},
            sorted(name for name, path in left.items() if path.stat().st_mtime),
        )


def _environment(variables):
    return {"PATH": os.environ["PATH"], **(variables or {})}


def run_program(command, files, arguments, env=None, typed="", most_bytes=_MOST_BYTES):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def act(folder):
        with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            status = subprocess.run(
                [*command, *shlex.split(arguments)],
                cwd=folder,
                env=_environment(env),
                input=_bytes(typed),
                stdout=stdout,
                stderr=stderr,
                preexec_fn=limit,
            ).returncode
            stdout.seek(0)
            stderr.seek(0)
            return (
                status,
                stdout.read(),
                stderr.read().replace(os.fsencode(command[0]) + b":", f"{PROGRAM}:".encode()),
            )

    return _observe(files, act)


def run_standin(dialect, files, arguments, env=None, typed=""):
    """In this process, which saves starting Python."""

    def act(folder):
        stdin, stdout, stderr = (io.TextIOWrapper(io.BytesIO(data)) for data in (_bytes(typed), b"", b""))
        with (
            contextlib.chdir(folder),
            mock.patch.dict(os.environ, _environment(env), clear=True),
            mock.patch.multiple(sys, stdin=stdin, stdout=stdout, stderr=stderr),
        ):
            status = run([*(["--dialect", dialect] if dialect else []), *shlex.split(arguments)])
        return status, stdout.buffer.getvalue(), stderr.buffer.getvalue()

    return _observe(files, act)


def install(output):
    """Put the stand-in where a kernel's Makefile looks for conf."""
    path = output / "scripts" / "kconfig" / "conf"
    path.parent.mkdir(parents=True)
    path.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m configurator conf "$@"\n')
    path.chmod(0o755)
