"""Groups ruby into runs that each have one base, and tells a document's small particles from it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import Floats, typical_size
from fudeato_ocr.layout.columns import runs, upright
from fudeato_ocr.neighbours import nearest
from fudeato_ocr.page import RubyBase
from fudeato_ocr.ruby_base import base_of
from fudeato_ocr.segment.detector import DetectedBox

_REACH = 1.2
"""In characters, from where a glyph's ruby would stand."""
_LONGEST_PARTICLE = 2
"""As in ニ而 and ニ者. A longer run beside a column is a reading or an insertion."""


class RubyRun(NamedTuple):
    found: tuple[DetectedBox, ...]
    base: RubyBase


def ruby_runs(
    ruby: Sequence[DetectedBox], lines: Sequence[Sequence[DetectedBox]], horizontal: bool
) -> list[list[RubyRun]]:
    """For each line, the runs beside it from the top down."""
    beside: list[list[RubyRun]] = [[] for _ in lines]
    for number, members in _chains(ruby, lines, horizontal) if ruby else ():
        found = tuple(ruby[index] for index in members)
        base = base_of([each.box for each in found], [[each.box for each in lines[number]]], horizontal)
        assert base
        last = beside[number][-1] if beside[number] else None
        if last and last.base.left == base.left and base.start < last.base.end:
            both = base._replace(start=min(base.start, last.base.start), end=max(base.end, last.base.end))
            beside[number][-1] = RubyRun(last.found + found, both)
        else:
            beside[number].append(RubyRun(found, base))
    return beside


def particles_in_line(
    ruby: Sequence[DetectedBox], lines: Sequence[Sequence[DetectedBox]]
) -> tuple[list[tuple[DetectedBox, ...]], list[DetectedBox]]:
    """The columns with each short run of small glyphs in its place among the others, and the ruby that is left."""
    columns, left = [list(line) for line in lines], list[DetectedBox]()
    for number, members in _chains(ruby, lines, horizontal=False) if ruby else ():
        run, column = [ruby[index] for index in members], columns[number]
        if len(run) > _LONGEST_PARTICLE:
            left += run
            continue
        for small in run:
            place = sum(each.box.centre[1] <= small.box.centre[1] for each in column)
            column.insert(place, small._replace(ruby=False))
    return [tuple(column) for column in columns], left


def _chains(
    ruby: Sequence[DetectedBox], lines: Sequence[Sequence[DetectedBox]], horizontal: bool
) -> Iterator[tuple[int, Floats]]:
    """A line's number, and ruby that runs on beside it without passing a bare glyph."""
    main = upright([each.box for line in lines for each in line], horizontal)
    line_of = [number for number, line in enumerate(lines) for _ in line]
    boxes, size = upright([each.box for each in ruby], horizontal), typical_size(main)
    distances, glyphs = (each[:, 0] for each in nearest(boxes[:, :2] - (0.5 * size, 0), main[:, :2]))
    found = runs(boxes, typical_size(boxes))
    chains = (chain for run in found for chain in np.split(run, np.flatnonzero(abs(np.diff(glyphs[run])) > 1) + 1))
    for chain in sorted(chains, key=lambda chain: boxes[chain[0], 1]):
        if distances[chain[0]] < _REACH * size:
            yield line_of[glyphs[chain[0]]], chain
