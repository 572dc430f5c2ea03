"""Finds the boxes of typed text."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from uuid import UUID

from fudeato.learning.workers.readers import options_for, reader_for
from fudeato.learning.workers.windows import options_in, window_on
from fudeato.library.models import Page
from fudeato.transcription.boxes import box_around, lies_in
from fudeato.transcription.layout import Layout
from fudeato.transcription.models import Glyph, Line, Region
from fudeato.transcription.placing import Placement, store_placements
from fudeato.transcription.reading import lines_of
from fudeato_ocr import page as ocr
from fudeato_ocr.spans import IN_THE_COLUMN

logger = logging.getLogger(__name__)

Found = dict[UUID, ocr.Glyph | None]
Column = tuple[Line, list[Glyph]]


def align_page(page: Page) -> None:
    """The text is safe whatever happens here, so a page that cannot be aligned is left without boxes."""
    lines = lines_of(page.pk)
    if not any(glyph.box_confidence is None for line in lines for glyph in line):
        return
    try:
        found = dict(_locate_all(page, lines))
    except Exception:
        logger.exception("The text of page %s could not be aligned.", page.pk)
        found = {}
    store_placements(page, {glyph.pk: Placement(glyph.text, found.get(glyph.pk)) for line in lines for glyph in line})


def _locate_all(page: Page, lines: list[list[Glyph]]) -> Iterator[tuple[UUID, ocr.Glyph | None]]:
    layout, groups = Layout(page), defaultdict(list)
    for glyphs in lines:
        line = layout.lines[glyphs[0].line_id]
        region = layout.regions[line.region_id]
        # A region that the machine found says little of where its text ends, so those are aligned together.
        key = region.pk if region.drawn else (region.turn, region.horizontal)
        groups[key].append((line, [glyph for glyph in glyphs if glyph.role in IN_THE_COLUMN and glyph.text.strip()]))
    for columns in groups.values():
        if any(_waits(glyphs) for _, glyphs in columns):
            yield from _locate_in(page, layout.regions[columns[0][0].region_id], columns).items()


def _locate_in(page: Page, region: Region, columns: list[Column]) -> Found:
    waiting = [(line, glyphs) for line, glyphs in columns if _waits(glyphs)]
    # Suggestions hold a typed line in its place. But if it has no place yet, one of them may be that very line.
    if not all(line.outline for line, _ in waiting):
        columns = [(line, glyphs) for line, glyphs in columns if any(glyph.version for glyph in glyphs)]
    area = box_around(region.outline) if region.drawn else None
    found = _locate(page, region, area, [glyph for _, glyphs in columns for glyph in glyphs])
    for line, glyphs in ((line, glyphs) for line, glyphs in waiting if line.drawn):
        area = box_around(line.outline)
        if 2 * len(_outside(area, glyphs, found)) >= len(glyphs):
            found |= _locate(page, region, area, glyphs)
        found |= dict.fromkeys(_outside(area, glyphs, found))
    return found


def _outside(area: ocr.Box | None, glyphs: Sequence[Glyph], found: Found) -> list[UUID]:
    return [glyph.pk for glyph in glyphs if not ((each := found.get(glyph.pk)) and lies_in(each.box, area))]


def _locate(page: Page, region: Region, area: ocr.Box | None, glyphs: Sequence[Glyph]) -> Found:
    window, collection = window_on(page, area, region.turn), page.document.collection
    options = options_in(region, options_for(collection, with_lexicons=False))
    located = reader_for(collection).reader.locate(window.scan, [glyph.text for glyph in glyphs], options)
    return {glyph.pk: each and window.glyph_on_page(each) for glyph, each in zip(glyphs, located, strict=True)}


def _waits(glyphs: Sequence[Glyph]) -> bool:
    return any(glyph.box_confidence is None for glyph in glyphs)
