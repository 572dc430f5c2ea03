"""The templates as one of the reader's classifiers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.methods.interfaces import SURE, CropClassifier, blank_logits
from fudeato_ocr.methods.templates.matching import Templates, patterns_of

_SIMILARITY_SCALE = 0.008
_MARGIN = 0.05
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
        matches = (self.templates.match_binary if self.binary else self.templates.match_frequency)(patterns_of(crops))
        logits, best = blank_logits(len(crops), len(self.index)), matches.similarities[:, :1]
        columns = np.array([self.index[text] for text in self.templates.classes])[matches.classes]
        np.put_along_axis(logits, columns, SURE + (matches.similarities - best) / _SIMILARITY_SCALE, axis=1)
        unlike = best[:, 0] < (_LEAST_BINARY if self.binary else _LEAST_FREQUENCY)
        rejected = np.flatnonzero(matches.rejected(_MARGIN) | unlike)
        logits[rejected] = self.fallback([crops[index] for index in rejected.tolist()])
        return logits
