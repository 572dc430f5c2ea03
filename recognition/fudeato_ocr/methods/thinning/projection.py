"""Straight cuts where a column's ink is thinnest: the method that the thinning paper compares itself with."""

import cv2
import numpy as np

from fudeato_ocr.ink import STROKE_LEVEL, Floats, Pixels
from fudeato_ocr.page import Box

_USUAL_HEIGHT, _TALLEST = 0.68, 1.2
"""Of the column's width."""


def cut_by_projection(ink: Pixels) -> list[Box]:
    """The cuts that cross the least ink while leaving pieces of about a character's height."""
    strokes = ink > STROKE_LEVEL
    height, width = strokes.shape
    profile = strokes.sum(axis=1) / width
    inked = np.concatenate([[0], np.cumsum(profile)])
    crossing = np.append(profile, 0)
    best, previous = np.zeros(height + 1), np.zeros(height + 1, int)
    for end in range(1, height + 1):
        starts = np.arange(max(0, end - round(_TALLEST * width)), end)
        misfit = ((end - starts) / width - _USUAL_HEIGHT) ** 2
        costs = best[starts] + np.where(inked[end] > inked[starts], misfit + crossing[end], 0)
        previous[end], best[end] = starts[costs.argmin()], costs.min()
    boxes, end = [], height
    while end:
        start = int(previous[end])
        x, y, w, h = cv2.boundingRect(strokes[start:end].view(np.uint8))
        boxes += [Box(x, start + y, w, h)] if max(w, h) > 0.15 * width else []
        end = start
    return boxes[::-1]


def thinnest_row(ink: Pixels) -> int:
    """Where to part two characters: little ink, and not far from the middle."""
    profile: Floats = cv2.blur((ink > STROKE_LEVEL).mean(axis=1)[:, None], (1, 3)).ravel()
    from_middle = np.linspace(-1, 1, len(ink))
    return int((profile + 0.3 * from_middle**2 + (np.abs(from_middle) > 0.75)).argmin())
