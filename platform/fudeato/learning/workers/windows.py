"""How a region or line of a page is shown to the reader."""

from dataclasses import replace

from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.boxes import on_page
from fudeato.transcription.models import Region
from fudeato_ocr.page import Box
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.window import Window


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
