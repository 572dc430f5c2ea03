"""The templates as one of the reader's classifiers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.methods.interfaces import SURE, CropClassifier, blank_logits
from fudeato_ocr.methods.templates.matching import Templates, patterns_of

_SIMILARITY_SCALE = 0.008

_LEAST_FREQUENCY, _LEAST_BINARY = 0.9, 0.8
"""Of the similarity. A character that has no template still has a nearest one."""


@dataclass(frozen=True)
class TemplateClassifier:
    templates: Templates
    index: Mapping[str, int]
    binary: bool
    fallback: CropClassifier
    """Reads what the templates reject."""

    def __call__(self, crops: Sequence[Pixels]) -> Floats:
        match = self.templates.match_binary if self.binary else self.templates.match_frequency
        matches = match(patterns_of(crops, self.templates.by_moments))
        logits, best = blank_logits(len(crops), len(self.index)), matches.similarities[:, :1]
        columns = np.array([self.index[text] for text in self.templates.classes])[matches.classes]
        scores = SURE + (matches.similarities - best) / _SIMILARITY_SCALE
        np.maximum.at(logits, (np.arange(len(crops))[:, None], columns), scores)
        unlike = best[:, 0] < (_LEAST_BINARY if self.binary else _LEAST_FREQUENCY)
        rejected = np.flatnonzero(matches.rejected() | unlike)
        logits[rejected] = self.fallback([crops[index] for index in rejected.tolist()])
        return logits
