"""Checks a character that a lexicon supplied against the image."""

from collections.abc import Sequence

from fudeato_ocr.align import SeenLine
from fudeato_ocr.classify.choice import Classifiers
from fudeato_ocr.decode.weighing import Weigher
from fudeato_ocr.page import Box
from fudeato_ocr.profiles import ClassifierName
from fudeato_ocr.segment.cuts import plain_cuts
from fudeato_ocr.segment.detector import Detection

_UNKNOWN_CHARACTER = 9.0
"""The model cannot vouch for a character that it has no class for, and can only be unsure of every other."""


class ImageCheck:
    def __init__(
        self, seen: Sequence[SeenLine], detection: Detection, classifiers: Classifiers, weigher: Weigher
    ) -> None:
        self._detection, self._classifiers, self._weigher = detection, classifiers, weigher
        self._sightings = {sighting.cut.box: sighting for line in seen for sighting in line.sightings}

    def __call__(self, box: Box, text: str) -> float:
        """The logarithm of how much less likely `text` is in the box than its best reading."""
        if box not in self._sightings:
            cuts, detection = plain_cuts([box]), self._detection
            logits = self._classifiers.of_cuts(ClassifierName.NEURAL, cuts, detection.ink, detection.scale)
            self._sightings[box] = self._weigher.weigh(cuts, logits)[0]
        row, index = self._sightings[box].log_probabilities, self._classifiers.index.get(text)
        return float(row.max() + (_UNKNOWN_CHARACTER if index is None else -row[index]))
