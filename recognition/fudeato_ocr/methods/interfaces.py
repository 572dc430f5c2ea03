"""What a method must offer to take the place of one of the reader's steps."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.networks.classifier import COSINE_SCALE
from fudeato_ocr.segment.cuts import Cut
from fudeato_ocr.segment.detector import DetectedBox, Detection

SURE = 0.7 * COSINE_SCALE
"""The neural classifier's logit for a clear character. Other classifiers keep to its scale."""
NEVER = -COSINE_SCALE


class LineSegmenter(Protocol):
    def cut(self, line: Sequence[DetectedBox], scan: Scan, detection: Detection) -> list[Cut]:
        """The boxes that the line's characters may have."""


class CropClassifier(Protocol):
    def __call__(self, crops: Sequence[Pixels], /) -> Floats:
        """Logits over the reader's classes, for ink that is cut to the glyph."""


def blank_logits(crops: int, classes: int) -> Floats:
    logits = np.full((crops, classes), NEVER, np.float32)
    logits[:, 0] = SURE - 8
    return logits
