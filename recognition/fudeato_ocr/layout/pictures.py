"""Finds pictures: large patches of ink that is neither writing, nor a frame, nor a ruled line."""

from collections.abc import Sequence

import cv2
import numpy as np

from fudeato_ocr.ink import STROKE_LEVEL, Pixels, resized, scaled
from fudeato_ocr.page import Box, Outline
from fudeato_ocr.segment.detector import Detection

_CHARACTER = 8
"""Pixels to a character, at which pictures are looked for."""
_DRAWN = 45
_NARROWEST, _LEAST_AREA = 3.2 * _CHARACTER, 14 * _CHARACTER**2
_EDGE = 0.12
_LEAST_DRAWN = 0.1
"""The share of a picture that its curved and short lines cover."""
_LEAST_STROKES = 0.25


def pictures_of(detection: Detection, written: Sequence[Box]) -> list[Outline]:
    """From the right, in pixels of the scan. `written` are the boxes of all that was read."""
    scale = min(_CHARACTER / detection.glyph_size, detection.scale)
    # Halving by skipping pixels is several times quicker than averaging them all.
    drawn = (scaled(detection.ink[::2, ::2], 2 * scale / detection.scale) > _DRAWN).astype(np.uint8)
    for x, y, width, height in (np.array(written).reshape(-1, 4) * scale).round().astype(int).tolist():
        drawn[max(0, y - 2) : y + height + 2, max(0, x - 2) : x + width + 2] = 0
    drawn[cv2.dilate(_straight(drawn, 7 * _CHARACTER), _square(3)) > 0] = 0
    closed = cv2.morphologyEx(drawn, cv2.MORPH_CLOSE, _square(_CHARACTER + 3), borderValue=0)
    patches = cv2.morphologyEx(closed, cv2.MORPH_OPEN, _square(_CHARACTER - 1), borderValue=0)
    covered = np.zeros_like(drawn)
    for outline in _outlines(cv2.dilate(patches, _square(7))):
        if _is_picture(outline, drawn) and _has_strokes(outline, drawn, detection.ink):
            cv2.fillConvexPoly(covered, cv2.convexHull(outline), 1)
    hulls = [cv2.approxPolyDP(cv2.convexHull(each), 2, True) for each in _outlines(covered)]
    hulls.sort(key=lambda hull: -hull[:, 0, 0].max())
    return [tuple((int(x / scale), int(y / scale)) for x, y in hull[:, 0].tolist()) for hull in hulls]


def is_inside(box: Box, outline: Outline) -> bool:
    return cv2.pointPolygonTest(np.array(outline, np.int32), box.centre, False) >= 0


def _outlines(patches: Pixels) -> Sequence[Pixels]:
    return cv2.findContours(patches, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]


def _is_picture(outline: Pixels, drawn: Pixels) -> bool:
    """What lies along the scan's edge is a ruler, a label or a colour chart."""
    x, y, width, height = cv2.boundingRect(outline)
    is_within = all(_EDGE < at < 1 - _EDGE for at in (y + height / 2, x + width / 2) / np.array(drawn.shape))
    is_large = min(width, height) > _NARROWEST and cv2.contourArea(outline) > _LEAST_AREA
    return is_within and is_large and drawn[y : y + height, x : x + width].mean() > _LEAST_DRAWN


def _has_strokes(outline: Pixels, drawn: Pixels, ink: Pixels) -> bool:
    """Seals and show-through cover as much as a drawing does, but palely."""
    x, y, width, height = cv2.boundingRect(outline)
    down, across = ink.shape[0] / drawn.shape[0], ink.shape[1] / drawn.shape[1]
    part = ink[int(y * down) : round((y + height) * down), int(x * across) : round((x + width) * across)]
    strokes = resized((part > STROKE_LEVEL).astype(np.float32), width, height)
    return bool(strokes[drawn[y : y + height, x : x + width] > 0].mean() > _LEAST_STROKES)


def _straight(drawn: Pixels, length: int) -> Pixels:
    thick = cv2.dilate(drawn, _square(2))
    across, down = (cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(s, np.uint8)) for s in ((1, length), (length, 1)))
    lines = cv2.max(across, down)
    # A frame is thin. Dense hatching also runs on for long, but in both directions.
    return cv2.morphologyEx(lines, cv2.MORPH_TOPHAT, _square(_CHARACTER))


def _square(side: int) -> Pixels:
    return np.ones((side, side), np.uint8)
