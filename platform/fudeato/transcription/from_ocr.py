"""Turns the recognition library's glyphs into rows."""

from collections.abc import Iterable

from fudeato.library.models import Page
from fudeato.transcription.boxes import on_page
from fudeato.transcription.models import Glyph, Line
from fudeato.transcription.models.glyphs import MAX_TEXT, legibility_of
from fudeato_ocr import page as ocr
from fudeato_ocr.errors import InputError

MAX_CANDIDATES = 9


def rows_for(page: Page, found: Iterable[ocr.Line], lines: list[Line], model_name: str = "") -> list[Glyph]:
    """Unsaved suggestions. A box with no area on the page is left out."""
    rows = [
        _row(page, glyph, found_line.role, line, position, model_name)
        for found_line, line in zip(found, lines, strict=True)
        for position, glyph in enumerate(found_line.glyphs, 1)
    ]
    return [row for row in rows if row.box.area]


def _row(page: Page, glyph: ocr.Glyph, role: ocr.Role, line: Line, position: int, model_name: str) -> Glyph:
    if len(glyph.text) > MAX_TEXT or "\0" in glyph.text:
        raise InputError(f"A glyph's text must be at most {MAX_TEXT} characters, none of them null: {glyph.text!r:.60}")
    row = Glyph(
        collection_id=page.document.collection_id,
        page_id=page.pk,
        line_id=line.pk,
        position=position,
        outline=[[int(x), int(y)] for x, y in glyph.outline] if glyph.outline else None,
        text=glyph.text,
        role=role.value,
        legibility=legibility_of(glyph.text),
        model_name=model_name,
        suggested_text=glyph.text if model_name else "",
        confidence=round(float(glyph.confidence), 4),
        candidates=[[c.text, round(float(c.confidence), 4)] for c in glyph.candidates[:MAX_CANDIDATES]],
        inferred=bool(glyph.inferred),
        doubtful_cut=bool(glyph.doubtful_cut),
    )
    row.box = on_page(ocr.Box(*map(int, glyph.box)), page)
    return row
