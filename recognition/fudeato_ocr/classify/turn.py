"""Guesses which way up a page is, from how legible a few of its characters are at each turn."""

import numpy as np

from fudeato_ocr.classify.crops import cut_all
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.page import Page
from fudeato_ocr.segment.detector import Detection

_WELL_READ = 0.6
"""A page with this mean confidence is upright, and costs no second look."""
_SAMPLES, _FEWEST_SAMPLES = 16, 6
_CLEARLY_BETTER = 1.5
"""A sheet with writing both ways up, such as a folded letter, stays as it was scanned."""
_BY_CHANCE = 3
"""A picture or a stain gives a few characters at any turn."""


def likely_turn(reading: Page, detection: Detection, classifier: NeuralClassifier) -> int:
    """Degrees clockwise. `reading` is of the page as it lies."""
    found = sorted(detection.found, key=lambda each: each.score, reverse=True)[:_SAMPLES]
    if len(found) < _FEWEST_SAMPLES or _expected_right(reading) > _WELL_READ * len(reading.glyphs):
        return 0
    crops = cut_all(detection.ink, [detection.in_ink(each.box) for each in found])
    turned = np.concatenate([np.rot90(crops, -quarters, axes=(1, 2)) for quarters in range(4)])
    return 90 * int(classifier.likeness(turned).reshape(4, -1).mean(axis=1).argmax())


def reads_better(turned: Page, reading: Page) -> bool:
    return _expected_right(turned) > _CLEARLY_BETTER * _expected_right(reading) + _BY_CHANCE


def _expected_right(reading: Page) -> float:
    return sum(glyph.confidence for glyph in reading.glyphs)
