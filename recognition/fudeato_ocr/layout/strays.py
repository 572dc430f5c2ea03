"""Drops what looks like writing but is not the page's text, judging by where it stands."""

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.layout.columns import Group, runs, upright
from fudeato_ocr.segment.detector import DetectedBox, Detection

_FIRM, _STRONG = 0.4, 0.62
_SHOW_THROUGH = 0.45
"""Of the darkness of the page's clear characters."""


def without_strays(detection: Detection, horizontal: bool = False) -> list[DetectedBox]:
    main = _without_show_through([found for found in detection.found if not found.ruby], detection)
    if not main:
        return []
    boxes, scores = upright([found.box for found in main], horizontal), np.array([found.score for found in main])
    size = detection.glyph_size
    kept = np.zeros(len(main), bool)
    short: list[Group] = []
    for run in runs(boxes, size):
        firm = [index for index in run if scores[index] >= _FIRM]
        # Specks and parts of pictures come in ones and twos, and are weak.
        kept[run] = scores[run].max() >= _STRONG - 0.04 * min(len(firm) - 1, 4)
        short += [run] if len(firm) <= 2 else []
    crosswise = set(_crosswise(boxes, [index for run in short for index in run], size))
    kept[[index for run in short if crosswise.intersection(run) for index in run]] = False
    if not horizontal:
        kept &= ~_facing_page(boxes, kept, detection.ink.shape[1] / detection.scale, size)
    return [main[index] for index in np.flatnonzero(kept)] + [found for found in detection.found if found.ruby]


def _without_show_through(found: list[DetectedBox], detection: Detection) -> list[DetectedBox]:
    def darkness(each: DetectedBox) -> int:
        x, y, width, height = (round(value) for value in detection.in_ink(each.box))
        return int(detection.ink[y : y + height, x : x + width].max(initial=0))

    least = _SHOW_THROUGH * np.median([darkness(each) for each in detection.clear] or [255])
    return [each for each in found if darkness(each) >= (least / 2 if each.score >= _STRONG else least)]


def _crosswise(boxes: Floats, short: Group, size: float) -> Group:
    """A ruler's figures and a library's labels run across the lines, close together."""
    if not short:
        return []
    turned = boxes[short][:, [1, 0, 3, 2]]
    rows = runs(turned, size * 0.8)
    return [short[index] for row in rows if len(row) >= 4 for index in row]


def _facing_page(boxes: Floats, kept: Floats, width: float, size: float) -> Floats:
    """A column at the scan's edge belongs to the next page if it stands apart. Half of a column is no use either."""
    sliver = np.zeros(len(boxes), bool)
    for from_edge in (boxes[:, 0], width - boxes[:, 0]):
        outer = from_edge < 1.3 * size
        edge, inner = kept & outer, kept & ~outer
        if edge.any() and inner.sum() > 3 * edge.sum():
            axis, breadth = np.median(from_edge[edge]), np.median(boxes[edge, 2])
            is_halved = axis < 0.6 * breadth and breadth < 0.6 * np.median(boxes[inner, 2])
            apart = np.percentile(from_edge[inner], 2) - axis
            sliver |= outer & (is_halved or apart > max(1.9 * size, 1.25 * _pitch(boxes[inner], size)))
    return sliver


def _pitch(boxes: Floats, size: float) -> float:
    """The usual step from column to column."""
    steps = np.diff(sorted(np.median(boxes[run, 0]) for run in runs(boxes, size) if len(run) > 3))
    return float(np.median(steps[steps > 0.6 * size])) if (steps > 0.6 * size).any() else 0.0
