from django.db.models import Q, QuerySet

from fudeato.library.models import OPEN_TO_READ, Collection
from fudeato.transcription.models import Glyph, Legibility, State
from fudeato_ocr.page import Role
from fudeato_ocr.transcription import LEFT_OUT

MAIN_TEXT = (Role.MAIN, Role.HALF_LINE)


def teaching_collections(collection_id: int | None = None) -> QuerySet[Collection]:
    """Those that a collection's own model may learn from, or the site's, which all read with and may be downloaded."""
    if collection_id:
        return Collection.objects.filter(pk=collection_id)
    return Collection.objects.filter(Q(visibility__in=OPEN_TO_READ) | Q(teaches_site_model=True))


def teaches(glyph: Glyph) -> bool:
    """Whether a model may learn from the glyph. A struck-out or half-lost character is no sample of its shape."""
    return teaches_given_a_box(glyph) and glyph.sure_box is not None


def teaches_given_a_box(glyph: Glyph) -> bool:
    is_legible = glyph.legibility == Legibility.READABLE and glyph.text != LEFT_OUT and not glyph.unsure
    return is_legible and glyph.role in MAIN_TEXT and glyph.state == State.VERIFIED
