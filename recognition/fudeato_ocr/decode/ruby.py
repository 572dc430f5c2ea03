"""The ruby that the layout gave to a column, as sounds, and which of them stand beside each character."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.decode.scored_cuts import ScoredCut
from fudeato_ocr.ink import Floats, sigmoid, softmax
from fudeato_ocr.page import Box

_OVERHANG = 0.3
"""In characters: a reading starts above its kanji, or runs on below it, by up to this much."""
_MOST_BESIDE = 8
_TRUST_BIAS, _TRUST_CHARACTER = 1.7, 0.3
"""The log-odds that a box is one kana of a reading: a constant, and a weight on the classifier's."""


@dataclass(frozen=True)
class Ruby:
    """The glyphs run from the top of the page down."""

    centres: Floats
    """How far down the page each stands."""
    firm: Floats
    """Whether each is more than faint."""
    sounds: Floats
    """Each glyph's probability of being each of `kana.HIRAGANA`, in either syllabary, voiced or not."""
    trust: Floats
    """The chance that each glyph is one kana of a reading."""

    @classmethod
    def of(cls, scored_cuts: Sequence[ScoredCut], firm: Collection[Box], sounds: Mapping[int, int]) -> "Ruby | None":
        """None where there is no ruby, or the classes hold no kana. `sounds` comes from `sound_places`."""
        if not scored_cuts or not sounds:
            return None
        seen, kana_classes = sorted(scored_cuts, key=lambda each: each.cut.box.centre[1]), np.array(list(sounds))
        as_kana = softmax(np.array([each.log_probabilities[kana_classes] for each in seen]), axis=1)
        return cls(
            np.array([each.cut.box.centre[1] for each in seen]),
            np.array([each.cut.box in firm for each in seen]),
            as_kana @ np.eye(len(kana.HIRAGANA))[list(sounds.values())],
            sigmoid(_TRUST_BIAS + _TRUST_CHARACTER * np.array([each.character_odds for each in seen])),
        )

    def marks(self, boxes: Sequence[Box]) -> Floats:
        """Whether ruby stands level with each box."""
        _, y, _, height = np.array(boxes).T[..., None]
        return np.asarray((self.firm & (self.centres > y) & (self.centres < y + height)).any(axis=1))

    def beside(self, boxes: Sequence[Box], glyph_size: float) -> Iterator[tuple[Floats, Floats]]:
        """For each box, the sounds of the glyphs beside it, and the chance that each belongs to its reading."""
        _, y, _, height = np.array(boxes).T[..., None]
        outside = np.abs(self.centres - y - height / 2) - height / 2
        for belonging in self.trust * (0.5 - outside / (2 * _OVERHANG * glyph_size)).clip(0, 1):
            places = np.flatnonzero(belonging)[:_MOST_BESIDE]
            yield self.sounds[places], belonging[places]


def sound_places(classes: Sequence[str]) -> dict[int, int]:
    """For each class that is a kana, its sound's place in `kana.HIRAGANA`."""
    places = {sound: place for place, sound in enumerate(kana.HIRAGANA)}
    return {index: places[sound] for index, sound in enumerate(map(kana.sounds, classes)) if sound in places}
