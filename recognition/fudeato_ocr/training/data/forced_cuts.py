"""Cuts a stretch of a column into the characters that its text says it holds, where the detector found others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.classify.crops import cut_all
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.ink import STROKE_LEVEL, Floats
from fudeato_ocr.page import Box
from fudeato_ocr.segment.detector import Detection

_PLACES_A_CHARACTER = 6
_LONGEST = 1.9
"""Of the stretch's mean character."""
_WORST, _BEST = -8.0, 6.0


class Piece(NamedTuple):
    box: Box
    match: float
    """How much likelier its character is in this box than anywhere, as a logarithm."""


class ForcedCuts:
    def __init__(self, detection: Detection, classifier: NeuralClassifier, classes: Sequence[str]) -> None:
        self._detection, self._classifier = detection, classifier
        self._index = {text: number for number, text in enumerate(classes)}

    def knows(self, letters: Sequence[str]) -> bool:
        return all(letter in self._index for letter in letters)

    def matches(self, boxes: Sequence[Box], letters: Sequence[str]) -> Floats:
        """[boxes, letters]. Editions add and drop voicing marks, so a kana also matches its plain form."""
        gains = self._classifier.gains(cut_all(self._detection.ink, map(self._detection.in_ink, boxes)))
        exact = [self._index[letter] for letter in letters]
        plain = [self._index.get(kana.unvoiced(letter), own) for letter, own in zip(letters, exact, strict=True)]
        return np.asarray(np.maximum(gains[:, exact], gains[:, plain] - 1).clip(_WORST, _BEST))

    def cut(self, stretch: Box, letters: Sequence[str]) -> list[Piece]:
        """One piece for each letter, from the top down, or none if the ink cannot hold them."""
        stretch = self._inked(stretch)
        if not stretch.area or not self.knows(letters):
            return []
        last = _PLACES_A_CHARACTER * len(letters)
        rows = np.linspace(stretch.y, stretch.bottom, last + 1).round().astype(int).tolist()
        spans = {
            (start, stop): box
            for start in range(last)
            for stop in range(start + 2, min(start + round(_LONGEST * _PLACES_A_CHARACTER), last) + 1)
            if (box := self._inked(Box(stretch.x, rows[start], stretch.width, rows[stop] - rows[start]))).area
        }
        scores = dict(zip(spans, self.matches(list(spans.values()), letters), strict=True))
        reached: dict[int, tuple[float, list[Piece]]] = {0: (0.0, [])}
        for number in range(len(letters)):
            before, reached = reached, {}
            for (start, stop), box in spans.items():
                if start in before:
                    piece = Piece(box, float(scores[start, stop][number]))
                    if (total := before[start][0] + piece.match) > reached.get(stop, (-np.inf,))[0]:
                        reached[stop] = total, [*before[start][1], piece]
        return reached[last][1] if last in reached else []

    def _inked(self, box: Box) -> Box:
        x, y, width, height = (max(0, round(value)) for value in self._detection.in_ink(box))
        strokes = self._detection.ink[y : y + height, x : x + width] > STROKE_LEVEL
        rows, columns = np.flatnonzero(strokes.any(axis=1)), np.flatnonzero(strokes.any(axis=0))
        if len(rows) < 3:
            return Box(box.x, box.y, 0, 0)
        inked = x + columns[0], y + rows[0], np.ptp(columns) + 1, np.ptp(rows) + 1
        return Box(*(round(value / self._detection.scale) for value in inked))
