"""What a page says about a box's character, beside the ink in the box. Each hint is added to a log-probability."""

from collections.abc import Sequence

import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.decode.ruby import Ruby
from fudeato_ocr.ink import Floats
from fudeato_ocr.lexicon.readings import Readings
from fudeato_ocr.model import Model
from fudeato_ocr.page import Box

_KANJI_IN_RUBY = -5.0
_LEAST_RUBY = 0.4
"""In kana. Less is the end of a neighbour's reading, and not worth spelling out."""
_SETTLED = 5.0
"""A reading that leads by this much is not worth it either."""


class Hints:
    def __init__(self, model: Model) -> None:
        self._weights = model.calibration
        self._is_kanji = np.array([bool(text) and kana.is_kanji(text[0]) for text in model.classes], np.float32)
        self.readings = model.part("readings", Readings.from_arrays)
        self._reading_places = self.readings.places(model.classes) if self.readings else None

    def add_in_ruby(self, scores: Floats) -> None:
        scores += _KANJI_IN_RUBY * self._is_kanji

    def add_in_text(self, scores: Floats, boxes: Sequence[Box], glyph_size: float, ruby: Ruby) -> None:
        # 志 and the kana written from it look alike, but only the kanji is given a reading.
        scores[ruby.marks(boxes)] += self._weights.ruby_weight * self._is_kanji
        if self.readings:
            for row, (sounds, belonging) in zip(scores, ruby.beside(boxes, glyph_size), strict=True):
                if belonging.sum() > _LEAST_RUBY and (row > row.max() - _SETTLED).sum() > 1:
                    row += self._weights.reading_weight * self.readings.support(sounds, belonging)[self._reading_places]
