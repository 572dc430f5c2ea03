"""Grows a line's alternative cuts, but only where the detector's choice is in doubt.

Reliability (Hotta and Naoi) judges each join of two boxes, and each place where a box's ink falls apart.
The detector's edge maps propose cuts through characters that touch.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from fudeato_ocr.images import Scan
from fudeato_ocr.methods.reliability.joins import Reliability
from fudeato_ocr.methods.reliability.pieces import grouped, halvings, pieces_of
from fudeato_ocr.page import Box
from fudeato_ocr.segment.cuts import Cut, edge_halves
from fudeato_ocr.segment.detector import DetectedBox, Detection

_LONGEST = 1.7
"""Of a typical character. No longer join is tried."""


@dataclass(frozen=True)
class Doubt:
    """When a choice of the detector's is in doubt."""

    reliability: float = 0.3
    """Geometry agrees with it less than this,"""
    score: float = 0.55
    """and the detector itself is less sure than this."""


USUAL_DOUBT = Doubt()
EVERY_JOIN = Doubt(reliability=1.01, score=1.01)


class _Piece(NamedTuple):
    box: Box
    found: DetectedBox
    siblings: int
    """How many pieces the detector's box has."""
    may_join_next: bool


@dataclass(frozen=True)
class ReliabilitySegmenter:
    reliability: Reliability
    horizontal: bool
    doubt: Doubt

    def cut(self, line: Sequence[DetectedBox], scan: Scan, detection: Detection) -> list[Cut]:
        return alternative_cuts(line, detection, self.reliability, self.horizontal, self.doubt)


def alternative_cuts(
    line: Sequence[DetectedBox],
    detection: Detection,
    reliability: Reliability,
    horizontal: bool = False,
    doubt: Doubt = USUAL_DOUBT,
) -> list[Cut]:
    """The detector's boxes, and every other run of pieces whose joins are all in doubt."""
    size = detection.glyph_size
    pieces = []
    for found, following in zip(line, [*line[1:], None], strict=True):
        may_join = (
            following is not None
            and min(found.score, following.score) < doubt.score
            and 1 - reliability.of_join(found.box, following.box, size, horizontal) < doubt.reliability
        )
        parts = _doubtful_parts(found, detection, size, reliability, horizontal, doubt) or [found.box]
        pieces += [_Piece(box, found, len(parts), may_join or n < len(parts)) for n, box in enumerate(parts, 1)]
    return [cut for start in range(len(pieces)) for cut in _runs(pieces, start, size, horizontal)]


def _doubtful_parts(
    found: DetectedBox, detection: Detection, size: float, reliability: Reliability, horizontal: bool, doubt: Doubt
) -> Sequence[Box]:
    if found.score >= doubt.score:
        return ()
    if not horizontal and (halves := edge_halves(found.box, detection)):
        return halves
    in_ink = pieces_of(detection.ink, _scaled(found.box, detection.scale), size * detection.scale, horizontal)
    pieces = [_scaled(piece, 1 / detection.scale) for piece in in_ink]
    rated = enumerate((reliability.of_join(*pair, size, horizontal) for pair in halvings(pieces)), 1)
    partings = [count for count, rating in rated if rating < doubt.reliability]
    return grouped(pieces, partings) if partings else ()


def _runs(pieces: Sequence[_Piece], start: int, size: float, horizontal: bool) -> Iterator[Cut]:
    for stop in range(start + 1, len(pieces) + 1):
        run = pieces[start:stop]
        whole = run[0].found is run[-1].found and len(run) == run[0].siblings
        box = run[0].found.box if whole else reduce(Box.union, (piece.box for piece in run))
        if whole or len(run) == 1 or (box.width if horizontal else box.height) < _LONGEST * size:
            yield Cut(start, len(run), box, doubtful=run[-1].may_join_next or len(run) > 1)
        elif run[0].found is not run[-1].found:
            return
        if not run[-1].may_join_next:
            return


def _scaled(box: Box, scale: float) -> Box:
    x, y, width, height = (round(value * scale) for value in box)
    return Box(x, y, max(width, 1), max(height, 1))
