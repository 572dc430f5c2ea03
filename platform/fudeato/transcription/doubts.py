from collections.abc import Iterable, Mapping
from uuid import UUID

from django.db import transaction

from fudeato.library.models import Page
from fudeato.transcription.leases import is_open
from fudeato.transcription.models import Glyph, Kind, Revision, State
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.review import DOUBTED_BY_MODEL


def return_to_review(glyph_ids: Iterable[UUID], model_name: str, readings: Mapping[UUID, str] | None = None) -> int:
    """Verified glyphs that a model disputes need a second person again, and its `readings` lead their candidates.

    A glyph returns only once: when people stand by it, they have the last word. Open pages are passed over.
    """
    wanted = set(glyph_ids)
    wanted -= set(
        Revision.objects.filter(glyph__in=wanted, decision__kind=Kind.MODEL_DOUBT).values_list("glyph", flat=True)
    )
    pages = Page.objects.filter(pk__in=Glyph.objects.filter(pk__in=wanted).values("page")).select_related("document")
    return sum(_return_on(page, wanted, model_name, readings or {}) for page in pages)


@transaction.atomic
def _return_on(page: Page, wanted: set[UUID], model_name: str, readings: Mapping[UUID, str]) -> int:
    edit = PageEdit(page, None, Kind.MODEL_DOUBT)
    glyphs = [glyph for glyph in edit.load_all() if glyph.pk in wanted and glyph.state == State.VERIFIED]
    if not glyphs or is_open(page):
        return 0
    edit.decision.note = model_name
    for glyph in glyphs:
        if reading := readings.get(glyph.pk):
            confidence = dict(glyph.candidates).get(reading, 0.0)
            glyph.candidates = [[reading, confidence], *(other for other in glyph.candidates if other[0] != reading)]
        edit.revise(glyph, DOUBTED_BY_MODEL)
    return len(edit.save())
