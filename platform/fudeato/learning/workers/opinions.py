"""Asks a collection's outside engines about a page, and keeps score of who is right where they differ from us."""

from django.db.models import F

from fudeato.learning.engines import MOST_FAILURES, choices_of, declared, record_of
from fudeato.learning.models import EngineChoice, EngineReading
from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.boxes import twins
from fudeato.transcription.models import Glyph
from fudeato_ocr import page as ocr
from fudeato_ocr.engines import OWN_ENGINE, Opinion
from fudeato_ocr.errors import EngineError


def opinions_on(page: Page) -> tuple[list[Opinion], list[str]]:
    """With the errors of the engines that have none."""
    collection_id = page.document.collection_id
    readings = [_reading_by(choice, page) for choice in choices_of(collection_id)]
    opinions = [Opinion(r.engine, r.lines, record_of(collection_id, r.engine)) for r in readings if not r.error]
    return opinions, [reading.error for reading in readings if reading.error]


def note_disagreements(page: Page, fused: ocr.Page, engine: str) -> None:
    """Not once some are decided: our reader has then learned the answers from this very page."""
    found = []
    for glyph in fused.glyphs:
        read = {name: each.text for each in glyph.candidates for name in each.engines}
        if engine in read and OWN_ENGINE in read and read[engine] != read[OWN_ENGINE]:
            found.append([glyph.box, read[OWN_ENGINE], read[engine]])
    EngineReading.objects.filter(page=page, engine=engine, theirs_right=0, ours_right=0).update(disagreements=found)


def score_engines(page: Page) -> None:
    """Counts afresh, so that work that was reverted leaves no trace."""
    for reading in EngineReading.objects.filter(page=page).exclude(disagreements=[]).defer("lines"):
        verified = list(Glyph.objects.all().verified().filter(page=page).defer("candidates"))
        pairs = twins([ocr.Box(*box) for box, _, _ in reading.disagreements], [glyph.box for glyph in verified])
        decided = [(verified[true].text, *reading.disagreements[index][1:]) for index, true in pairs.items()]
        EngineReading.objects.filter(pk=reading.pk).update(
            ours_right=sum(true == ours for true, ours, _ in decided),
            theirs_right=sum(true == theirs for true, _, theirs in decided),
        )


def _reading_by(choice: EngineChoice, page: Page) -> EngineReading:
    if known := EngineReading.objects.filter(page=page, engine=choice.engine).first():
        return known
    lines, error = [], f"The engine {choice.engine} was left out, after failing on {MOST_FAILURES} pages in a row."
    if choice.failures < MOST_FAILURES:
        try:
            lines, error = declared()[choice.engine].read(scan_of(page)), ""
        except EngineError as failure:
            error = str(failure)
        EngineChoice.objects.filter(pk=choice.pk).update(failures=F("failures") + 1 if error else 0)
    result = {"collection_id": choice.collection_id, "lines": lines, "error": error}
    return EngineReading.objects.get_or_create(result, page=page, engine=choice.engine)[0]
