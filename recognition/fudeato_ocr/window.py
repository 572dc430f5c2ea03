"""A part of a scan, turned upright so that it can be read, and the way back to the page's pixels."""

from dataclasses import dataclass, replace

from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box, Glyph, Outline, Page

_MOST_SHRINK = 32


@dataclass(frozen=True)
class Window:
    page: Scan
    box: Box
    """It must lie on the page."""
    turn: int = 0
    """Degrees clockwise."""

    @property
    def scan(self) -> Scan:
        if not self.turn and self.box == (0, 0, self.page.width, self.page.height):
            return self.page
        return Scan(lambda n: self.page.image(1 / n, self.box).rot(f"d{self.turn}"), self.page.name, _MOST_SHRINK)

    def box_on_page(self, box: Box) -> Box:
        return Box.around(self._on_page(box.corners))

    def glyph_on_page(self, glyph: Glyph) -> Glyph:
        outline = glyph.outline and self._on_page(glyph.outline)
        return replace(glyph, box=self.box_on_page(glyph.box), outline=outline)

    def reading_on_page(self, reading: Page) -> Page:
        lines = tuple(replace(line, glyphs=tuple(map(self.glyph_on_page, line.glyphs))) for line in reading.lines)
        regions = tuple(
            replace(region, outline=self._on_page(region.outline), turn=(region.turn + self.turn) % 360)
            for region in reading.regions
        )
        return replace(reading, width=self.page.width, height=self.page.height, lines=lines, regions=regions)

    def _on_page(self, points: Outline) -> Outline:
        left, top, width, height = self.box
        turned_back = (
            {0: (x, y), 90: (y, height - x), 180: (width - x, height - y), 270: (width - y, x)}[self.turn]
            for x, y in points
        )
        return tuple((left + x, top + y) for x, y in turned_back)
