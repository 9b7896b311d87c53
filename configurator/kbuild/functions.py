"""Make's functions that only work on text, for texts that depend on the configuration."""

import posixpath
from collections.abc import Callable, Iterator
from itertools import product

from configurator.kbuild.guards import ALWAYS, NEVER, Guard, TooComplexError, any_of, both, unless
from configurator.kbuild.segments import UNKNOWN, Segment, Segments, cases, joined, under, words
from configurator.language import limits

# What stands for the top of the tree in absolute paths. The real path could hold spaces.
TOP = "/top-of-the-tree"


def stem(pattern: str, word: str) -> str | None:
    """Get what a pattern's % stands for in a word, or None if it does not match."""
    start, percent, end = pattern.partition("%")
    if not percent:
        return "" if word == pattern else None
    matches = word.startswith(start) and word[len(start) :].endswith(end)
    return word[len(start) : len(word) - len(end)] if matches else None


def in_tree(path: str) -> str:
    """Spell a path from the top of the tree, without detours."""
    return posixpath.normpath(f".{path[len(TOP) :]}" if path.startswith(TOP) else path)


def _patsubst(pattern: str, replacement: str, word: str) -> str:
    middle = stem(pattern, word)
    if middle is None:
        return word
    return replacement.replace("%", middle, 1) if "%" in pattern else replacement


def _substitute(old: str, new: str, word: str) -> str:
    return _patsubst(old, new, word) if "%" in old else _patsubst(f"%{old}", f"%{new}", word)


def _suffix(word: str) -> str:
    _, dot, end = posixpath.basename(word).rpartition(".")
    return dot + end if dot else ""


def _between(first: str, last: str, text: str) -> str:
    if not (first.strip().isdecimal() and last.strip().isdecimal() and int(first)):
        return UNKNOWN
    return " ".join(text.split()[int(first) - 1 : int(last)])


# Each with its number of arguments. These work on each word of the last, so a long list is no trouble.
_ON_EACH_WORD: dict[str, tuple[int, Callable[..., str]]] = {
    "patsubst": (3, _patsubst),
    ":": (3, _substitute),
    "addprefix": (2, lambda prefix, word: prefix + word),
    "addsuffix": (2, lambda suffix, word: word + suffix),
    "strip": (1, lambda word: word),
    "dir": (1, lambda word: word[: word.rfind("/") + 1] or "./"),
    "notdir": (1, posixpath.basename),
    "suffix": (1, _suffix),
    "basename": (1, lambda word: word.removesuffix(_suffix(word))),
    "abspath": (1, lambda word: posixpath.normpath(posixpath.join(TOP, word))),
}
# These need each whole string that their arguments can be.
_ON_THE_WHOLE: dict[str, tuple[int, Callable[..., str]]] = {
    "subst": (3, lambda old, new, text: text.replace(old, new) if old else text + new),
    "findstring": (2, lambda wanted, text: wanted if wanted in text else ""),
    "word": (2, lambda number, text: _between(number, number, text)),
    "wordlist": (3, _between),
    "words": (1, lambda text: str(len(text.split()))),
    "firstword": (1, lambda text: "".join(text.split()[:1])),
    "lastword": (1, lambda text: "".join(text.split()[-1:])),
}
ARITIES = {name: arity for name, (arity, _) in (_ON_EACH_WORD | _ON_THE_WHOLE).items()}
ARITIES |= {"filter": 2, "filter-out": 2, "sort": 1}


def apply(name: str, arguments: list[Segments]) -> Segments:
    """Call one of the functions in `ARITIES`. Whatever is made from unknown text is unknown."""
    if name == "sort":
        return _sorted(words(arguments[0]))
    if name in ("filter", "filter-out"):
        return joined(_filtered(words(arguments[0]), words(arguments[1]), keep=name == "filter"))
    if name in _ON_THE_WHOLE:
        at = next((segment.at for segment in arguments[-1] if segment.at), None)
        results = ((guard, _call(_ON_THE_WHOLE[name][1], *texts)) for guard, texts in _each_case(arguments))
        return [Segment(guard, text, at) for guard, text in results if text]
    listed = words(arguments[-1])
    return joined(
        Segment(guard, _call(_ON_EACH_WORD[name][1], *texts, word), at)
        for case, texts in _each_case(arguments[:-1])
        for guard, word, at in under(case, listed)
    )


def _call(function: Callable[..., str], *texts: str) -> str:
    whole = "".join(texts)
    if len(whole) > limits.LINE_CHARACTERS:
        raise TooComplexError
    return UNKNOWN if UNKNOWN in whole else function(*texts)


def _each_case(arguments: list[Segments]) -> Iterator[tuple[Guard, list[str]]]:
    for combination in product(*(cases(argument).items() for argument in arguments)):
        guard = ALWAYS
        for _, own in combination:
            guard = both(guard, own)
        if guard:
            yield guard, [text for text, _ in combination]


def _filtered(patterns: Segments, listed: Segments, *, keep: bool) -> Iterator[Segment]:
    doubtful = any_of(pattern.guard for pattern in patterns if UNKNOWN in pattern.text)
    for guard, word, at in listed:
        if UNKNOWN in word:
            yield Segment(guard, UNKNOWN, at)
            continue
        matched = any_of(pattern.guard for pattern in patterns if stem(pattern.text, word) is not None)
        missed = unless(guard, matched)
        yield Segment(both(guard, matched) if keep else unless(missed, doubtful), word, at)
        yield Segment(both(missed, doubtful), UNKNOWN, at)


def _sorted(listed: Segments) -> Segments:
    seen: dict[str, Guard] = {}
    unique = []
    for word in sorted(listed, key=lambda word: word.text):
        earlier = seen.get(word.text, NEVER)
        unique.append(word._replace(guard=unless(word.guard, earlier)))
        seen[word.text] = any_of([earlier, word.guard])
    return joined(unique)
