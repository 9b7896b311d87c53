"""Lines of text with a caret, and the keys that edit them."""

import re
from typing import NamedTuple

_OPENS_ENTRY = re.compile(r"(config|menuconfig|choice)\b")


class Snapshot(NamedTuple):
    text: str
    caret: int


class Buffer:
    """Textual's TextArea takes keys through a queue of its own, where Esc could overtake what was typed."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.caret = 0
        self._column: int | None = None  # kept while the caret passes shorter lines
        self._undone: list[Snapshot] = []
        self._done: list[Snapshot] = []
        self._word_ends_at: int | None = None

    @property
    def row(self) -> int:
        return self.text.count("\n", 0, self.caret)

    @property
    def before_caret(self) -> str:
        """The part of its line that the caret has passed."""
        return self.text[self.text.rfind("\n", 0, self.caret) + 1 : self.caret]

    def place(self, row: int, column: int) -> None:
        lines = self.text.split("\n")
        row = max(min(row, len(lines) - 1), 0)
        self.caret = sum(len(line) + 1 for line in lines[:row]) + min(column, len(lines[row]))

    def press(self, key: str, page: int) -> bool:
        """Whether the key was one for editing."""
        if rows := {"up": -1, "down": 1, "pageup": -page, "pagedown": page}.get(key):
            self._column = len(self.before_caret) if self._column is None else self._column
            self.place(self.row + rows, self._column)
            return True
        self._column = None
        caret, size = self.caret, len(self.text)
        start, end = caret - len(self.before_caret), (self.text + "\n").index("\n", caret)
        left, right = max(caret - 1, 0), min(caret + 1, size)
        moves = {"left": left, "right": right, "home": start, "ctrl+a": start, "end": end, "ctrl+e": end}
        moves |= {"ctrl+home": 0, "ctrl+end": size}
        cuts = {
            "backspace": (left, caret),
            "delete": (caret, right),
            "ctrl+u": (start, caret),
            "ctrl+k": (caret, max(end, right)),
            "ctrl+w": (start + len(re.sub(r"\S*\s*$", "", self.before_caret)), caret),
        }
        if key in moves:
            self.caret = moves[key]
        elif key in cuts:
            self._splice(*cuts[key], "")
        elif key == "enter":
            self._break_line(start)
        elif typed := key if len(key) == 1 else {"space": " ", "tab": "\t"}.get(key):
            self._splice(caret, caret, typed)
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        lines = re.sub(r"\r\n?", "\n", text)
        self._splice(
            self.caret, self.caret, "".join(each for each in lines if each.isprintable() or each in "\t\n")
        )

    def clear(self) -> None:
        self._splice(0, len(self.text), "")

    def _break_line(self, start: int) -> None:
        """Attributes are indented. Enter on a line with nothing but its indent ends the entry."""
        line = self.before_caret
        if line.isspace():
            self._splice(start, self.caret, "\n")
        else:
            indent = "\t" if _OPENS_ENTRY.match(line) else line[: len(line) - len(line.lstrip())]
            self._splice(self.caret, self.caret, "\n" + indent)

    def _splice(self, start: int, end: int, text: str) -> None:
        if start == end and not text:
            return
        # One undo takes back a word.
        if not (text.isalnum() and start == self._word_ends_at):
            self._done.append(Snapshot(self.text, self.caret))
        self._undone.clear()
        self.text = self.text[:start] + text + self.text[end:]
        self.caret = start + len(text)
        self._word_ends_at = self.caret if text else None

    def undo(self) -> None:
        self._restore(self._done, self._undone)

    def redo(self) -> None:
        self._restore(self._undone, self._done)

    def _restore(self, source: list[Snapshot], trail: list[Snapshot]) -> None:
        if source:
            trail.append(Snapshot(self.text, self.caret))
            self.text, self.caret = source.pop()
            self._word_ends_at = None
