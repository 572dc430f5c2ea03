"""A page's ruby as sounds, and which of them stand beside a character of a column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.decode.scored_cuts import ScoredCut
from fudeato_ocr.ink import Floats, sigmoid, softmax
from fudeato_ocr.page import Box

_OVERHANG = 0.3
"""In characters: a reading starts above its kanji, or runs on below it, by up to this much."""
_REACH = 1.1
"""In characters, from the column's axis."""
_MOST_BESIDE = 8
_TRUST_BIAS, _TRUST_CHARACTER = 1.7, 0.3
"""The log-odds that a box is one kana of a reading: a constant, and a weight on the classifier's."""


@dataclass(frozen=True)
class Ruby:
    """The glyphs run from the top of the page down."""

    centres: Floats
    sounds: Floats
    """Each glyph's probability of being each of `kana.HIRAGANA`, in either syllabary, voiced or not."""
    trust: Floats
    """The chance that each glyph is one kana of a reading."""

    @classmethod
    def of(cls, scored_cuts: Sequence[ScoredCut], classes: Sequence[str]) -> "Ruby | None":
        """None where there is no ruby, or the classes hold no kana."""
        of_class = _sound_places(tuple(classes))
        if not scored_cuts or not of_class:
            return None
        seen, kana_classes = sorted(scored_cuts, key=lambda each: each.cut.box.centre[1]), np.array(list(of_class))
        as_kana = softmax(np.array([each.log_probabilities[kana_classes] for each in seen]), axis=1)
        return cls(
            np.array([each.cut.box.centre for each in seen]),
            as_kana @ np.eye(len(kana.HIRAGANA))[list(of_class.values())],
            sigmoid(_TRUST_BIAS + _TRUST_CHARACTER * np.array([each.character_odds for each in seen])),
        )

    def beside(self, boxes: Sequence[Box], glyph_size: float) -> Iterator[tuple[Floats, Floats]]:
        """For each box, the sounds of the glyphs to its right, and the chance that each belongs to its reading."""
        across, down = self.centres.T
        for x, y, width, height in boxes:
            to_the_right = (across > x + 0.7 * width) & (across < x + width / 2 + _REACH * glyph_size)
            outside = np.abs(down - y - height / 2) - height / 2
            belonging = to_the_right * self.trust * (0.5 - outside / (2 * _OVERHANG * glyph_size)).clip(0, 1)
            places = np.flatnonzero(belonging)[:_MOST_BESIDE]
            yield self.sounds[places], belonging[places]


@lru_cache(maxsize=8)
def _sound_places(classes: tuple[str, ...]) -> dict[int, int]:
    """For each class that is a kana, its sound's place in `kana.HIRAGANA`."""
    places = {sound: place for place, sound in enumerate(kana.HIRAGANA)}
    return {index: places[sound] for index, sound in enumerate(map(kana.sounds, classes)) if sound in places}
