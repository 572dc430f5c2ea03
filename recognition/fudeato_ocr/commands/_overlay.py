"""Draws what was read onto its page."""

from functools import cache

from PIL import Image, ImageDraw, ImageFont

from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Glyph, Page, RegionKind, Role
from fudeato_ocr.training.data.fonts import find_font

_LONGEST_SIDE = 2400
_FONTS = (
    "ipamjm.ttf",
    "NotoSansCJK*.tt[cf]",
    "NotoSerifCJK*.tt[cf]",
    "ヒラキ*.ttc",
    "Hiragino*.ttc",
    "ipa*.ttf",
    "kouzan-mouhitsu.ttf",
)
_SURE, _DOUBTFUL, _RUBY, _ORDER, _PICTURE = "#0b7a3b", "#d4380d", "#7b5cd6", "#1668dc", "#d48806"


def draw_overlay(scan: Scan, page: Page) -> Image.Image:
    """Green boxes are sure, red ones doubtful, violet ones ruby, amber ones pictures. A thread follows each line."""
    scale = min(2.0, _LONGEST_SIDE / max(scan.width, scan.height))
    image = Image.fromarray(scan.pixels(scale))
    image = Image.blend(image, Image.new("RGB", image.size, "white"), 0.35)
    pen = ImageDraw.Draw(image)
    for region in page.regions:
        if region.kind == RegionKind.PICTURE:
            pen.polygon([(x * scale, y * scale) for x, y in region.outline], outline=_PICTURE, width=4)
    for line in page.lines:
        for glyph in line.glyphs:
            _draw_glyph(pen, glyph, line.role, scale)
    for number, line in enumerate((line for line in page.lines if line.role != Role.RUBY), 1):
        centres = [(x * scale, y * scale) for x, y in (glyph.box.centre for glyph in line.glyphs)]
        pen.line(centres, _ORDER)
        pen.text((centres[0][0], line.glyphs[0].box.y * scale - 4), str(number), _ORDER, anchor="mb", font_size=22)
    return image


def _draw_glyph(pen: ImageDraw.ImageDraw, glyph: Glyph, role: Role, scale: float) -> None:
    colour = _RUBY if role == Role.RUBY else _SURE if glyph.confidence >= 0.9 else _DOUBTFUL
    x, y, width, height = (value * scale for value in glyph.box)
    pen.rectangle((x, y, x + width, y + height), outline=colour, width=2)
    if role != Role.RUBY and (font := _font()):
        pen.text((x - 2, y + height / 2), glyph.text, colour, font, "rm", stroke_width=2, stroke_fill="white")


@cache
def _font() -> ImageFont.FreeTypeFont | None:
    """Without a Japanese font the overlay has boxes and order only."""
    for name in _FONTS:
        try:
            return ImageFont.truetype(find_font(name), 26)
        except InputError:
            continue
    return None
