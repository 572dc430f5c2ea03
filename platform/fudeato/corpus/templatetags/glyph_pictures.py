from django import template

from fudeato.corpus.formats.pictures import with_margin
from fudeato.corpus.search.hits import Strip
from fudeato.library.iiif import image_path
from fudeato.transcription.models import Glyph
from fudeato.transcription.pictures import place_of

register = template.Library()


@register.filter
def crop_path(glyph: Glyph) -> str:
    return image_path(glyph.page_id, with_margin(place_of(glyph), glyph.page), (192, 192), glyph.line.region.turn)


@register.filter
def strip_path(strip: Strip) -> str:
    return image_path(strip.page_id, strip.box, (640, 640))
