"""A line cut out of its page and stood upright, as the methods that read one column at a time want it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import STROKE_LEVEL, Floats, Pixels, ink_of
from fudeato_ocr.page import Box, Outline, transposed

WIDTH = 100
INK_WIDTH = 90
_LONGEST = 30_000


@dataclass(frozen=True, eq=False)
class Band:
    ink: Pixels
    """`WIDTH` wide, read from the top down. A row is transposed."""
    to_page: Floats
    """The 2 by 3 matrix from the band's (x, y) to the scan's."""
    page: Box
    horizontal: bool

    @classmethod
    def around(cls, scan: Scan, boxes: Sequence[Box], horizontal: bool = False, overrun: float = 0.1) -> Band:
        """Follows the slant of the boxes, and goes on for `overrun` of its width past both ends."""
        upright = np.array([transposed(box) if horizontal else box for box in boxes], float)
        x, y = (upright[:, :2] + upright[:, 2:] / 2).T
        # A few boxes scatter more than they slant.
        slant = float(np.polyfit(y, x, 1)[0]) if np.ptp(y) > 4 * upright[:, 2].max() else 0.0
        left, right = (x - slant * y - upright[:, 2] / 2).min(), (x - slant * y + upright[:, 2] / 2).max()
        top, bottom = upright[:, 1].min(), (upright[:, 1] + upright[:, 3]).max()
        step = max(max(right - left, 1) / INK_WIDTH, (bottom - top) / _LONGEST)
        top -= overrun * WIDTH * step
        height = round((bottom - top) / step + overrun * WIDTH) + 1
        to_page = np.array([[step, slant * step, (left + right - WIDTH * step) / 2 + slant * top], [0, step, top]])
        to_page = to_page[::-1] if horizontal else to_page
        page = Box(0, 0, scan.width, scan.height)
        return cls(_warped_ink(scan, to_page, height, 1 / step), to_page, page, horizontal)

    def upright(self, crop: Pixels) -> Pixels:
        """A part of the band as it stands on the page."""
        return np.ascontiguousarray(crop.T) if self.horizontal else crop

    def box(self, box: Box) -> Box:
        corners = ((box.x, box.y), (box.right, box.y), (box.right, box.bottom), (box.x, box.bottom))
        return _bounds(self.points(corners))

    def place(self, box: Box, outline: Outline) -> tuple[Box, Outline]:
        return self.box(box), self.points(outline)

    def points(self, points: Outline) -> Outline:
        placed = np.clip(np.array(points) @ self.to_page[:, :2].T + self.to_page[:, 2], 0, self.page[2:])
        return tuple((round(x), round(y)) for x, y in placed.tolist())

    def rows_of(self, box: Box) -> range:
        """The band's rows that a box on the page covers."""
        corners = np.array([(box.x, box.y, 1), (box.right, box.bottom, 1)])
        rows = corners @ cv2.invertAffineTransform(self.to_page)[1]
        return range(*rows.round().clip(0, len(self.ink)).astype(int).tolist())


def lone_column(scan: Scan, glyphs: Sequence[Box]) -> Box | None:
    """The ink of a scan that shows one column only. Its geometry is then surer than the detector's."""
    widest = max((box.width for box in glyphs), default=scan.width)
    if scan.width > min(3 * widest, scan.height):
        return None
    scale = min(WIDTH / scan.width, 1.0)
    strokes = cv2.medianBlur(ink_of(scan.pixels(scale)), 3) > STROKE_LEVEL
    box = Box(*(round(value / scale) for value in cv2.boundingRect(strokes.view(np.uint8))))
    return box if box.area and box.width < 1.7 * widest else None


def _bounds(points: Outline) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(1, max(xs) - min(xs)), max(1, max(ys) - min(ys)))


def _warped_ink(scan: Scan, to_page: Floats, height: int, scale: float) -> Pixels:
    corners = np.array([(0, 0, 1), (WIDTH, 0, 1), (0, height, 1), (WIDTH, height, 1)]) @ to_page.T
    area = Box(*cv2.boundingRect(corners.astype(np.float32))).intersection(Box(0, 0, scan.width, scan.height))
    if not area.area:
        return np.zeros((height, WIDTH), np.uint8)
    ink = ink_of(scan.pixels(scale, area))
    zoom = np.array([[ink.shape[1] / area.width], [ink.shape[0] / area.height]])
    to_ink = (to_page - [[0, 0, area.x], [0, 0, area.y]]) * zoom
    return cv2.warpAffine(ink, to_ink, (WIDTH, height), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
