"""Addresses of a glyph's pictures."""

from typing import Any

from fudeato.library.iiif import image_path
from fudeato.transcription.boxes import on_page
from fudeato.transcription.models import Glyph
from fudeato_ocr.page import Box
from fudeato_ocr.profiles import Profile

CROP_SIZE = (128, 128)
CONTEXT_SIZE = (640, 640)


def crop_path(glyph: Glyph) -> str:
    margin = max(glyph.width, glyph.height) // 10
    return image_path(glyph.page_id, _grown(glyph, margin, margin), CROP_SIZE)


def context_of(glyph: Glyph, profile: str) -> dict[str, Any]:
    """The glyph among its neighbours: a picture, the part of the page that it shows, and the glyph's box."""
    size = max(glyph.width, glyph.height, min(glyph.page.width, glyph.page.height) // 30)
    along, across = size * 5 // 2, size
    region = _grown(glyph, along, across) if profile == Profile.HORIZONTAL else _grown(glyph, across, along)
    return {"image": image_path(glyph.page_id, region, CONTEXT_SIZE), "region": list(region), "box": list(glyph.box)}


def _grown(glyph: Glyph, sideways: int, upwards: int) -> Box:
    box = Box(glyph.x - sideways, glyph.y - upwards, glyph.width + 2 * sideways, glyph.height + 2 * upwards)
    return on_page(box, glyph.page)
