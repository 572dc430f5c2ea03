"""The weighted direction index histogram (Umeda and Hashimoto 2004, sections 4.1 and 4.2)."""

from collections.abc import Sequence

import cv2
import numpy as np

from fudeato_ocr.ink import Floats, Pixels, unit_rows

SIZE, CELLS, FEATURES = 96, 16, 256
_MEAN_RADIUS = 25.0
_STROKE_LEVEL = 100

# The direction of a step, in sixteenths of a turn, by (dy + 1, dx + 1).
_STEP_DIRECTION = np.array([[6, 4, 2], [8, 0, 0], [10, 12, 14]])


def direction_histograms(crops: Sequence[Pixels]) -> Floats:
    """[n, 256]: four directions of the strokes' contours in 8 by 8 cells. All zero for a crop without ink."""
    counts = np.array([_count_directions(_normalised(crop)) for crop in crops], np.float32)
    counts = counts.reshape(-1, 16, CELLS, CELLS)
    eight = 2 * counts[:, ::2] + counts[:, 1::2] + np.roll(counts[:, 1::2], 1, axis=1)
    four = eight[:, :4] + eight[:, 4:]
    # The root evens out the counts' variance, and unit length makes thick and thin brushes alike.
    features = np.sqrt(_GAUSSIAN @ four @ _GAUSSIAN.T).reshape(-1, FEATURES)
    return np.asarray(unit_rows(features), np.float32)


def _gaussian_at_every_other_cell() -> Floats:
    distance = np.arange(CELLS) - (2 * np.arange(CELLS // 2)[:, None] + 0.5)
    return np.asarray(np.exp(-(distance**2) / 2.6) * (np.abs(distance) < 3), np.float32)


_GAUSSIAN = _gaussian_at_every_other_cell()


def _normalised(crop: Pixels) -> Pixels:
    """Without isolated points, centred, scaled by equation 1's mean radius, and smoothed."""
    strokes = (crop > _STROKE_LEVEL).view(np.uint8)
    strokes = strokes & (cv2.boxFilter(strokes, -1, (3, 3), normalize=False, borderType=cv2.BORDER_CONSTANT) > 1)
    ys, xs = np.nonzero(strokes)
    if not len(xs):
        return np.zeros((SIZE, SIZE), np.uint8)
    x, y = xs.mean(), ys.mean()
    scale = _MEAN_RADIUS / max(np.hypot(xs - x, ys - y).mean(), 1.0)
    matrix = np.array([[scale, 0, SIZE / 2 - scale * x], [0, scale, SIZE / 2 - scale * y]])
    smooth = cv2.blur(cv2.warpAffine(strokes * np.uint8(255), matrix, (SIZE, SIZE)), (3, 3))
    return (smooth > 110).view(np.uint8)


def _count_directions(strokes: Pixels) -> Pixels:
    contours, _ = cv2.findContours(strokes, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    if not contours:
        return np.zeros(16 * CELLS**2, int)
    points = np.concatenate(contours)[:, 0]
    before = np.concatenate([part for contour in contours for part in (contour[-1:], contour[:-1])])[:, 0]
    after = np.concatenate([part for contour in contours for part in (contour[1:], contour[:1])])[:, 0]
    arriving, leaving = (_STEP_DIRECTION[step[:, 1] + 1, step[:, 0] + 1] for step in (points - before, after - points))
    direction = (arriving + ((leaving - arriving + 8) % 16 - 8) // 2) % 16
    column, row = (points // (SIZE // CELLS)).T
    return np.bincount((direction * CELLS + row) * CELLS + column, minlength=16 * CELLS**2)
