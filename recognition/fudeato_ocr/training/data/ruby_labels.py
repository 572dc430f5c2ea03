"""Model-made labels for ruby: each reading of a page's markup is laid onto the small writing beside its base."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from fudeato_ocr.page import Box, Glyph
from fudeato_ocr.segment.detector import Detection
from fudeato_ocr.training.data.forced_cuts import ForcedCuts, Piece
from fudeato_ocr.training.ruby_pairs import RubyPair

_REACH, _OVERHANG = 1.15, 0.6
"""In characters: how far right of its column's middle, and how far above or below its base, ruby may stand."""
_WORST_MATCH, _LEAST_MEAN_MATCH = -4.5, 0.8


def label_ruby(
    pairs: Sequence[RubyPair], boxes: Mapping[int, Box], detection: Detection, forced: ForcedCuts
) -> tuple[list[Glyph], list[Box]]:
    """The labels, and where the unplaced readings stand. `boxes` are those of the text's characters, by position."""
    size = detection.glyph_size
    bases = {pair: Box.enclosing(own) for pair in pairs if (own := [boxes[n] for n in pair.places if n in boxes])}
    beside, unsure = defaultdict(list), list[Box]()
    for box in sorted((found.box for found in detection.found if found.ruby), key=lambda box: box.centre[1]):
        x, y = box.centre
        near = {p: max(b.y - y, y - b.bottom) for p, b in bases.items() if 0 < x - b.centre[0] < _REACH * size}
        if (pair := min(near, key=near.__getitem__, default=None)) and near[pair] < _OVERHANG * size:
            beside[pair].append(box)
    glyphs = []
    for pair, base in bases.items():
        is_whole = all(place in boxes for place in pair.places) and forced.knows(pair.reading)
        pieces = _pieces(beside[pair], base, pair.reading, forced) if is_whole and beside[pair] else []
        if _fits(pieces):
            glyphs += [Glyph(piece.box, text) for piece, text in zip(pieces, pair.reading, strict=True)]
        else:
            strip = Box(base.right, base.y - round(size / 4), round(size / 2), base.height + round(size / 2))
            unsure += [strip, *beside[pair]]
    return glyphs, unsure


def _pieces(found: Sequence[Box], base: Box, reading: str, forced: ForcedCuts) -> list[Piece]:
    """The detector's boxes where they fit, else cuts of the run, else cuts of all that stands beside the base."""
    matches = forced.matches(found, reading)
    # A full stop beside the column is found as ruby too.
    runs = (list(map(Piece, found[n:], matches.diagonal(-n).tolist())) for n in range(len(found) - len(reading) + 1))
    if len(found) - len(reading) in (0, 1) and _fits(pieces := max(runs, key=_total)):
        return pieces
    run = Box.enclosing(found)
    stretches = dict.fromkeys([run, run.union(Box(run.x, base.y, run.width, base.height))])
    return max((forced.cut(each, reading) for each in stretches), key=_total)


def _total(pieces: Sequence[Piece]) -> float:
    return sum(piece.match for piece in pieces)


def _fits(pieces: Sequence[Piece]) -> bool:
    matches = [piece.match for piece in pieces]
    return bool(matches) and min(matches) > _WORST_MATCH and bool(np.mean(matches) > _LEAST_MEAN_MATCH)
