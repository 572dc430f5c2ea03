"""The places where a box's ink falls apart, and examples of joins taken from labelled boxes."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise

import cv2
import numpy as np

from fudeato_ocr.ink import STROKE_LEVEL, Pixels, typical_size
from fudeato_ocr.methods.reliability.joins import Join
from fudeato_ocr.page import Box, transposed

_SPECK = 0.004
"""Of a typical character's square."""


def pieces_of(ink: Pixels, box: Box, size: float, horizontal: bool = False) -> list[Box]:
    """The box's connected strokes in reading order. Those that stand abreast are one piece; a mark may overhang."""
    x, y = max(box.x, 0), max(box.y, 0)
    strokes = ink[y : max(box.bottom, 0), x : max(box.right, 0)] > STROKE_LEVEL
    stats = cv2.connectedComponentsWithStats(strokes.view(np.uint8))[2][1:].tolist() if strokes.size else []
    found = [Box(x + left, y + top, w, h) for left, top, w, h, area in stats if area >= _SPECK * size**2]
    found = sorted(map(transposed, found) if horizontal else found, key=lambda piece: piece.centre[1])
    partings = [
        count
        for count, (first, second) in enumerate(halvings(found), 1)
        if first.bottom - second.y < 0.7 * min(first.height, second.height)
    ]
    pieces = grouped(found, partings)
    return [transposed(piece) for piece in pieces] if horizontal else pieces


def halvings(pieces: Sequence[Box]) -> Iterator[tuple[Box, Box]]:
    """All before and all after each place between two pieces."""
    for count in range(1, len(pieces)):
        yield reduce(Box.union, pieces[:count]), reduce(Box.union, pieces[count:])


def grouped(pieces: Sequence[Box], partings: Sequence[int]) -> list[Box]:
    """The pieces joined again, except before these indexes."""
    return [reduce(Box.union, pieces[a:b]) for a, b in pairwise([0, *partings, len(pieces)]) if a < b]


def labelled_joins(ink: Pixels, boxes: Sequence[Box], horizontal: bool = False) -> Iterator[Join]:
    """A character's own pieces belong together; it and the next character do not. The boxes may be in any order."""
    size = typical_size(boxes) if boxes else 0.0
    upright = [transposed(box) for box in boxes] if horizontal else boxes
    for box, turned in zip(boxes, upright, strict=True):
        yield from (Join(*pair, size, True, horizontal) for pair in halvings(pieces_of(ink, box, size, horizontal)))
        x, y = turned.centre
        below = (other for other in upright if other.centre[1] > y and abs(other.centre[0] - x) < 0.6 * size)
        following = min(below, key=lambda other: other.y, default=None)
        if following and following.y - turned.bottom < size:
            yield Join(box, transposed(following) if horizontal else following, size, False, horizontal)
