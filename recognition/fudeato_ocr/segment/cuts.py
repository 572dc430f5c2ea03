"""The boxes that a line's characters may have, and what the detector's maps say for each."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.networks.detector import Map
from fudeato_ocr.page import Box, Outline
from fudeato_ocr.segment.detector import CELL, DetectedBox, Detection

_CERTAIN = 0.72
_FAINTEST_EDGE = 0.22
_AROUND = np.array([-0.6, 0, 0.6])
"""In cells, from a box's centre."""


class Cut(NamedTuple):
    """A box that covers `width` of the line's finest segments, from `start`."""

    start: int
    width: int
    box: Box
    outline: Outline | None = None
    doubtful: bool = False
    """The line's lattice also joins this box to the next, or parts it."""

    @property
    def end(self) -> int:
        return self.start + self.width


def plain_cuts(boxes: Sequence[Box]) -> list[Cut]:
    return [Cut(index, 1, box) for index, box in enumerate(boxes)]


def edge_cuts(column: Sequence[DetectedBox], detection: Detection, certain: float = _CERTAIN) -> list[Cut]:
    """The detector's boxes; halves where the edge maps cross one; and joins of neighbours scored under `certain`."""
    size = detection.glyph_size
    halves = [edge_halves(found.box, detection) if found.score < certain else () for found in column]
    starts = list(accumulate((len(parts) or 1 for parts in halves), initial=0))
    cuts = []
    for index, (found, parts) in enumerate(zip(column, halves, strict=True)):
        cuts.append(Cut(starts[index], len(parts) or 1, found.box))
        cuts += [Cut(starts[index] + offset, 1, part) for offset, part in enumerate(parts)]
    for index, (upper, lower) in enumerate(pairwise(column)):
        joined = upper.box.union(lower.box)
        if min(upper.score, lower.score) < certain - 0.15 and joined.height < 1.7 * size:
            cuts.append(Cut(starts[index], starts[index + 2] - starts[index], joined))
    return sorted(cuts)


def edge_halves(box: Box, detection: Detection) -> tuple[Box, ...]:
    """The two parts of a box that a top and a bottom edge cross, or none."""
    rows, columns = detection.cells(box)
    edges = detection.maps[Map.TOP : Map.BOTTOM + 1, rows, columns].max(axis=2).mean(axis=0)[2:-2]
    if not len(edges) or edges.max() < _FAINTEST_EDGE:
        return ()
    at = round((rows.start + 2.5 + int(edges.argmax())) * CELL / detection.scale)
    parts = Box(box.x, box.y, box.width, at - box.y), Box(box.x, at, box.width, box.bottom - at)
    return tuple(_narrowed(part, detection) for part in parts) if box.y < at < box.bottom else ()


def _narrowed(box: Box, detection: Detection) -> Box:
    x, y, width, height = (round(value) for value in detection.in_ink(box))
    inked = np.flatnonzero(detection.ink[y : y + height, x : x + width].max(axis=0, initial=0) > 100) / detection.scale
    return Box(box.x + int(inked[0]), box.y, int(inked[-1] - inked[0]) + 1, box.height) if len(inked) else box


def evidence(boxes: Sequence[Box], detection: Detection) -> tuple[Floats, Floats]:
    """The log-odds of a character centred in each box, and how far that character's height is from the box's."""
    in_cells, maps = np.array(boxes) * (detection.scale / CELL), detection.maps
    centres = in_cells[:, :2, None] + in_cells[:, 2:, None] / 2
    columns, rows = (centres + _AROUND).astype(int).transpose(1, 0, 2)
    near = maps[:, rows.clip(0, maps.shape[1] - 1)[:, :, None], columns.clip(0, maps.shape[2] - 1)[:, None]]
    heat = np.maximum(near[Map.CENTRE], near[Map.RUBY]).reshape(len(boxes), -1)
    best = heat.max(axis=1).clip(0.02, 0.98)
    log_heights = near[Map.LOG_HEIGHT].reshape(len(boxes), -1)[np.arange(len(boxes)), heat.argmax(axis=1)]
    return np.log(best / (1 - best)), np.abs(log_heights - np.log(np.maximum(in_cells[:, 3], 0.01)))
