"""Groups upright boxes into columns. A box is [centre x, centre y, width, height]; a group lists indices."""

from collections.abc import Sequence

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.neighbours import nearest
from fudeato_ocr.page import Box

Group = list[int]
_NEIGHBOURS = 10


def upright(boxes: Sequence[Box], horizontal: bool) -> Floats:
    """Rows read from the top are columns read from the right, turned a quarter."""
    centred = np.array(boxes, float)
    centred[:, :2] += centred[:, 2:] / 2
    return centred[:, [1, 0, 3, 2]] * (-1, 1, 1, 1) if horizontal else centred


def runs(boxes: Floats, size: float) -> list[Group]:
    """Chains of boxes that follow each other closely downwards. Nearer pairs are linked first."""
    x, y, width, height = boxes.T
    _, near = nearest(boxes[:, :2] * (2.5, 1), boxes[:, :2] * (2.5, 1), _NEIGHBOURS)
    upper, lower = np.repeat(np.arange(len(boxes)), near.size // len(boxes)), near.ravel()
    aside = np.abs(x[upper] - x[lower])
    gap = y[lower] - y[upper] - (height[upper] + height[lower]) / 2
    reach = 0.5 * np.maximum(np.maximum(width[upper], width[lower]), 0.8 * size)
    possible = np.flatnonzero((y[lower] > y[upper]) & (aside < reach) & (gap < 1.2 * size))
    following: dict[int, int] = {}
    followers = set()
    for pair in possible[np.argsort((gap + 1.2 * aside)[possible])]:
        if upper[pair] not in following and lower[pair] not in followers:
            following[int(upper[pair])] = int(lower[pair])
            followers.add(lower[pair])
    chains = [[index] for index in range(len(boxes)) if index not in followers]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return chains


def columns(boxes: Floats, size: float) -> list[Group]:
    """Right to left, each from top to bottom. Long runs found the columns, and short ones join them."""
    found: list[Group] = []
    axes: list[float] = []
    for run in sorted(runs(boxes, size), key=len, reverse=True):
        axis = float(np.median(boxes[run, 0]))
        near = [index for index, other in enumerate(axes) if abs(other - axis) < 2 * size]
        offset, best = min(((_offset(boxes[run], boxes[found[i]], size), i) for i in near), default=(np.inf, 0))
        if offset < 1:
            found[best] += run
        else:
            found.append(run)
            axes.append(axis)
    return [sorted(found[index], key=lambda box: boxes[box, 1]) for index in np.argsort(axes)[::-1]]


def _offset(run: Floats, column: Floats, size: float) -> float:
    """How far a run stands beside the nearest part of a column. Under 1, it belongs to the column."""
    distances = np.abs(run[:, 1, None] - column[:, 1])
    ours, theirs = run[np.argsort(distances.min(axis=1))[:8]], column[np.argsort(distances.min(axis=0))[:16]]
    breadth, own_breadth = (np.sort(part[:, 2])[len(part) * 4 // 5] for part in (column, run))
    may_be_half_line = 2 <= len(run) < 0.6 * len(column) and own_breadth < 0.9 * breadth
    reach = 0.62 * max(breadth, own_breadth, 0.7 * size) * (1.3 if may_be_half_line else 1)
    return float(abs(ours[:, 0].mean() - np.average(theirs[:, 0], weights=theirs[:, 2] ** 2)) / reach)


def half_lines(column: Group, boxes: Floats, size: float) -> list[tuple[Group, bool]]:
    """A column's parts in reading order, and whether each is one of two half-width lines (割書)."""
    x, y, width, height = boxes[column].T
    apart = np.abs(x[:, None] - x) > 0.42 * (width[:, None] + width)
    level = np.abs(y[:, None] - y) < 0.4 * (height[:, None] + height)
    paired = (apart & level & (np.abs(x[:, None] - x) > 0.3 * size)).any(axis=1)
    if paired.sum() < 4:
        return [(column, False)]
    axis = (np.percentile(x[paired], 20) + np.percentile(x[paired], 80)) / 2
    # One half-line often runs on after the other has ended.
    aside = paired | (np.abs(x - np.median(x[~paired] if (~paired).any() else x)) > 0.3 * size)
    parts: list[tuple[Group, bool]] = []
    for stretch in np.split(np.arange(len(column)), np.flatnonzero(np.diff(aside)) + 1):
        right, left = ([column[i] for i in stretch if (x[i] > axis) == side] for side in (True, False))
        if paired[stretch].sum() >= 4 and min(len(right), len(left)) >= 2:
            parts += [(right, True), (left, True)]
        elif parts and not parts[-1][1]:
            parts[-1][0].extend(column[i] for i in stretch)
        else:
            parts.append(([column[i] for i in stretch], False))
    return parts
