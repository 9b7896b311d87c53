"""Which options and menus have a word, and how well: in the name, in a prompt, or only in the help."""

import re
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

WORD = re.compile(r"[^\W_]+")

# What a match is worth. The start of a word is worth a share of the whole word.
IN_NAME, IN_PROMPT, IN_HELP = 10.0, 9.0, 4.0
_SHARE_FOR_START = 0.5
_SHARE_FOR_ABBREVIATION = 0.7
_BONUS_FOR_ANOTHER_PLACE = 0.15
_SHORTEST_START = 3  # less starts a word in nearly every text

_HYPHENATED = re.compile(r"(\w+)-(\w+)")
_ENDING = re.compile(r"(?<=[a-z]{4})(?:ing|ion|ed|e)$")
_PLURAL = re.compile(r"(?<=[a-z]{3}[a-rt-z])s$")


def stem(word: str) -> str:
    """Make "pages" and "page", or "encrypted" and "encryption", the same word."""
    return _ENDING.sub("", _PLURAL.sub("", word))


class WordIndex:
    """Texts are numbered by the caller. "Real-Time" and REAL_TIME are found as "realtime" too."""

    def __init__(self) -> None:
        self._fields: dict[float, defaultdict[str, array[int]]] = {
            worth: defaultdict(lambda: array("I")) for worth in (IN_HELP, IN_PROMPT, IN_NAME)
        }
        self._stem = cache(stem)
        self._stems: list[str] = []
        self._spellings: set[str] = set()
        self.vocabulary: list[str] = []

    def add(self, number: int, worth: float, text: str) -> None:
        words = WORD.findall(text := text.lower())
        pairs = _HYPHENATED.findall(text) if worth == IN_HELP else pairwise(words)
        self._spellings.update(words)
        field = self._fields[worth]
        for each in set(map(self._stem, {*words, *map("".join, pairs)})):
            field[each].append(number)

    def finish(self) -> None:
        self._stems = sorted({each for field in self._fields.values() for each in field})
        self.vocabulary = sorted(self._spellings)
        self._spellings.clear()
        self._stem.cache_clear()

    def matches(self, word: str) -> dict[int, float]:
        """What the word is worth in each text that has it, or has a word that starts with it."""
        whole = stem(word)
        longer = list(self._starting(word)) if len(word) >= _SHORTEST_START else []
        found: dict[int, float] = {}
        for worth, field in self._fields.items():
            for each in longer:
                found.update(dict.fromkeys(field.get(each, ()), worth * _SHARE_FOR_START))
        # Names abbreviate: SIG is "signing", and FREQ "frequency". The text must bear that out.
        for end in range(_SHORTEST_START, len(word) - 1):
            for number in found.keys() & self._fields[IN_NAME].get(word[:end], ()):
                found[number] = IN_NAME * _SHARE_FOR_ABBREVIATION
        exact: dict[int, float] = {}
        for worth, field in self._fields.items():
            for number in field.get(whole, ()):
                exact[number] = worth + exact.get(number, 0) * _BONUS_FOR_ANOTHER_PLACE
        found.update((number, max(worth, found.get(number, 0))) for number, worth in exact.items())
        return found

    def _starting(self, word: str) -> Iterator[str]:
        """The stems that start so, and any that a half-typed ending hides: "encrypti" is "encrypt"."""
        start = bisect_left(self._stems, word)
        yield from self._stems[start : bisect_left(self._stems, word + "\U0010ffff", start)]
        yield from (stem(word + rest) for rest in ("g", "ng", "n", "on"))
