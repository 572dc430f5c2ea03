"""The editor's split: two parts of a box, along a path through the background near its thinnest place."""

import numpy as np

from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box
from fudeato_ocr.segment.bands import INK_WIDTH, WIDTH, Band
from fudeato_ocr.segment.cuts import Cut
from fudeato_ocr.segment.projection import thinnest_row
from fudeato_ocr.segment.regions import STROKE_LEVEL, cut_near

_SMALLEST_SIDE = 6
_MARGIN = (WIDTH - INK_WIDTH) // 2
# The second share is more than any region can hold, which leaves the straight cut.
_SHARES = (0.7, 1.1)


def split_cuts(scan: Scan, box: Box, horizontal: bool) -> list[Cut]:
    box = box.intersection(Box(0, 0, scan.width, scan.height))
    if min(box.width, box.height) < _SMALLEST_SIDE:
        raise InputError("This box is too small to split.")
    band = Band.around(scan, [box], horizontal, overrun=0)
    band.ink[:, :_MARGIN] = band.ink[:, -_MARGIN:] = 0
    inked = np.flatnonzero((band.ink > STROKE_LEVEL).any(axis=1))
    for share in _SHARES if len(inked) else ():
        row = int(inked[0]) + thinnest_row(band.ink[inked[0] : inked[-1] + 1])
        first, second = cut_near(band.ink, [row], share)
        if first and second:
            return [Cut(0, 1, *band.place(first)), Cut(1, 1, *band.place(second))]
    raise InputError("There is too little ink in this box to split.")
