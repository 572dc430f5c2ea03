"""How a region or line of a page is shown to the reader."""

from collections.abc import Iterable
from dataclasses import replace
from uuid import UUID

from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.boxes import box_around, lies_in, on_page
from fudeato.transcription.models import Line, Region
from fudeato_ocr.page import Box, Glyph, RegionKind
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.window import Window


class Upright:
    """A whole page, turned so that the writing of one of its regions stands upright."""

    def __init__(self, page: Page, turn: int) -> None:
        self.window = window_on(page, None, turn)
        self.scan = self.window.scan
        self._way_back = Window(self.scan, Box(0, 0, self.scan.width, self.scan.height), -turn % 360)

    @classmethod
    def around(cls, page: Page, box: Box) -> "Upright":
        """For the smallest region that the box lies in, so that an endorsement wins over the text about it."""
        regions = page.regions.filter(deleted=False).exclude(kind=RegionKind.PICTURE).values_list("outline", "turn")
        holding = [
            (area.area, turn) for outline, turn in regions if (area := box_around(outline)) and lies_in(box, area)
        ]
        return cls(page, min(holding, default=(0, 0))[1])

    def box_in_scan(self, box: Box) -> Box:
        return self._way_back.glyph_on_page(Glyph(box, "")).box


def turns_of_lines(pages: Iterable[Page]) -> dict[UUID, int]:
    """Of those that do not stand upright."""
    return dict(Line.objects.filter(page__in=pages, region__turn__gt=0).values_list("pk", "region__turn"))


def window_on(page: Page, area: Box | None, turn: int) -> Window:
    """With a margin, because people draw tightly and strokes reach out. Without an area, it is the whole page."""
    x, y, width, height = area or Box(0, 0, page.width, page.height)
    margin = min(width // 6, height // 6, max(page.width, page.height) // 100)
    wider = Box(x - margin, y - margin, width + 2 * margin, height + 2 * margin)
    return Window(scan_of(page), on_page(wider, page), turn)


def options_in(region: Region, options: ReadOptions) -> ReadOptions:
    if region.horizontal == options.horizontal:
        return options
    return replace(options, profile=Profile.HORIZONTAL if region.horizontal else ReadOptions().profile, segmenter=None)
