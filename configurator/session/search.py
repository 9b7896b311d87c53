"""Finding options and menus by name, prompt or help text, as the user types."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from configurator.model.model import Model
from configurator.model.user_input import option_names
from configurator.session.menus import Place

_WORD = re.compile(r"[^\W_]+")
_LONGEST_QUERY = 200
_SHORTEST_TEXT = 3  # less is in nearly every help text
_SHORTEST_TYPO = 4
_NEAR_NAMES = 8


class _Texts(NamedTuple):
    """In lower case. The lists run side by side."""

    places: list[Place]
    titles: list[str]  # name and prompts
    everything: list[str]  # and help
    vocabulary: list[str]


class SearchIndex:
    """Names can be searched at once; prompts and help when `build` has run, which may be in a worker."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._prefixes = ("config_", model.project.prefix.lower())
        self._names: list[str] = []
        self._lowered: list[str] = []
        self._texts: _Texts | None = None

    @property
    def is_complete(self) -> bool:
        return self._texts is not None

    def build(self) -> None:
        import rapidfuzz.process  # noqa: F401  (so that the first typo does not wait for it)

        titles: dict[Place, str] = {name: name.lower() for name in option_names(self._model)}
        helps: dict[Place, str] = {}
        for entry in self._model.entries:
            place: Place = entry.option if entry.option and entry.option in titles else entry.id
            if entry.prompt and entry.kind != "comment" and entry.parent is not None:
                titles[place] = f"{titles.get(place, '')} {entry.prompt.lower()}"
            if entry.raw_help:
                helps[place] = " ".join([helps.get(place, ""), *entry.raw_help.lower().split()])
        vocabulary = {word for title in titles.values() for word in _WORD.findall(title)}
        vocabulary.update(word for text in helps.values() for word in text.split() if word.isalpha())
        everything = [title + helps.pop(place, "") for place, title in titles.items()]
        self._texts = _Texts(list(titles), list(titles.values()), everything, sorted(vocabulary))
        self._list_names()

    def find(self, typed: str) -> list[Place]:
        """The best first: the exact name, names that contain it, prompts, help, and then near misses."""
        query = self._bare(typed)
        if not query:
            return []
        self._list_names()
        name = "_".join(query.split())
        words = query.split()
        found: list[Place] = [*self._by_name(name, typed), *self._by_text(words)]
        if len(found) < _NEAR_NAMES and len(name) >= _SHORTEST_TYPO:
            corrected = [self._corrected(word) for word in _WORD.findall(query)]
            if corrected and corrected != words:
                found += self._by_name("_".join(corrected), typed)
            found += self._near_names(name, 85)
            if corrected and corrected != words:
                found += self._by_text(corrected)
            found = found or list(self._near_names(name, 65))
        return list(dict.fromkeys(found))

    def words_of(self, typed: str) -> list[str]:
        return self._bare(typed).split()

    def _bare(self, typed: str) -> str:
        """A line pasted from a .config will do."""
        query = typed[:_LONGEST_QUERY].lower().strip().removeprefix("# ").removesuffix(" is not set")
        query = re.sub(r"^(\w+)=.*", r"\1", query)
        return query.removeprefix(self._prefixes[0]).removeprefix(self._prefixes[1]).strip()

    def _list_names(self) -> None:
        if not self._lowered:
            self._names = sorted(option_names(self._model), key=len)
            self._lowered = [name.lower() for name in self._names]

    def _by_name(self, part: str, typed: str) -> list[str]:
        lowered = self._lowered
        matches = [index for index, name in enumerate(lowered) if part in name]
        starting = [index for index in matches if lowered[index].startswith(part)]
        # Two names may differ in letter case alone.
        exact = [index for index in starting if lowered[index] == part]
        exact.sort(key=lambda index: self._names[index] not in typed)
        word = "_" + part
        within = [index for index in matches if word in lowered[index]]
        return [self._names[index] for index in dict.fromkeys([*exact, *starting, *within, *matches])]

    def _by_text(self, words: list[str]) -> Iterator[Place]:
        if self._texts is None or sum(map(len, words)) < _SHORTEST_TEXT:
            return
        places, titles, everything, _ = self._texts
        matches = list(range(len(places)))
        for word in sorted(words, key=len, reverse=True):
            matches = [index for index in matches if word in everything[index]]
        titled = matches
        for word in words:
            titled = [index for index in titled if word in titles[index]]
        phrase = " ".join(words)
        worded = [index for index in titled if " " + phrase in titles[index]]
        worded.sort(key=lambda index: len(titles[index]))
        quoted = [index for index in matches if phrase in everything[index]] if len(words) > 1 else []
        yield from map(places.__getitem__, [*worded, *titled, *quoted, *matches])

    def _corrected(self, word: str) -> str:
        from rapidfuzz import distance, process

        if self._texts is None or len(word) < _SHORTEST_TYPO:
            return word
        nearest = process.extractOne(
            word, self._texts.vocabulary, scorer=distance.OSA.distance, score_cutoff=1 + (len(word) > 7)
        )
        return nearest[0] if nearest else word

    def _near_names(self, name: str, likeness: int) -> list[str]:
        from rapidfuzz import fuzz, process

        near = process.extract(
            name, self._lowered, scorer=fuzz.ratio, limit=_NEAR_NAMES, score_cutoff=likeness
        )
        return [self._names[index] for _, _, index in near]
