"""Ruled lines that run across the columns, and the cells that they part a page into."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from fudeato_ocr.ink import Floats, Pixels, halved, scaled
from fudeato_ocr.segment.detector import Detection

_CHARACTER = 13
"""Pixels to a character, at which rules are looked for."""
_SHORTEST = 3 * _CHARACTER
_LEAST_PRINTED = 0.75
_FEWEST_GLYPHS = 8
"""On each side. A few headwords or specks outside the frame are no tier."""


class Rule(NamedTuple):
    """In pixels of the scan."""

    left: float
    right: float
    slope: float
    intercept: float


def rules_of(detection: Detection) -> list[Rule]:
    """Longest first."""
    scale = _CHARACTER / detection.glyph_size
    ridges = _ridges(detection, scale)
    # Thickened for a rule that leans, and bridged where the print is worn.
    thick = cv2.dilate(ridges, np.ones((3, 1), np.uint8))
    bridged = cv2.morphologyEx(thick, cv2.MORPH_CLOSE, np.ones((1, 7), np.uint8))
    level = cv2.morphologyEx(bridged, cv2.MORPH_OPEN, np.ones((1, 2 * _CHARACTER + 1), np.uint8))
    rules = []
    for outline in cv2.findContours(level, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        xs, ys = outline[:, 0].T
        if np.ptp(xs) >= _SHORTEST and thick[ys, xs].mean() > _LEAST_PRINTED:
            rules.append(Rule(xs.min() / scale, xs.max() / scale, *np.polyfit(xs / scale, ys / scale, 1)))
    return sorted(rules, key=lambda rule: rule.left - rule.right)


def _ridges(detection: Detection, scale: float) -> Pixels:
    """1 on ink that has clear paper above and below it, and belongs to no character."""
    ink = scaled(halved(halved(detection.ink)), 4 * scale / detection.scale)
    around = np.maximum(np.roll(ink, 3, axis=0), np.roll(ink, -3, axis=0))
    ridges = (ink > np.float32(1.5) * around + 20).astype(np.uint8)
    boxes = np.array([found.box for found in detection.found]).reshape(-1, 4)
    for x, y, width, height in (boxes * scale).round().astype(int).tolist():
        ridges[y : y + height + 1, x : x + width + 1] = 0
    return np.asarray(ridges)


def cells(boxes: Floats, rules: Sequence[Rule]) -> list[Floats]:
    """Indices of upright boxes: right of a rule, then above it, under it, and left of it."""
    x, y, _, height = boxes.T
    for number, rule in enumerate(rules):
        right, left, under = x > rule.right, x < rule.left, y - rule.slope * x - rule.intercept
        above, below = ~right & ~left & (under <= 0), ~right & ~left & (under > 0)
        # Stains and the strokes of neighbouring columns can line up too, but then characters stand on the line.
        crossed = ((above | below) & (np.abs(under) < 0.45 * height)).sum() > 0.005 * (above | below).sum()
        if min(above.sum(), below.sum()) >= _FEWEST_GLYPHS and not crossed:
            parts = (np.flatnonzero(part) for part in (right, above, below, left) if part.any())
            return [part[cell] for part in parts for cell in cells(boxes[part], rules[number + 1 :])]
    return [np.arange(len(boxes))]
