from fudeato.transcription.models import Glyph, Legibility, State
from fudeato_ocr.page import Role

MAIN_TEXT = (Role.MAIN, Role.HALF_LINE)


def teaches(glyph: Glyph) -> bool:
    """Whether a model may learn from the glyph. A struck-out or half-lost character is no sample of its shape."""
    is_plain = glyph.legibility == Legibility.READABLE and not glyph.unsure and glyph.role in MAIN_TEXT
    return is_plain and glyph.state == State.VERIFIED
