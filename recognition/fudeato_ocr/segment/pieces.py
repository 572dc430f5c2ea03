"""The places where a box's ink falls apart, and examples of joins taken from labelled boxes."""

from collections.abc import Iterator, Sequence
from functools import reduce

import cv2
import numpy as np

from fudeato_ocr.ink import Pixels, typical_size
from fudeato_ocr.page import Box
from fudeato_ocr.segment.regions import STROKE_LEVEL
from fudeato_ocr.segment.reliability import Join, transposed

_SPECK = 0.004
"""Of a typical character's square."""


def partings(ink: Pixels, box: Box, size: float, horizontal: bool = False) -> Iterator[tuple[Box, Box]]:
    """Each way to part the box's connected strokes into earlier and later ones. A voicing mark may overhang."""
    x, y = max(box.x, 0), max(box.y, 0)
    strokes = ink[y : max(box.bottom, 0), x : max(box.right, 0)] > STROKE_LEVEL
    if not strokes.size:
        return
    stats = cv2.connectedComponentsWithStats(strokes.view(np.uint8))[2][1:].tolist()
    pieces = [Box(x + left, y + top, w, h) for left, top, w, h, area in stats if area >= _SPECK * size**2]
    pieces = sorted(map(transposed, pieces) if horizontal else pieces, key=lambda piece: piece.centre[1])
    for count in range(1, len(pieces)):
        first, second = reduce(Box.union, pieces[:count]), reduce(Box.union, pieces[count:])
        if first.bottom - second.y < 0.7 * min(first.height, second.height):
            yield (transposed(first), transposed(second)) if horizontal else (first, second)


def labelled_joins(ink: Pixels, boxes: Sequence[Box], horizontal: bool = False) -> Iterator[Join]:
    """A character's own pieces belong together; it and the next character do not. The boxes may be in any order."""
    size = typical_size(boxes) if boxes else 0.0
    upright = [transposed(box) for box in boxes] if horizontal else boxes
    for box, turned in zip(boxes, upright, strict=True):
        yield from (Join(*pair, size, True, horizontal) for pair in partings(ink, box, size, horizontal))
        x, y = turned.centre
        below = (other for other in upright if other.centre[1] > y and abs(other.centre[0] - x) < 0.6 * size)
        following = min(below, key=lambda other: other.y, default=None)
        if following and following.y - turned.bottom < size:
            yield Join(box, transposed(following) if horizontal else following, size, False, horizontal)
