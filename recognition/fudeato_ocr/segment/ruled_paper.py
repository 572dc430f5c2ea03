"""Takes ruled lines out of the writing that they run through. The detector's ink map tells the two apart."""

from collections.abc import Sequence

import cv2
import numpy as np

from fudeato_ocr.ink import GLYPH_SIZE, Floats, Pixels, resized

_SHORTEST = 5 * GLYPH_SIZE
_FAINTEST, _DARKER = 45, 15
_WRITING = 0.6
_LEAST_CROSSED = 0.1
"""Of the characters. Rules that keep between the columns do no harm."""
_SQUEEZE = 8
"""Every few rows show a rule as well as all do."""


def without_rules(ink: Pixels, ink_map: Floats, cell: float, boxes: Sequence[Sequence[float]]) -> Pixels | None:
    """The ink less its long upright lines, or None unless those run through the boxes, which are in its pixels."""
    if len(ink) < 2 * _SHORTEST or not boxes:
        return None
    widened = cv2.dilate(ink[::_SQUEEZE], np.ones((1, 3), np.uint8))  # For a rule that leans.
    rules = cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones((_SHORTEST // _SQUEEZE | 1, 1), np.uint8))
    rules[rules < _FAINTEST] = 0
    middles = (
        rules[min(int(y + h / 2) // _SQUEEZE, len(rules) - 1), int(x) + 2 : int(x + w) - 2] for x, y, w, h in boxes
    )
    if sum(middle.any() for middle in middles) < _LEAST_CROSSED * len(boxes):
        return None
    level = resized(rules, ink.shape[1], len(ink))
    mapped = cv2.resize((ink_map * 255).astype(np.uint8), None, fx=cell, fy=cell)[: len(ink), : ink.shape[1]]
    writing = np.pad(mapped > 255 * _WRITING, [(0, a - b) for a, b in zip(ink.shape, mapped.shape, strict=True)])
    # A stroke that crosses a rule is darker than the rule, and the map says where there are strokes.
    return np.where((level > 0) & ~(writing & (cv2.subtract(ink, level) > _DARKER)), np.uint8(0), ink)
