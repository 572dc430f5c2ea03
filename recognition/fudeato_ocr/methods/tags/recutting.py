"""More cuts around a date, an amount or a name. Numerals are so flat that the detector often takes two for one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from fudeato_ocr.ink import STROKE_LEVEL, Pixels
from fudeato_ocr.page import Box, Glyph
from fudeato_ocr.segment.detector import Detection

MOST_WAYS = 4
"""Of cutting one glyph in two."""
_SETTLED = 0.9
_THINNEST, _LONGEST = 0.08, 1.5
"""Of a typical character."""


class Recut(NamedTuple):
    """Other boxes for the glyphs `start` up to `stop`: two for one, or one for two."""

    start: int
    stop: int
    boxes: tuple[Box, ...]


def recuts(glyphs: Sequence[Glyph], wanted: range, detection: Detection) -> Iterator[Recut]:
    """For a column."""
    size = detection.glyph_size
    for index in wanted:
        glyph, following = glyphs[index], glyphs[index + 1 : index + 2]
        below = following[0].box.y if following else glyph.box.bottom + round(size)
        gap = Box(glyph.box.x, glyph.box.bottom, glyph.box.width, min(below - glyph.box.bottom, round(_LONGEST * size)))
        if (missed := _inked(gap, detection)) and missed.width > size / 2 and missed.height > _THINNEST * size:
            yield Recut(index, index + 1, (glyph.box, missed))
        if glyph.confidence < _SETTLED:
            yield from (Recut(index, index + 1, halves) for halves in _halves(glyph.box, detection))
    for index, (upper, lower) in enumerate(pairwise(glyphs[wanted.start : wanted.stop]), wanted.start):
        both, is_unsettled = upper.box.union(lower.box), min(upper.confidence, lower.confidence) < _SETTLED
        if is_unsettled and both.height < _LONGEST * size and both not in (upper.box, lower.box):
            yield Recut(index, index + 2, (both,))


def _halves(box: Box, detection: Detection) -> Iterator[tuple[Box, Box]]:
    """Parted at the rows with least ink."""
    strokes = _strokes(box, detection)
    least = max(round(1.5 * _THINNEST * detection.glyph_size * detection.scale), 1)
    ink = np.convolve(strokes.sum(axis=1), np.ones(3), "same") if len(strokes) > 2 * least + 2 else np.zeros(0)
    rows: list[int] = []
    for row in (np.argsort(ink[least:-least], kind="stable") + least).tolist():
        if len(rows) < MOST_WAYS - 1 and all(abs(row - other) > least for other in rows):
            rows.append(row)
    for at in (round(row / detection.scale) for row in rows):
        upper, lower = box._replace(height=at), box._replace(y=box.y + at, height=box.height - at)
        if (first := _inked(upper, detection)) and (second := _inked(lower, detection)) and box not in (first, second):
            yield first, second


def _strokes(box: Box, detection: Detection) -> Pixels:
    x, y, width, height = (max(round(value), 0) for value in detection.in_ink(box))
    return (detection.ink[y : y + height, x : x + width] > STROKE_LEVEL).view(np.uint8)


def _inked(box: Box, detection: Detection) -> Box | None:
    if not (strokes := _strokes(box, detection)).any():
        return None
    x, y, width, height = (round(value / detection.scale) for value in cv2.boundingRect(strokes))
    return Box(box.x + x, box.y + y, max(width, 1), max(height, 1))
