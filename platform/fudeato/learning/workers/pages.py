"""Reads one page, or lays its given text onto it, and stores the result."""

from dataclasses import replace
from typing import Any

from fudeato.learning.models import GivenText, PageStudy, Urgency
from fudeato.learning.workers.embeddings import embed_page
from fudeato.learning.workers.readers import CollectionReader, options_for, reader_for
from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.models import PageProgress
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr

FULL_PAGE = 150
"""Glyphs. A longer page is no better a lesson, only more work."""
LEAST_SUPPORT = 0.5
"""When the image supports a smaller share of a text's characters, it is probably another page's text."""


def read_page(page: Page) -> dict[str, Any]:
    GivenText.objects.filter(page=page).update(is_new=False)
    informed, given = reader_for(page.document.collection_id), GivenText.objects.filter(page=page).first()
    result = _align(page, given, informed) if given else _suggest(page, informed)
    embed_page(page, informed.version)
    return result | {"model": informed.version.name}


def lesson_in(reading: ocr.Page) -> float:
    """From 0 to 1. Glyphs at even odds teach the most: sure ones are known, and hopeless ones are often stains."""
    doubt = sum(4 * glyph.confidence * (1 - glyph.confidence) for glyph in reading.glyphs)
    return doubt / max(len(reading.glyphs), FULL_PAGE)


def _suggest(page: Page, informed: CollectionReader) -> dict[str, Any]:
    collection = page.document.collection
    reading = informed.reader.read(scan_of(page), options_for(collection))
    if is_stored := store_suggestions(page, reading, informed.version.name):
        PageProgress.objects.filter(page=page).update(priority=lesson_in(reading))
    # A page that someone has open is read again once they have left it.
    study = {"read_with_examples": informed.examples, "urgency": Urgency.NONE if is_stored else Urgency.SOON}
    PageStudy.objects.update_or_create(study, study | {"collection": collection}, page=page)
    return {"glyphs": len(reading.glyphs)}


def _align(page: Page, given: GivenText, informed: CollectionReader) -> dict[str, Any]:
    laid = informed.reader.align(scan_of(page), given.text, options_for(page.document.collection))
    supported = sum(not glyph.inferred for glyph in laid.glyphs)
    fits = supported > 0 and supported >= LEAST_SUPPORT * len(laid.glyphs)
    if laid.glyphs:
        lines = tuple(_trusting_neighbours(line) if fits else _doubting(line) for line in laid.lines)
        import_transcription(page, replace(laid, lines=lines), given.user, given.verified)
        PageStudy.objects.filter(page=page).update(read_with_examples=None, urgency=Urgency.NONE)
    else:
        _suggest(page, informed)
    unplaced = "".join(character.text for character in laid.unplaced)
    return {"glyphs": len(laid.glyphs), "unplaced": len(laid.unplaced), "unplaced_text": unplaced, "fits": fits}


def _trusting_neighbours(line: ocr.Line) -> ocr.Line:
    """A detected glyph that the classifier can't read is still placed surely when both its neighbours are."""
    doubted = [False, *(glyph.inferred for glyph in line.glyphs), False]
    glyphs = (
        replace(glyph, inferred=False) if glyph.candidates and not (before or after) else glyph
        for glyph, before, after in zip(line.glyphs, doubted, doubted[2:], strict=False)
    )
    return replace(line, glyphs=tuple(glyphs))


def _doubting(line: ocr.Line) -> ocr.Line:
    """Inferred glyphs are stored as suggestions."""
    return replace(line, glyphs=tuple(replace(glyph, inferred=True) for glyph in line.glyphs))
