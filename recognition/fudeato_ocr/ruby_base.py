"""Finds what a run of ruby stands beside, from the boxes alone."""

from collections.abc import Sequence
from math import dist

from fudeato_ocr.page import Box, RubyBase


def base_of(ruby: Sequence[Box], lines: Sequence[Sequence[Box]], horizontal: bool = False) -> RubyBase | None:
    """The nearest glyph, and those of its neighbours that the ruby reaches. None if the lines hold no glyph."""
    if not any(lines):
        return None
    whole = Box.enclosing(ruby)
    centre, run = whole.centre, downwards(whole, horizontal)
    _, number, start = min(
        (dist(box.centre, centre), number, index) for number, line in enumerate(lines) for index, box in enumerate(line)
    )
    line = [downwards(box, horizontal) for box in lines[number]]

    def is_beside(box: Box) -> bool:
        return min(box.bottom, run.bottom) - max(box.y, run.y) > min(box.height, run.height) / 3

    is_left, end = run.centre[0] < line[start].centre[0], start + 1
    while start and is_beside(line[start - 1]):
        start -= 1
    while end < len(line) and is_beside(line[end]):
        end += 1
    return RubyBase(number, start, end, is_left)


def downwards(box: Box, horizontal: bool) -> Box:
    """As if the text ran in columns: what is above a row is then to the right of it."""
    return Box(-box.bottom, box.x, box.height, box.width) if horizontal else box
