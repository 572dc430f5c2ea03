"""Chooses the boxes of a page that a person should look at, and that nothing should learn from."""

from collections.abc import Iterable

from fudeato_ocr.decode.scored_cuts import ScoredCut
from fudeato_ocr.page import Box

_SETTLED = 2.8
"""From these log-odds up, detector and classifier have settled that a box holds one character."""
_GEOMETRY_DOUBTS = 0.5
_ONE_IN = 5
"""A mark on more of a page's boxes than this would say nothing."""


def doubtful_boxes(chosen: Iterable[ScoredCut]) -> set[Box]:
    odds = sorted((each.keep_odds - _GEOMETRY_DOUBTS * each.cut.doubtful, each.cut.box) for each in chosen)
    return {box for its, box in odds[: max(len(odds) // _ONE_IN, 1)] if its < _SETTLED}
