"""Straightens a page, and divides it into the blocks that are read one after another: pages of a spread, and tiers."""

from itertools import pairwise

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.layout.columns import Group, runs

_MOST_SKEW = 8.0
_WIDE_GAP = 2.0
"""In characters."""
_MOST_TIERS = 6
_SMOOTHING = (1, 2, 3, 2, 1)


def straightened(boxes: Floats, size: float) -> Floats:
    """Turned by the angle at which the boxes stack most sharply into columns."""
    angles = np.radians(sorted(np.arange(-_MOST_SKEW, _MOST_SKEW + 0.1, 0.25), key=abs))
    across = (np.outer(np.cos(angles), boxes[:, 0]) - np.outer(np.sin(angles), boxes[:, 1])) / (size / 8)
    bins = (across - across.min(axis=1, keepdims=True)).astype(int)
    # All the angles' histograms lie end to end, far enough apart to be smoothed at once.
    length = int(bins.max()) + len(_SMOOTHING)
    counts = np.bincount((bins + length * np.arange(len(angles))[:, None]).ravel(), minlength=length * len(angles))
    smooth = np.convolve(counts, _SMOOTHING)[: len(counts)].reshape(len(angles), length)
    angle = angles[np.argmax(np.square(smooth).sum(axis=1) * (1 - 0.4 * np.abs(angles)))]
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return np.hstack([boxes[:, :2] @ turn, boxes[:, 2:]])


def sides(boxes: Floats, size: float) -> list[Group]:
    """The right and left page, where a wide gap runs down the middle of a wide scan."""
    (left, top), (right, bottom) = boxes[:, :2].min(axis=0), boxes[:, :2].max(axis=0)
    gaps = [(gap, at) for gap, at in _gaps(boxes, 0) if 0.3 < (at - left) / (right - left) < 0.7]
    gap, at = max(gaps, default=(0.0, 0.0))
    if right - left < bottom - top or gap < 1.5 * size:
        return [list(range(len(boxes)))]
    return [np.flatnonzero(side).tolist() for side in (boxes[:, 0] > at, boxes[:, 0] <= at)]


def tiers(boxes: Floats, size: float) -> list[Group]:
    """From the top. A gap across the page parts two tiers if it is wide, or long columns start level under it."""
    gaps = sorted(_gaps(boxes, 1), reverse=True)
    # Characters that stand on a grid leave a gap after every one of them.
    narrowest = max(0.6 * size, 1.5 * gaps[_MOST_TIERS][0] if len(gaps) > _MOST_TIERS else 0)
    for gap, at in gaps:
        above, below = np.flatnonzero(boxes[:, 1] < at), np.flatnonzero(boxes[:, 1] >= at)
        is_wide = gap > _WIDE_GAP * size and all(len(_runs_of(boxes[part], size, 2)) >= 4 for part in (above, below))
        if is_wide or (gap > narrowest and _starts_tier(boxes[above], boxes[below], size)):
            return [part[tier].tolist() for part in (above, below) for tier in tiers(boxes[part], size)]
    return [list(range(len(boxes)))]


def stacks(parts: list[Floats], boxes: Floats) -> list[list[Floats]]:
    """Groups the parts that follow each other and stand one under the other, as the rows of a table do."""
    found = [[parts[0]]]
    for before, part in pairwise(parts):
        upper, lower = boxes[before, 0], boxes[part, 0]
        shared = min(upper.max(), lower.max()) - max(upper.min(), lower.min())
        if shared > 0.5 * max(np.ptp(upper), np.ptp(lower)):
            found[-1].append(part)
        else:
            found.append([part])
    return found


def _starts_tier(above: Floats, below: Floats, size: float) -> bool:
    upper, lower = (_runs_of(part, size, 4) for part in (above, below))
    level = sum(below[run[0], 1] < below[:, 1].min() + 1.5 * size for run in lower)
    return len(upper) >= 3 and level >= 3 and sum(map(len, upper)) > 0.7 * len(above)


def _runs_of(boxes: Floats, size: float, shortest: int) -> list[Group]:
    return [run for run in runs(boxes, size) if len(run) >= shortest]


def _gaps(boxes: Floats, axis: int) -> list[tuple[float, float]]:
    """The breadth and middle of each empty band."""
    starts, ends = boxes[:, axis] - boxes[:, 2 + axis] / 2, boxes[:, axis] + boxes[:, 2 + axis] / 2
    order = np.argsort(starts)
    pairs = zip(np.maximum.accumulate(ends[order])[:-1].tolist(), starts[order][1:].tolist(), strict=True)
    return [(start - end, (start + end) / 2) for end, start in pairs if start > end]
