"""Finding the option or menu that some words mean, as the user types."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

from configurator.model.editing import is_changeable
from configurator.model.evaluator import Configuration
from configurator.model.model import Entry, Model
from configurator.model.user_input import option_names
from configurator.session import patterns
from configurator.session.menus import Place, entry_at
from configurator.session.structure import for_other_architectures, switches_above
from configurator.session.word_index import IN_HELP, IN_NAME, IN_PROMPT, WORD, WordIndex, stem

_PATTERN_SIGN = re.compile(r"[$^*+?|\\\[(]")
_LONGEST_QUERY = 200
_SHORTEST_WORD = 2
_SHORTEST_TYPO = 4
_FEW = 8  # results, below which guesses are added
_LOOKED_AT_CLOSELY = 120
_MOST_VOTERS = 1500

# Scores, on the scale of a word's worth in word_index.py. benchmarks/search.py measures them.
_PART_OF_NAME = 3.0
_NOTHING_ELSE_IN_TITLE = 4.0
_PER_DOUBLING_OF_DEPENDENTS = 0.5
_MOST_FOR_DEPENDENTS = 2.5
_GATHERS_THE_MATCHES = 6.0
_LEAST_SHARE = 0.2
_OPENS_ITS_FILE = 1.0
_UNDER_A_MATCH = -1.5
_SETTABLE, _ON, _NO_PROMPT, _MENU = 2.0, 1.0, -5.0, -1.5


class Results(NamedTuple):
    places: Sequence[Place] = ()  # the best first
    guesses: Collection[Place] = ()  # those that do not have what was typed
    remark: str = ""


class _Catalogue(NamedTuple):
    places: list[Place]  # the options, numbered as `SearchIndex` has their names, and then the menus
    words: WordIndex
    above: list[tuple[int, ...]]  # the switches that each hangs on
    dependents: Counter[int]
    files: list[str]  # where each has its prompt, if it has one
    positions: list[int]  # in menu order
    standing: list[float]  # the part of the score that no query changes


class SearchIndex:
    """Names can be searched at once; all else when `build` has run, which may be in a worker."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._names: list[str] = []
        self._lowered: list[str] = []
        self._catalogue: _Catalogue | None = None
        self.foreign: set[str] = set()  # the options for other architectures

    @property
    def is_complete(self) -> bool:
        return self._catalogue is not None

    def build(self, configuration: Configuration) -> None:
        import rapidfuzz.process  # noqa: F401  (so that the first typo does not wait for it)

        model, words = self._model, WordIndex()
        self._list_names()
        numbers: dict[Place, int] = {name: number for number, name in enumerate(self._names)}
        for number, name in enumerate(self._names):
            words.add(number, IN_NAME, name)
        for entry in model.entries[1:]:
            place: Place = entry.option if entry.option and entry.option in numbers else entry.id
            if entry.kind != "comment" and (entry.prompt or place in numbers):
                number = numbers.setdefault(place, len(numbers))
                words.add(number, IN_PROMPT, entry.prompt or "")
                words.add(number, IN_HELP, entry.raw_help or "")
        words.finish()
        switches = switches_above(model)
        above = [
            tuple(numbers[each] for each in switches.get(str(place), ()) if each in numbers)
            for place in numbers
        ]
        dependents = Counter(chain.from_iterable(above))
        standing = [self._standing(place, dependents[number]) for place, number in numbers.items()]
        homes = [
            model.entries[each] if isinstance(each, int) else model.home(model.options[each])
            for each in numbers
        ]
        files = [home.at.file if home.prompt and home.kind != "menu" else "" for home in homes]
        self.foreign = set() if model.cycles else for_other_architectures(configuration)
        self._absence("")  # the first call reads files
        self._catalogue = _Catalogue(
            list(numbers), words, above, dependents, files, [home.id for home in homes], standing
        )

    def _standing(self, place: Place, dependents: int) -> float:
        if isinstance(place, int):
            return _MENU
        weight = min(math.log2(1 + dependents) * _PER_DOUBLING_OF_DEPENDENTS, _MOST_FOR_DEPENDENTS)
        return weight if self._model.options[place].prompts else _NO_PROMPT

    def _list_names(self) -> None:
        if not self._lowered:
            self._names = sorted(option_names(self._model), key=len)
            self._lowered = [name.lower() for name in self._names]

    def find(self, typed: str, configuration: Configuration) -> Results:
        """The exact name, then what has all the words, then guesses. Other architectures come last."""
        query = self._bare(typed)
        self._list_names()
        try:
            by_pattern = self._by_pattern(query)
        except patterns.SlowPatternError:
            return Results(remark="that pattern takes too long")
        query = query.lower()
        if by_pattern and _PATTERN_SIGN.search(query):
            return Results(self._in_order(by_pattern), remark="by pattern")
        words = WORD.findall(query)
        if not words:
            return Results()
        name = "_".join(query.split())
        exact = [self._names[index] for index, each in enumerate(self._lowered) if each == name]
        exact.sort(key=lambda each: each not in typed)  # two names may differ in letter case alone
        found = self._in_order([*self._ranked(words, configuration), *by_pattern])
        found = list(dict.fromkeys([*exact, *found]))
        remark = "" if exact or self._catalogue is None else self._absence(name)
        if len(found) >= _FEW or len(name) < _SHORTEST_TYPO or self._catalogue is None:
            return Results(found, remark=remark)
        guessed = self._in_order(self._guesses(self._catalogue, words, configuration))
        guesses = dict.fromkeys(place for place in guessed if place not in found)
        return Results([*found, *guesses], guesses, remark)

    def _absence(self, name: str) -> str:
        """Name the part of the project that would define an option, without the advice on getting it."""
        parts = ((each, self._model.project.part_defining(each)) for each in (name.upper(), name))
        return next((f"{each} needs {part.partition(' (')[0]}" for each, part in parts if part), "")

    def words_of(self, typed: str) -> list[str]:
        return WORD.findall(self._bare(typed))

    def _bare(self, typed: str) -> str:
        """A line pasted from a .config will do."""
        query = typed[:_LONGEST_QUERY].strip().removeprefix("# ").removesuffix(" is not set")
        query = re.sub(r"^(\w+)=.*", r"\1", query)
        prefix = rf"^(\^?)(?:CONFIG_|{re.escape(self._model.project.prefix)})"
        return re.sub(prefix, r"\1", query, flags=re.IGNORECASE).strip()

    def _in_order(self, places: Sequence[Place]) -> list[Place]:
        return sorted(dict.fromkeys(places), key=self.foreign.__contains__)

    def _by_pattern(self, query: str) -> list[Place]:
        if "." not in query and not _PATTERN_SIGN.search(query):
            return []
        return [self._names[index] for index in patterns.matching(query, self._names)]

    # Ranking

    def _ranked(self, words: list[str], configuration: Configuration, spare: int = 0) -> list[Place]:
        """What has all the words, or all but `spare` of them."""
        part = "_".join(words)
        scores = {number: _PART_OF_NAME for number, name in enumerate(self._lowered) if part in name}
        if (catalogue := self._catalogue) is None or len(part) < _SHORTEST_WORD:
            numbers = sorted(scores, key=lambda number: not self._lowered[number].startswith(part))
            return [self._names[number] for number in numbers]
        for number, worth in _worth_of_words(catalogue.words, words, spare).items():
            scores[number] = max(worth, scores.get(number, 0))
        if len(scores) <= _MOST_VOTERS:
            _favour_switches(catalogue, scores)
        for number in scores:
            scores[number] += catalogue.standing[number]
        numbers = sorted(scores, key=scores.__getitem__, reverse=True)
        stems = {*map(stem, words), stem("".join(words))}
        numbers[:_LOOKED_AT_CLOSELY] = sorted(
            numbers[:_LOOKED_AT_CLOSELY],
            key=lambda number: -scores[number] - _fitness(configuration, catalogue.places[number], stems),
        )
        return [catalogue.places[number] for number in numbers]

    def _guesses(self, catalogue: _Catalogue, words: list[str], configuration: Configuration) -> list[Place]:
        """What a typo may stand for, and what lacks one of several words."""
        from rapidfuzz import distance, fuzz, process

        def corrected(word: str) -> str:
            if len(word) < _SHORTEST_TYPO:
                return word
            vocabulary, most = catalogue.words.vocabulary, 1 + (len(word) > 7)
            nearest = process.extractOne(word, vocabulary, scorer=distance.OSA.distance, score_cutoff=most)
            return nearest[0] if nearest else word

        def near_names(likeness: int) -> list[Place]:
            near = process.extract(
                "_".join(words), self._lowered, scorer=fuzz.ratio, limit=_FEW, score_cutoff=likeness
            )
            return [self._names[index] for _, _, index in near]

        meant = list(map(corrected, words))
        guesses = [*(self._ranked(meant, configuration) if meant != words else ()), *near_names(85)]
        if len(words) > 1:
            guesses += self._ranked(meant, configuration, spare=1)[:_FEW]
        return guesses or near_names(65)


def _worth_of_words(index: WordIndex, words: list[str], spare: int) -> dict[int, float]:
    """The mean worth of the words in each text, where a rare word counts for more than a common one."""
    matches = [index.matches(word) for word in dict.fromkeys(words)]
    if len(words) == 1:
        return matches[0]
    weights = [1 / math.log(8 + len(each)) for each in matches]
    total, needed = sum(weights), len(matches) - spare
    worths = {
        number: sum(each.get(number, 0) * weight for each, weight in zip(matches, weights, strict=True))
        / total
        for number, times in Counter(chain.from_iterable(matches)).items()
        if times >= needed
    }
    for number, worth in index.matches("".join(words)).items():
        worths[number] = max(worth, worths.get(number, 0))
    return worths


def _favour_switches(catalogue: _Catalogue, scores: dict[int, float]) -> None:
    """Put the switch that a subsystem hangs on before its leaves, even if it has none of the words.

    That is the option that most matches depend on, and on which little else does.
    """
    votes = Counter(chain.from_iterable(catalogue.above[number] for number in scores))
    titled = {number for number, score in scores.items() if score >= IN_PROMPT}
    total = len(scores)
    enough = max(_FEW, total / 3, *(2 * votes[number] for number in titled))
    for number in scores:
        if not titled.isdisjoint(catalogue.above[number]):
            scores[number] += _UNDER_A_MATCH
    for switch, voters in votes.items():
        share = voters / math.sqrt(total * catalogue.dependents[switch])
        if switch in scores:
            scores[switch] += _GATHERS_THE_MATCHES * share
        elif voters >= enough and share > _LEAST_SHARE:
            scores[switch] = IN_PROMPT + _GATHERS_THE_MATCHES * (share + voters / total)
    # A file of options that are all about the words opens with the main one.
    by_file: dict[str, list[int]] = {}
    for number in titled:
        by_file.setdefault(catalogue.files[number], []).append(number)
    by_file.pop("", None)
    for numbers in by_file.values():
        first = min(numbers, key=catalogue.positions.__getitem__)
        scores[first] += _OPENS_ITS_FILE * min(math.log2(len(numbers)), 3)


def _fitness(configuration: Configuration, place: Place, stems: set[str]) -> float:
    """The part of the score that is too slow to work out for every match."""
    entry = entry_at(configuration, place)
    score = _NOTHING_ELSE_IN_TITLE * _share_of_title(entry, place, stems)
    if isinstance(place, int):
        return score + _SETTABLE * configuration.shows(entry)
    option = configuration.model.options[place]
    is_on = option.is_logical and configuration.value(place) != "n"
    is_settable = configuration.shows(entry) and (
        bool(option.choice) or is_on or is_changeable(configuration, option)
    )
    return score + _SETTABLE * is_settable + _ON * is_on


def _share_of_title(entry: Entry, place: Place, stems: set[str]) -> float:
    """How much of the name or of the prompt the query's words make up."""
    shares = [0.0]
    for title in (place if isinstance(place, str) else "", entry.prompt or ""):
        if words := WORD.findall(title.lower()):
            shares.append(sum(stem(word) in stems for word in words) / len(words))
    return max(shares)
