"""What a page says about a box's character, beside the ink in the box. Each hint is added to a log-probability."""

from collections.abc import Sequence

import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.decode.ruby import Ruby
from fudeato_ocr.ink import Floats
from fudeato_ocr.lexicon.readings import Readings
from fudeato_ocr.model import Model
from fudeato_ocr.page import Box
from fudeato_ocr.segment.detector import Detection

ANY_SIZE = (0.12, 0.25)
_KANJI_IN_RUBY = -5.0


class Hints:
    def __init__(self, model: Model) -> None:
        self._weights = model.calibration
        self._sizes = np.array([model.sizes.get(text, ANY_SIZE) for text in model.classes], np.float32).T
        self._is_kanji = np.array([bool(text) and kana.is_kanji(text[0]) for text in model.classes], np.float32)
        self._readings = model.part("readings", Readings.from_arrays)
        self._reading_places = self._readings.places(model.classes) if self._readings else None

    def in_ruby(self) -> Floats:
        return _KANJI_IN_RUBY * self._is_kanji

    def in_text(self, boxes: Sequence[Box], detection: Detection, ruby: Ruby | None) -> Floats:
        hints = self._weights.size_weight * self._size_fit(boxes, detection.glyph_size)
        if ruby:
            # 志 and the kana written from it look alike, but only the kanji is given a reading.
            hints[ruby.marks(boxes)] += self._weights.ruby_weight * self._is_kanji
        if ruby and self._readings:
            for row, (sounds, belonging) in zip(hints, ruby.beside(boxes, detection.glyph_size), strict=True):
                if len(sounds):
                    support = self._readings.support(sounds, belonging)
                    row += self._weights.reading_weight * support[self._reading_places]
        return hints

    def _size_fit(self, boxes: Sequence[Box], glyph_size: float) -> Floats:
        """ゝ is small and 〱 is tall, which a crop scaled to a square no longer shows."""
        sizes = np.log([max(*box[2:], 1) / glyph_size for box in boxes], dtype=np.float32)[:, None]
        mean, spread = self._sizes
        # Heavy tails, because headings and notes have sizes of their own.
        return np.asarray(-2.5 * np.log1p(((sizes - mean) / spread) ** 2 / 4) - np.log(spread))
