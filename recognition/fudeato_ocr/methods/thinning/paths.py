"""Cutting paths from the thinned background of a column (Umeda and Hashimoto 2004, sections 3, 5.2 and 5.3).

Masks are boolean [height, width]. Lengths are the paper's, for a column 100 pixels wide, times `unit`.
"""

from functools import cache

import cv2
import numpy as np

from fudeato_ocr.ink import Pixels

JOIN_RADIUS = 10
WIDE_ANGLE = np.radians(60)

# Anticlockwise from the east, as Hilditch numbers them.
_NEIGHBOURS = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))


def basic_pattern(strokes: Pixels) -> Pixels:
    """The thinned background. Mirror images at both sides straighten its outer paths into the column's edges."""
    width = strokes.shape[1]
    reach = width // 2  # The far halves of the mirror images would change nothing but wide gaps.
    paths = thin(np.pad(~strokes, ((0, 0), (reach, reach)), mode="reflect"))[:, reach : reach + width].copy()
    paths[:, [0, -1]] = True
    return paths


def thin(mask: Pixels) -> Pixels:
    """Hilditch's thinning: peels border pixels that are no end point and whose removal disconnects nothing.

    His raster scan lets each pixel see which neighbours have just gone. Taking four interleaved grids in turn
    gives the same guarantee, since no two pixels of one grid touch, and lets a whole grid go at once.
    """
    padded = np.pad(mask, 1).astype(np.uint8)
    width, pixels = padded.shape[1], padded.reshape(-1)
    offsets = np.array([dy * width + dx for dy, dx in _NEIGHBOURS])
    border = np.flatnonzero(padded > cv2.erode(padded, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))))
    while len(border):
        grid = border // width % 2 * 2 + border % width % 2
        for turn in (0, 3, 1, 2):
            tried = border[grid == turn]
            codes = np.packbits(pixels[tried[:, None] + offsets].reshape(-1), bitorder="little")
            pixels[tried[_removable()[codes]]] = 0
        bared = np.zeros_like(pixels)
        bared[border[pixels[border] == 0, None] + offsets[::2]] = 1
        border = np.flatnonzero((bared & pixels).view(bool))
    return padded[1:-1, 1:-1].astype(bool)


@cache
def _removable() -> Pixels:
    """For each pattern of eight neighbours: the crossing number is one, and the pixel is no end point."""
    around = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little").astype(bool)
    crossings = sum(~around[:, k] & (around[:, k + 1] | around[:, (k + 2) % 8]) for k in (0, 2, 4, 6))
    return np.asarray((crossings == 1) & (around.sum(axis=1) > 1))


def label_regions(paths: Pixels) -> Pixels:
    """Numbers the 4-connected regions from 1. A path's pixels go to a region beside them, so no ink is lost."""
    labels = cv2.connectedComponents((~paths).view(np.uint8), connectivity=4)[1].astype(np.float32)
    for _ in range(3):
        labels = np.where(labels == 0, cv2.dilate(labels, np.ones((3, 3), np.uint8)), labels)
    return labels.astype(np.int32)


def join_near_ends(paths: Pixels, undecided: Pixels, unit: float) -> Pixels:
    """The first joining: path ends about a stroke's width apart face each other across touching strokes."""
    ends = _ends(paths, undecided)
    distances = np.linalg.norm(ends[:, None] - ends[None], axis=2)
    joined = paths.astype(np.uint8)
    for first, second in np.argwhere(np.triu(distances <= JOIN_RADIUS * unit, 1)):
        cv2.line(joined, ends[first].tolist(), ends[second].tolist(), 1)
    return joined.astype(bool)


def extend_ends(paths: Pixels, undecided: Pixels, unit: float) -> Pixels:
    """The second joining: each end left over goes on across the column, to the nearest paths within 45 degrees."""
    _, pieces = cv2.connectedComponents(paths.view(np.uint8), connectivity=8)
    # Paths inside a character's own loops start from neither side, and cut nothing.
    outer = np.isin(pieces, pieces[0, [0, -1]])
    points = np.argwhere(outer)[:, ::-1]
    joined = paths.astype(np.uint8)
    for end in _ends(outer, undecided):
        near = points[np.abs(points[:, 1] - end[1]) < paths.shape[1]] - end
        for target in _targets(near, _heading(near, unit)):
            cv2.line(joined, end.tolist(), (end + target).tolist(), 1)
    return joined.astype(bool)


def _ends(paths: Pixels, undecided: Pixels) -> Pixels:
    """As (x, y)."""
    neighbours = cv2.boxFilter(paths.view(np.uint8), -1, (3, 3), normalize=False, borderType=cv2.BORDER_REPLICATE)
    return np.argwhere(paths & undecided & (neighbours <= 2))[:, ::-1]


def _heading(near: Pixels, unit: float) -> int:
    """1 for a path that came from the left, -1 for one from the right."""
    behind = near[np.abs(near).max(axis=1) <= max(2, 5 * unit)]
    return 1 if behind[:, 0].sum() <= 0 else -1


def _targets(near: Pixels, heading: int) -> list[Pixels]:
    ahead, down = near[:, 0] * heading, near[:, 1]
    within = (ahead > 1) & (np.abs(down) <= ahead)
    targets = [_nearest(near[within & side]) for side in (down <= 0, down >= 0) if (within & side).any()]
    angles = [np.arctan2(dy, abs(dx)) for dx, dy in targets]
    if len(angles) == 2 and angles[1] - angles[0] >= WIDE_ANGLE:
        targets.append(_nearest(near[within & (down == 0)]))
    return targets


def _nearest(offsets: Pixels) -> Pixels:
    return np.asarray(offsets[(offsets**2).sum(axis=1).argmin()])
