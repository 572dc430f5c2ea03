"""Finds the boxes of a page's typed text, reads what nobody has typed, and stores the result."""

from typing import TypedDict

from fudeato.learning.models import STALE, GivenText, PageStamp
from fudeato.learning.workers.aligning import align_page
from fudeato.learning.workers.embeddings import Embeddings, embed_page
from fudeato.learning.workers.opinions import note_disagreements, opinions_on
from fudeato.learning.workers.readers import CollectionReader, options_for, reader_for
from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.models import Glyph, Kind, PageProgress, State
from fudeato.transcription.suggestions import main_confidences, store_suggestions, wants_suggestions
from fudeato_ocr import page as ocr
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.spans import IN_THE_COLUMN

FULL_PAGE = 150
"""Glyphs. A longer page is no better a lesson, only more work."""
LEAST_SUPPORT = 0.3
"""When a smaller share of a text's characters is surely found, it may be another page's text."""


class PageReport(TypedDict, total=False):
    """The result of a page's job, which an import's summary shows."""

    model: str
    glyphs: int
    engines: list[str]
    engine_errors: list[str]
    # Only where the page's text was given
    unplaced: int
    unplaced_text: str
    fits: bool


def read_page(page: Page) -> PageReport:
    _import_given_text(page)
    informed = reader_for(page.document.collection)
    align_page(page)
    result, embeddings = _suggest(page, informed) if wants_suggestions(page) else (_how_the_text_fits(page), {})
    embed_page(page, informed.version, embeddings)
    return result | {"model": informed.version.name}


def lesson_in(reading: ocr.Page) -> float:
    """From 0 to 1. Glyphs at even odds teach the most: sure ones are known, and hopeless ones are often stains."""
    confidences = main_confidences(reading)
    return sum(4 * each * (1 - each) for each in confidences) / max(len(confidences), FULL_PAGE)


def _suggest(page: Page, informed: CollectionReader) -> tuple[PageReport, Embeddings]:
    collection, (opinions, errors) = page.document.collection, opinions_on(page)
    reading, embeddings = informed.reader.read_and_embed(scan_of(page), options_for(collection), opinions)
    for opinion in opinions:
        note_disagreements(page, reading, opinion.engine)
    if is_stored := store_suggestions(page, reading, informed.version.name):
        PageProgress.objects.filter(page=page).update(priority=lesson_in(reading))
    # A page that someone has open is read again once they have left it.
    stamp = {"suggested_with": str(informed.stamp) if is_stored else STALE}
    PageStamp.objects.update_or_create(stamp, {**stamp, "collection": collection}, page=page)
    report = PageReport(glyphs=len(reading.glyphs))
    if opinions:
        report["engines"] = [opinion.engine for opinion in opinions]
    if errors:
        report["engine_errors"] = errors
    return report, embeddings


def _how_the_text_fits(page: Page) -> PageReport:
    in_columns = Glyph.objects.all().filter(page=page, role__in=IN_THE_COLUMN).in_reading_order()
    glyphs = [glyph for glyph in in_columns if glyph.text.strip()]
    unplaced = [glyph.text for glyph in glyphs if not glyph.box]
    fits = sum(bool(glyph.sure_box) for glyph in glyphs) >= LEAST_SUPPORT * len(glyphs)
    return {"glyphs": len(glyphs), "unplaced": len(unplaced), "unplaced_text": "".join(unplaced), "fits": fits}


def _import_given_text(page: Page) -> None:
    if given := GivenText.objects.filter(page=page).first():
        if given.is_new or not page.decisions.filter(kind=Kind.IMPORT).exists():
            import_transcription(
                page, read_koji(given.text), None, State.VERIFIED if given.verified else State.CONFIRMED
            )
        GivenText.objects.filter(page=page).update(is_new=False)
