"""Turns a transcription into rows. `from_rows` is the way back."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fudeato.library.models import Page
from fudeato.transcription.boxes import on_page
from fudeato.transcription.models import Glyph, Line, Region, State
from fudeato.transcription.models.glyphs import MAX_TEXT, legibility_of
from fudeato_ocr import transcription as plain
from fudeato_ocr.engines import OWN_ENGINE
from fudeato_ocr.errors import InputError
from fudeato_ocr.page import Box, Outline

MAX_MODEL_NAME = 100
MAX_CANDIDATES = 9


@dataclass
class Rows:
    """Unsaved, and in reading order."""

    regions: list[Region] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    glyphs: list[Glyph] = field(default_factory=list)

    def by_line(self) -> Iterable[tuple[Line, list[Glyph]]]:
        glyphs: dict[object, list[Glyph]] = {line.pk: [] for line in self.lines}
        for glyph in self.glyphs:
            glyphs[glyph.line_id].append(glyph)
        return ((line, glyphs[line.pk]) for line in self.lines)


def rows_for(page: Page, given: plain.Transcription, model_name: str = "", drawn: bool = False) -> Rows:
    """A character keeps the state that it is given. `drawn` says that the machine must keep the outlines."""
    rows = Rows()
    for region in given.regions:
        rows.regions.append(_region(page, region, len(rows.regions) + 1, drawn))
        for line in region.lines:
            rows.lines.append(_line(rows.regions[-1], line, len(rows.lines) + 1, drawn))
            numbered = enumerate(line.characters, 1)
            rows.glyphs += [_glyph(page, rows.lines[-1], each, position, model_name) for position, each in numbered]
    return rows


def _region(page: Page, region: plain.Region, position: int, drawn: bool) -> Region:
    row = Region(page=page, position=position, outline=_listed(region.outline), drawn=drawn and bool(region.outline))
    row.kind, row.turn, row.horizontal, row.label = region.kind.value, region.turn, region.horizontal, region.label
    return row


def _line(region: Region, line: plain.Line, position: int, drawn: bool) -> Line:
    row = Line(page_id=region.page_id, region_id=region.pk, position=position, drawn=drawn and bool(line.outline))
    row.outline, row.baseline, row.cell = _listed(line.outline), _listed(line.baseline), line.cell and list(line.cell)
    row.indent, row.folio = line.indent, line.folio
    return row


def _glyph(page: Page, line: Line, character: plain.Character, position: int, model_name: str) -> Glyph:
    text = "　" if character.text == "\t" else character.text
    if len(text) > MAX_TEXT or "\0" in text:
        raise InputError(f"A glyph's text must be at most {MAX_TEXT} characters, none of them null: {text!r:.60}")
    row = Glyph(collection_id=page.document.collection_id, page_id=page.pk, line_id=line.pk, position=position)
    row.text, row.legibility, row.state = text, legibility_of(text), character.state or State.SUGGESTED
    row.set_spans(character.spans)
    if character.box and (box := on_page(Box(*map(int, character.box)), page)).area:
        row.box, row.outline = box, _listed(character.outline)
        row.placed_by, row.box_confidence = character.placed_by, character.box_confidence
    else:
        row.placed_by, row.box_confidence = "", None
    if model_name:
        row.model_name, row.suggested_text = model_name, text
    if seen := character.suggestion:
        row.confidence, row.inferred = round(float(seen.confidence), 4), bool(seen.inferred)
        row.candidates = [[each.text, round(float(each.confidence), 4)] for each in seen.candidates[:MAX_CANDIDATES]]
        row.doubtful_cut = bool(seen.doubtful_cut)
        if model_name and seen.engines:
            names = (model_name if engine == OWN_ENGINE else engine for engine in seen.engines)
            row.model_name = "+".join(names)[:MAX_MODEL_NAME]
    return row


def _listed(points: Outline | None) -> list[list[int]] | None:
    return [[int(x), int(y)] for x, y in points] if points else None
