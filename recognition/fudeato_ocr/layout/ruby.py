"""Groups ruby into runs that each have one base."""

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
