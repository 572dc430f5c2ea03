"""Checks a character that a lexicon supplied against the image."""

from collections.abc import Callable, Sequence

from fudeato_ocr.decode.scored_cuts import ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.ink import Floats
from fudeato_ocr.page import Box
from fudeato_ocr.segment.cuts import Cut, plain_cuts

_UNKNOWN_CHARACTER = 9.0
"""The model cannot vouch for a character that it has no class for, and can only be unsure of every other."""


class ImageCheck:
    def __init__(
        self, lines: Sequence[ScoredLine], classify: Callable[[Sequence[Cut]], Floats], scorer: Scorer
    ) -> None:
        self._classify, self._scorer = classify, scorer
        self._scored_cuts = {scored.cut.box: scored for line in lines for scored in line.scored_cuts}

    def __call__(self, box: Box, text: str) -> float:
        """The logarithm of how much less likely `text` is in the box than its best reading."""
        if box not in self._scored_cuts:
            cuts = plain_cuts([box])
            self._scored_cuts[box] = self._scorer.score(cuts, self._classify(cuts))[0]
        row, index = self._scored_cuts[box].log_probabilities, self._scorer.index.get(text)
        return float(row.max() + (_UNKNOWN_CHARACTER if index is None else -row[index]))
