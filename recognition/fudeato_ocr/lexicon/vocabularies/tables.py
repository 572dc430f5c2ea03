"""A word table with the odds of each step through it, and the vocabularies that make one for a line."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol

from fudeato_ocr.lexicon.words import Lexicon

START = ""
"""The word before a first word."""
STRONG_HINT = 2
"""A line whose hints add up to this is worth the time of cutting it anew."""
USUAL_TRUST = 0.7
"""The weight of a table's odds against the image's."""
Pairs = frozenset[str]
"""Every two characters that a line could have next to each other."""


class Link(NamedTuple):
    before: str
    word: str
    surprise: float
    """The negative logarithm of how often the word comes there. After `START`, at any one character of a document."""


class WordTable(Protocol):
    @property
    def lexicon(self) -> Lexicon: ...

    @property
    def shortest_mend(self) -> int:
        """Fewer characters than this may bear out a plain reading, but not change it."""

    def surprise(self, words: Sequence[str]) -> float:
        """Of these words in a row. Infinite where they cannot stand alone."""


class LinkTable:
    shortest_mend = 3

    def __init__(self, links: Iterable[Link]) -> None:
        self.links = {(before, word): surprise for before, word, surprise in links}

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon.from_rows(self.links)

    def surprise(self, words: Sequence[str]) -> float:
        return sum(self.links.get(step, math.inf) for step in pairwise((START, *words)))


@dataclass(frozen=True)
class OwnTable:
    """A collection's lexicon, of which nothing is known but its words. Any of them may come first."""

    lexicon: Lexicon
    share: float
    """How often one of its words starts at a character of such text."""
    shortest_mend: int = 2

    def surprise(self, words: Sequence[str]) -> float:
        return math.log(len(self.lexicon) / self.share) + sum(math.log(self.lexicon.followers(w)) for w in words[:-1])


class Vocabulary(NamedTuple):
    hint: Callable[[str], int]
    """How much cause to look two characters in a row give. Nearly all give none, and this must say so cheaply."""
    alphabet: Callable[[], str]
    """The characters that are worth offering to it, or none for any character."""
    links: Callable[[Pairs], Iterable[Link]]
    trust: float = USUAL_TRUST
    most_cost: Callable[[str], float] = lambda plain: math.inf
    """How much the image may speak against a change to this plain reading."""


def spelled(word: str, pairs: Pairs) -> bool:
    return all(word[at : at + 2] in pairs for at in range(len(word) - 1))


def linked(before: Iterable[str], words: Sequence[tuple[str, float]], pairs: Pairs) -> Iterable[Link]:
    """Each word, with its surprise, after each one that it could follow in this line."""
    return (Link(b, word, surprise) for b in before for word, surprise in words if not b or b[-1] + word[0] in pairs)
