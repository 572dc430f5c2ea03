"""Vertical shapes of characters, gathered from the machine's fonts into one small font for a PDF."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont, TTLibError, newTable
from fontTools.ttLib.tables._g_l_y_f import Glyph

from fudeato_ocr.errors import InputError
from fudeato_ocr.kana import DAKUTEN, HANDAKUTEN

EM, ASCENT = 1000, 880
FONT_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.local/share/fonts",
    "~/Library/Fonts",
    "/Library/Fonts",
    "/System/Library/Fonts",
)
FONT_NAMES = ("ipamjm.ttf", "NotoSerifCJK*Regular.*", "ヒラ*明朝*.ttc", "ipa*m.ttf", "NotoSansCJK*Regular.*")
"""Best first. IPAmj Mincho has 60,000 kanji, their variants and the hentaigana."""
HENTAIGANA = Path(__file__).parents[2] / "static" / "dist" / "hentaigana.woff2"
NO_SHAPE = "〓"


class Shape(NamedTuple):
    outline: bytes
    left: int
    advance: int
    """Down the column."""


class _Font:
    def __init__(self, path: Path) -> None:
        try:
            self.file = TTFont(path, fontNumber=0, lazy=True)
            self.names = self.file.getBestCmap()
        except (OSError, TTLibError) as error:
            raise InputError(_("%(name)s cannot be read as a font.") % {"name": path}) from error
        self.shapes, self.scale = self.file.getGlyphSet(), EM / self.file["head"].unitsPerEm

    def name_of(self, text: str) -> str | None:
        name = self._variants.get(text[:2]) or self.names.get(ord(text[0]))
        return self._vertical.get(name, name) if name and not text.isascii() else name

    @cached_property
    def _variants(self) -> dict[str, str]:
        tables = (each.uvsDict for each in self.file["cmap"].tables if each.format == 14)
        return {chr(base) + chr(mark): name for each in tables for mark in each for base, name in each[mark] if name}

    @cached_property
    def _vertical(self) -> dict[str, str]:
        """Brackets, punctuation and small kana have other shapes in a column."""
        if "GSUB" not in self.file:
            return {}
        rules = self.file["GSUB"].table
        features = (each.Feature for each in rules.FeatureList.FeatureRecord if each.FeatureTag == "vert")
        parts = (
            part for each in features for n in each.LookupListIndex for part in rules.LookupList.Lookup[n].SubTable
        )
        mappings = (getattr(getattr(part, "ExtSubTable", part), "mapping", {}) for part in parts)
        return {old: new for mapping in mappings for old, new in mapping.items()}


class Typeface:
    def __init__(self) -> None:
        self._waiting, self._fonts, self._shapes = list(_font_files()), list[_Font](), dict[str, Shape]()
        self.missing: set[str] = set()
        if not self._font_with("候"):
            raise InputError(_("A PDF needs a Japanese font on the server. Install IPAmj Mincho (fonts-ipamj-mincho)."))

    def shape(self, text: str) -> Shape:
        """Of one character, with its selector or voicing mark."""
        if text not in self._shapes:
            self._shapes[text] = self._drawn(text)
        return self._shapes[text]

    def font_file(self, texts: Sequence[str]) -> bytes:
        """Its glyph 1 is the first of the texts."""
        shapes = {".notdef": Shape(b"", 0, EM)} | {f"g{n}": self.shape(text) for n, text in enumerate(texts)}
        font = FontBuilder(EM, isTTF=True)
        font.font.recalcBBoxes = False
        font.setupGlyphOrder(list(shapes))
        font.setupCharacterMap({})
        # `setupGlyf` would unpack and pack every outline again, for each document.
        font.font["loca"], font.font["glyf"] = newTable("loca"), newTable("glyf")
        font.font["glyf"].glyphOrder = list(shapes)
        font.font["glyf"].glyphs = {name: Glyph(each.outline) for name, each in shapes.items()}
        font.setupHorizontalMetrics({name: (EM, each.left) for name, each in shapes.items()})
        font.setupHorizontalHeader(ascent=ASCENT, descent=ASCENT - EM, advanceWidthMax=EM)
        font.updateHead(xMin=-EM, yMin=-EM, xMax=2 * EM, yMax=2 * EM)
        font.setupPost(keepGlyphNames=False)
        font.font["maxp"].maxPoints, font.font["maxp"].maxContours = 4000, 200
        font.save(file := BytesIO())
        return file.getvalue()

    def _drawn(self, text: str) -> Shape:
        if not (font := self._font_with(text)):
            self.missing.add(text)
            return self.shape(NO_SHAPE)
        pen, width = TTGlyphPen(None), font.shapes[font.name_of(text)].width * font.scale
        if text.isascii():
            _draw(font, text, pen, (0, -1, 1, 0, EM - ASCENT, ASCENT))
        else:
            _draw(font, text, pen, (1, 0, 0, 1, (EM - width) / 2, 0))
        if text[-1] in DAKUTEN + HANDAKUTEN and (marks := self._font_with(mark := chr(ord(text[-1]) + 2))):
            _draw(marks, mark, pen, (1, 0, 0, 1, 0.72 * EM, 0), upright=True)
        glyph = pen.glyph()
        return Shape(glyph.compile(None), getattr(glyph, "xMin", 0), round(width) if text.isascii() else EM)

    def _font_with(self, text: str) -> _Font | None:
        while not (found := next((font for font in self._fonts if font.name_of(text)), None)) and self._waiting:
            self._fonts.append(_Font(self._waiting.pop(0)))
        return found


def _draw(font: _Font, text: str, pen: Any, matrix: tuple[float, ...], upright: bool = False) -> None:
    outline = DecomposingRecordingPen(font.shapes)
    font.shapes[font.names[ord(text)] if upright else font.name_of(text)].draw(outline)
    scaled = (*(each * font.scale for each in matrix[:4]), *matrix[4:])
    outline.replay(TransformPen(Cu2QuPen(pen, 1, reverse_direction="glyf" not in font.file), scaled))


def _font_files() -> Iterator[Path]:
    yield from map(Path, settings.EDITION_FONTS)
    for name in FONT_NAMES:
        yield from sorted(path for folder in FONT_FOLDERS for path in Path(folder).expanduser().rglob(name))[:1]
    yield from filter(Path.exists, [HENTAIGANA])
