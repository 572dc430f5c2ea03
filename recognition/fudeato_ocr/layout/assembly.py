"""Makes a page of the lines that were read, with the regions and the ruby's bases that the layout found."""

from collections.abc import Sequence
from dataclasses import replace

from fudeato_ocr.layout.order import DetectedLine
from fudeato_ocr.page import Box, Line, Page, Region, RegionKind, RubyBase
from fudeato_ocr.ruby_base import downwards


def assemble(width: int, height: int, layout: Sequence[DetectedLine], lines: Sequence[Line], horizontal: bool) -> Page:
    """`lines` has one for each of `layout`. Those without glyphs are dropped, and so is ruby whose line is."""
    numbers = [n for n, line in enumerate(lines) if line.glyphs and (not (b := layout[n].base) or lines[b.line].glyphs)]
    renumbered = {old: new for new, old in enumerate(numbers)}
    regions = list(dict.fromkeys(layout[number].region for number in numbers))
    kept = []
    for number in numbers:
        place = layout[number]
        if base := place.base:
            span = _among_glyphs(base, layout[base.line], lines[base.line], horizontal)
            base = RubyBase(renumbered[base.line], *span, base.left)
        kept.append(replace(lines[number], region=regions.index(place.region), cell=place.cell, base=base))
    found = (_region([line for line in kept if line.region == number], horizontal) for number in range(len(regions)))
    return Page(width, height, tuple(kept), regions=tuple(found))


def _among_glyphs(base: RubyBase, detected: DetectedLine, line: Line, horizontal: bool) -> tuple[int, int]:
    """Decoding drops, parts and joins the detector's boxes. The base is what stands in their place."""
    extent = downwards(Box.enclosing([each.box for each in detected.found[base.start : base.end]]), horizontal)
    centres = [downwards(glyph.box, horizontal).centre[1] for glyph in line.glyphs]
    inside = [index for index, centre in enumerate(centres) if extent.y <= centre <= extent.bottom]
    inside = inside or [min(range(len(centres)), key=lambda index: abs(centres[index] - extent.centre[1]))]
    return inside[0], inside[-1] + 1


def _region(lines: Sequence[Line], horizontal: bool) -> Region:
    outline = Box.enclosing([glyph.box for line in lines for glyph in line.glyphs]).corners
    return Region(outline, RegionKind.TABLE if lines[0].cell else RegionKind.TEXT, horizontal=horizontal)
