"""Standard input and output as bytes, whatever the locale."""

import sys

from configurator.language.text import encode

# conf takes a longer line for several answers.
_ANSWER_BYTES = 4095


class StopError(Exception):
    """Ends the run with status 1. The text goes to standard error as it is."""


def say(text: str) -> None:
    sys.stdout.buffer.write(encode(text))


def complain(text: str) -> None:
    sys.stdout.flush()
    sys.stderr.buffer.write(encode(text))
    sys.stderr.flush()


def announce(text: str) -> None:
    say(f"#\n# {text}\n#\n")


def as_text(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


class Keyboard:
    def __init__(self) -> None:
        self.exhausted = False
        # A terminal shows what is typed. Anywhere else, the transcript would lack the answers.
        self._echo = not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())

    def answer(self, at_end: str) -> str:
        """A line with its newline, or `at_end` when there are no more."""
        sys.stdout.flush()
        data = b"" if self.exhausted or not sys.stdin else sys.stdin.buffer.readline(_ANSWER_BYTES)
        self.exhausted = len(data) < _ANSWER_BYTES and not data.endswith(b"\n")
        if not data:
            complain("\nError in reading or end of file.\n")
        line = as_text(data).partition("\0")[0] if data else at_end
        if self._echo:
            say(line)
        return line
