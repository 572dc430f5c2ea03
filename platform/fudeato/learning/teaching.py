from django.db.models import Q, QuerySet

from fudeato.library.models import OPEN_TO_READ, Collection
from fudeato.transcription.models import Glyph, Legibility, State
from fudeato_ocr.page import Role
from fudeato_ocr.transcription import LEFT_OUT

MAIN_TEXT = (Role.MAIN, Role.HALF_LINE)


def teaching_collections() -> QuerySet[Collection]:
    """Those that the site's model may learn from. Every collection reads with that model, and it can be downloaded."""
    return Collection.objects.filter(Q(visibility__in=OPEN_TO_READ) | Q(teaches_site_model=True))


def teaches(glyph: Glyph) -> bool:
    """Whether a model may learn from the glyph. A struck-out or half-lost character is no sample of its shape."""
    is_legible = glyph.legibility == Legibility.READABLE and glyph.text != LEFT_OUT and not glyph.unsure
    is_plain = is_legible and glyph.role in MAIN_TEXT
    return is_plain and glyph.state == State.VERIFIED and glyph.sure_box is not None
