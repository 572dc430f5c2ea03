"""The editor's split: two parts of a box, along a path through the background near its thinnest place."""

import numpy as np

from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import STROKE_LEVEL
from fudeato_ocr.methods.thinning.projection import thinnest_row
from fudeato_ocr.methods.thinning.regions import cut_near
from fudeato_ocr.page import Box
from fudeato_ocr.segment.bands import INK_WIDTH, WIDTH, Band
from fudeato_ocr.segment.cuts import Cut

_SMALLEST_SIDE = 6
_MARGIN = (WIDTH - INK_WIDTH) // 2
_TRIES = ((0.5, 0.75), (0.85, 1.0), (1.1, 1.0))
"""Whole strokes first, then cuts through those that straddle, then a straight cut. Each try is the share of a
region that must lie on one side, and how much of the ink's height either part may have."""


def split_cuts(scan: Scan, box: Box, horizontal: bool) -> list[Cut]:
    box = box.intersection(Box(0, 0, scan.width, scan.height))
    if min(box.width, box.height) < _SMALLEST_SIDE:
        raise InputError("This box is too small to split.")
    band = Band.around(scan, [box], horizontal, overrun=0)
    band.ink[:, :_MARGIN] = band.ink[:, -_MARGIN:] = 0
    inked = np.flatnonzero((band.ink > STROKE_LEVEL).any(axis=1))
    for share, tallest in _TRIES if len(inked) else ():
        row = int(inked[0]) + thinnest_row(band.ink[inked[0] : inked[-1] + 1])
        first, second = cut_near(band.ink, [row], share)
        if first and second and max(first.box.height, second.box.height) <= tallest * (np.ptp(inked) + 1):
            return [
                Cut(0, 1, *band.place(first.box, first.outline)),
                Cut(1, 1, *band.place(second.box, second.outline)),
            ]
    raise InputError("There is too little ink in this box to split.")
