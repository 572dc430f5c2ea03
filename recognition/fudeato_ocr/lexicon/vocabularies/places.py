"""Provinces, districts and villages, each likelier after the one that it lies in."""

import math
from collections.abc import Iterator

from fudeato_ocr import kana
from fudeato_ocr.lexicon.places import by_ending, districts, provinces, villages, villages_of
from fudeato_ocr.lexicon.vocabularies.tables import START, STRONG_HINT, Link, Pairs, Vocabulary, spelled

_PROVINCE, _DISTRICT, _VILLAGE = 7.0, 7.0, 5.0
"""That one starts at a character. Lines with no sign of a place are not searched, so these are for the others."""
_LYING_IN = 0.7
_WITHOUT_DISTRICT = 2.5
_UNLISTED = 6.5
"""For the last two characters of a village that the register lacks, which must not be turned into one that it has."""


def links(pairs: Pairs) -> Iterator[Link]:
    names = [name for pair in sorted(pairs) for name in by_ending().get(pair, ()) if spelled(name, pairs)]
    yield from (Link(START, pair, _VILLAGE + _UNLISTED) for pair in sorted(pairs) if pair[1:] == "村")
    for name in names:
        if name in districts():
            yield Link(START, name, _DISTRICT + math.log(len(districts())))
            above = (each for each in names if each in districts()[name] or each.endswith("州"))
            yield from (Link(province, name, _LYING_IN + math.log(12)) for province in above)
            own = villages_of(name)
            yield from (Link(name, village, _LYING_IN + math.log(len(own))) for village in names if village in own)
        elif count := villages()[name]:
            yield Link(START, name, _VILLAGE + math.log(len(villages()) / count))
        else:
            yield Link(START, name, _PROVINCE + math.log(len(provinces())))


def _hint(pair: str) -> int:
    if pair[1] not in "村郡国州田" or not kana.is_kanji(pair[0]):
        return 0
    return STRONG_HINT if pair[1] in "村郡" or pair == "新田" else pair[1] != "田"


VOCABULARY = Vocabulary(_hint, str, links, most_cost=lambda plain: math.inf if "郡" in plain else _WITHOUT_DISTRICT)
