"""Checks a character that a lexicon supplied against the image."""

from collections.abc import Sequence

from fudeato_ocr.decode.scored_cuts import ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.methods.classifiers import Classifiers
from fudeato_ocr.page import Box
from fudeato_ocr.profiles import ClassifierName
from fudeato_ocr.segment.cuts import plain_cuts
from fudeato_ocr.segment.detector import Detection

_UNKNOWN_CHARACTER = 9.0
"""The model cannot vouch for a character that it has no class for, and can only be unsure of every other."""


class ImageCheck:
    def __init__(
        self, seen: Sequence[ScoredLine], detection: Detection, classifiers: Classifiers, scorer: Scorer
    ) -> None:
        self._detection, self._classifiers, self._scorer = detection, classifiers, scorer
        self._scored_cuts = {scored.cut.box: scored for line in seen for scored in line.scored_cuts}

    def __call__(self, box: Box, text: str) -> float:
        """The logarithm of how much less likely `text` is in the box than its best reading."""
        if box not in self._scored_cuts:
            cuts = plain_cuts([box])
            logits = self._classifiers.of_cuts(ClassifierName.NEURAL, self._detection, cuts)
            self._scored_cuts[box] = self._scorer.score(cuts, logits)[0]
        row, index = self._scored_cuts[box].log_probabilities, self._classifiers.index.get(text)
        return float(row.max() + (_UNKNOWN_CHARACTER if index is None else -row[index]))
