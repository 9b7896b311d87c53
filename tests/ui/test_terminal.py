"""The installed command in a real pseudo-terminal."""

import contextlib
import fcntl
import os
import select
import signal
import struct
import subprocess
import sys
import termios
from pathlib import Path

import pyte
import pytest

from tests.ui.driving import DEMO

COMMAND = Path(sys.executable).with_name("configurator")
PATIENCE = 120  # seconds of silence; it matters only when a test fails


class Screen(pyte.Screen):
    def report_device_status(self, *arguments, **private):
        """pyte stumbles over the private forms of this question."""


class Terminal:
    def __init__(self, *arguments, piped=None, environment=None, shell=False):
        self.master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        self.screen = Screen(80, 24)
        self.stream = pyte.ByteStream(self.screen)
        self.output = b""
        inherited = {
            name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES", "COLORTERM")
        }
        self.process = subprocess.Popen(
            ["bash", "--norc", "-i"] if shell else [COMMAND, "-C", DEMO, *arguments],
            stdin=piped or slave,
            stdout=slave,
            stderr=slave,
            env=inherited | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | (environment or {}),
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(2, termios.TIOCSCTTY, 0),
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        self.hang_up()
        assert b"Traceback" not in self.output

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def read(self):
        """False when the program has ended."""
        assert select.select([self.master], [], [], PATIENCE)[0], self.text
        with contextlib.suppress(OSError):
            data = os.read(self.master, 1 << 16)
            self.output += data
            self.stream.feed(data)
            return bool(data)
        return False

    def type(self, keys, until):
        os.write(self.master, keys.encode())
        while until not in self.text:
            assert self.read(), self.text

    def finish(self, keys=""):
        os.write(self.master, keys.encode())
        while self.read():
            pass
        return self.process.wait(PATIENCE)


def test_search_fix_save_and_quit(config):
    with Terminal("--config", config) as terminal:
        terminal.type("", until="Kernel  --->")
        terminal.type("/preempt_rt\ry", until="Set EXPERT=y")
        assert terminal.finish("\rsyq") == 0
        assert terminal.output.rstrip().endswith(b"Saved .config")
    assert "CONFIG_PREEMPT_RT=y\n" in config.read_text()


@pytest.mark.parametrize("end", [signal.SIGKILL, signal.SIGTERM, "hang up"])
def test_edits_outlive_a_kill_or_a_dropped_connection(config, end):
    with Terminal("--config", config) as terminal:
        terminal.type("", until="Kernel  --->")
        terminal.type("/ipv6\ry", until="unsaved")
        terminal.hang_up() if end == "hang up" else terminal.process.send_signal(end)
        if end == signal.SIGTERM:
            assert terminal.finish() == 128 + end
            assert termios.tcgetattr(terminal.master)[3] & termios.ECHO
        assert terminal.process.wait(PATIENCE) != 0
    with Terminal("--config", config) as terminal:
        terminal.type("d", until="Restore them")  # typed ahead, it must not discard them
        assert terminal.finish("rsyq") == 0
    assert "CONFIG_IPV6=y\n" in config.read_text()


def test_a_configuration_can_be_piped_in_on_a_linux_console():
    Path("piped").write_text("CONFIG_BOARD_HERON=y\n")
    with (
        open("piped") as piped,
        Terminal("--config", "-", piped=piped, environment={"TERM": "linux"}) as terminal,
    ):
        terminal.type("", until="Board (Heron")
        terminal.type("s", until="Save as")
        assert terminal.finish("\rq") == 0
        assert terminal.output.isascii()
    assert "CONFIG_BOARD_HERON=y\n" in Path(".config").read_text()


def test_keys_that_arrive_in_one_write_with_escape_all_count(config):
    with Terminal("--config", config) as terminal:
        terminal.type("", until="Kernel  --->")
        terminal.type("/x\x1b/ipv6\ry?\x1b\x1b\x1b[B\x1b[Am", until="IPV6=m")
        assert terminal.finish("?\x1bqy") == 0
    assert "CONFIG_IPV6=m\n" in config.read_text()


def test_suspending_under_make_returns_to_the_shell_and_fg_and_ctrl_l_redraw(config):
    Path("Makefile").write_text(f"all:\n\t@{COMMAND} -C {DEMO} --config {config}\n")
    with Terminal(shell=True, environment={"PS1": "shell>", "HISTFILE": "", "MAKEFLAGS": ""}) as terminal:
        terminal.type("make\r", until="Kernel  --->")
        terminal.type("/secure", until="SECURE_BOOT")
        terminal.screen.reset()
        terminal.type("\x1a", until="Stopped")
        for redraw in ("fg\r", "\x0c"):
            terminal.screen.reset()
            terminal.type(redraw, until="SECURE_BOOT")
            terminal.type("", until="Esc cancel")
        terminal.type("\x1bq", until="shell>")
        assert terminal.finish("exit\r") == 0


def test_without_a_terminal_it_says_so(configurator):
    result = configurator("-C", DEMO)
    assert result.returncode == 2 and "needs a terminal" in result.stderr
