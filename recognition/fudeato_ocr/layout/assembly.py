"""Makes a page of the lines that were read, with the regions and the ruby's bases that the layout found."""

from collections.abc import Container, Sequence
from dataclasses import replace

from fudeato_ocr.layout.order import DetectedLine
from fudeato_ocr.page import Box, Line, Outline, Page, Region, RegionKind, RubyBase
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


def joined(pages: Sequence[Page]) -> Page:
    """Readings of parts of one page, one after the other."""
    lines, regions = list[Line](), list[Region]()
    for page in pages:
        first = len(lines)
        for line in page.lines:
            base = line.base and line.base._replace(line=first + line.base.line)
            lines.append(replace(line, region=len(regions) + line.region, base=base))
        regions += page.regions
    return replace(pages[0], lines=tuple(lines), regions=tuple(regions))


def only_lines(page: Page, chosen: Container[Line]) -> Page:
    """Ruby goes with its line. Regions shrink to the lines that they keep."""
    wanted = [n for n, line in enumerate(page.lines) if (page.lines[line.base.line] if line.base else line) in chosen]
    renumbered = {old: new for new, old in enumerate(wanted)}
    regions = list(dict.fromkeys(page.lines[number].region for number in wanted))
    lines = tuple(
        replace(line, region=regions.index(line.region), base=(b := line.base) and b._replace(line=renumbered[b.line]))
        for line in map(page.lines.__getitem__, wanted)
    )
    outlines = (_outline([line for line in lines if line.region == new]) for new in range(len(regions)))
    shrunk = (replace(page.regions[old], outline=outline) for old, outline in zip(regions, outlines, strict=True))
    return replace(page, lines=lines, regions=tuple(shrunk))


def in_region(page: Page, region: Region) -> Page:
    return replace(page, lines=tuple(replace(line, region=0, cell=None) for line in page.lines), regions=(region,))


def _among_glyphs(base: RubyBase, detected: DetectedLine, line: Line, horizontal: bool) -> tuple[int, int]:
    """Decoding drops, parts and joins the detector's boxes. The base is what stands in their place."""
    extent = downwards(Box.enclosing([each.box for each in detected.found[base.start : base.end]]), horizontal)
    centres = [downwards(glyph.box, horizontal).centre[1] for glyph in line.glyphs]
    inside = [index for index, centre in enumerate(centres) if extent.y <= centre <= extent.bottom]
    inside = inside or [min(range(len(centres)), key=lambda index: abs(centres[index] - extent.centre[1]))]
    return inside[0], inside[-1] + 1


def _region(lines: Sequence[Line], horizontal: bool) -> Region:
    return Region(_outline(lines), RegionKind.TABLE if lines[0].cell else RegionKind.TEXT, horizontal=horizontal)


def _outline(lines: Sequence[Line]) -> Outline:
    return Box.enclosing([glyph.box for line in lines for glyph in line.glyphs]).corners
