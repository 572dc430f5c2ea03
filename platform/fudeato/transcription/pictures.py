"""Addresses of a glyph's pictures."""

from typing import TypedDict

from fudeato.library.iiif import image_path
from fudeato.library.models import Page
from fudeato.transcription.boxes import box_around, on_page
from fudeato.transcription.models import Comment, Glyph
from fudeato_ocr.page import Box
from fudeato_ocr.profiles import Profile

CROP_SIZE = (128, 128)
CONTEXT_SIZE = (640, 640)


class Surroundings(TypedDict):
    """A glyph among its neighbours: a picture, the part of the page that it shows, and the glyph's place."""

    image: str
    region: list[int]
    box: list[int]


def place_of(glyph: Glyph) -> Box:
    """Its box, or else its line, or else its page."""
    return glyph.box or box_around(glyph.line.outline) or Box(0, 0, glyph.page.width, glyph.page.height)


def crop_path(glyph: Glyph) -> str:
    """Upright. Select the glyph with its page, and its line's region."""
    box = place_of(glyph)
    margin = max(box.width, box.height) // 10
    return image_path(glyph.page_id, _grown(box, glyph.page, margin, margin), CROP_SIZE, glyph.line.region.turn)


def spot_path(comment: Comment) -> str:
    return image_path(comment.page_id, Box(*comment.spot), (320, 320)) if comment.spot else ""


def context_of(glyph: Glyph, profile: str) -> Surroundings:
    box, page = place_of(glyph), glyph.page
    size = max((max if glyph.box else min)(box.width, box.height), min(page.width, page.height) // 30)
    along, across = size * 5 // 2, size
    region = _grown(box, page, along, across) if profile == Profile.HORIZONTAL else _grown(box, page, across, along)
    return {"image": image_path(glyph.page_id, region, CONTEXT_SIZE), "region": list(region), "box": list(box)}


def _grown(box: Box, page: Page, sideways: int, upwards: int) -> Box:
    return on_page(Box(box.x - sideways, box.y - upwards, box.width + 2 * sideways, box.height + 2 * upwards), page)
