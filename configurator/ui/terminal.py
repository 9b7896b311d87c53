"""Where Textual's handling of the terminal is not what a menuconfig user expects: Esc and Ctrl-Z."""

import codecs
import os
import select
import signal
from collections.abc import Iterable

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

_ESCAPE = "\x1b"
_SEQUENCE_STARTS = "[O"
_POLL_SECONDS = 0.05


class KeyParser(XTermParser):
    """Reads Esc and then a key as two keys, however close together they arrive.

    Textual takes them for one key with Alt, and a slow link delivers them in one write.
    """

    _previous = ""

    def feed(self, data: str) -> Iterable[Message]:
        for character in data:
            is_waiting = self._previous == _ESCAPE and self._timeout_time is not None
            if is_waiting and character not in _SEQUENCE_STARTS:
                self._timeout_time = 0  # no sequence goes on like this, so stop waiting for one
                yield from self.tick()
            self._previous = character
            yield from super().feed(character)


class TerminalDriver(LinuxDriver):
    def run_input_thread(self) -> None:
        parser, decoder = KeyParser(), codecs.getincrementaldecoder("utf-8")("replace")
        while not self.exit_event.is_set():
            is_ready = select.select([self.fileno], [], [], _POLL_SECONDS)[0]
            typed = decoder.decode(os.read(self.fileno, 4096)) if is_ready else ""
            for message in (*parser.feed(typed), *parser.tick()):
                self.process_message(message)


def stop_job() -> None:
    """Stop the whole process group, as the terminal does for Ctrl-Z, and return when it goes on.

    The shell waits for the group's leader, which may be make. With no shell to go back to, nothing stops.
    """
    handler = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    try:
        os.killpg(os.getpgrp(), signal.SIGTSTP)
    finally:
        signal.signal(signal.SIGTSTP, handler)
