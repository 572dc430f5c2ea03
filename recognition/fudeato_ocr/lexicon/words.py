"""The word table and character index of the character tag method (Fukushima et al. 1996, section 2.1)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fudeato_ocr.text import characters

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Lexicon:
    """Words are numbered. A word that stands in several rows is one word, so a table may loop."""

    words: tuple[str, ...]
    numbers: dict[str, int]
    lengths: Integers
    levels: Integers
    """The leftmost column that each word stands in."""
    links: Integers
    """Pairs (word, word that may follow it), sorted."""
    first_link: Integers
    """The links from word `w` are `links[first_link[w] : first_link[w + 1]]`."""
    only_predecessor: Integers
    """The word that must come before each word, or -1 when there is none or a choice."""
    index: dict[str, Integers]
    """For each character, two rows: the words that hold it, and its places in them, from 0."""

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[str]]) -> Lexicon:
        """Each row is a path of words, each allowed after the one on its left. Empty cells are passed over."""
        levels: dict[str, int] = {}
        pairs: set[tuple[str, str]] = set()
        for row in rows:
            path = [word for word in row if word]
            pairs.update(pairwise(path))
            for level, word in enumerate(path):
                levels[word] = min(level, levels.get(word, level))
        words = tuple(levels)
        number = {word: n for n, word in enumerate(words)}
        links = np.array(sorted((number[a], number[b]) for a, b in pairs), dtype=np.int64).reshape(-1, 2)
        spelled = [characters(word) for word in words]
        word_levels = np.array(list(levels.values()), dtype=np.int64)
        return cls(
            words=words,
            numbers=number,
            lengths=np.array([len(spelling) for spelling in spelled], dtype=np.int64),
            levels=word_levels,
            links=links,
            first_link=np.searchsorted(links[:, 0], np.arange(len(words) + 1)),
            only_predecessor=_only_predecessors(links, word_levels),
            index=_character_index(spelled),
        )

    def __len__(self) -> int:
        return len(self.words)

    def followers(self, word: str) -> int:
        """How many words may follow this one."""
        number = self.numbers[word]
        return int(self.first_link[number + 1] - self.first_link[number])


def _only_predecessors(links: Integers, levels: Integers) -> Integers:
    only = np.full(len(levels), -1, dtype=np.int64)
    only[links[:, 1]] = links[:, 0]
    only[(np.bincount(links[:, 1], minlength=len(levels)) != 1) | (levels == 0)] = -1
    return only


def _character_index(spelled: Sequence[Sequence[str]]) -> dict[str, Integers]:
    places = defaultdict(list)
    for word, spelling in enumerate(spelled):
        for place, character in enumerate(spelling):
            places[character].append((word, place))
    return {character: np.array(found, dtype=np.int64).T.copy() for character, found in places.items()}
