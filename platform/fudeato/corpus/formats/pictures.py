"""Page images and glyph crops as JPEG, in the page's own coordinate system."""

from functools import cached_property
from io import BytesIO
from pathlib import Path

from PIL import Image

from fudeato.corpus.records import PageRecord
from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box

QUALITY = 92
LONGEST_JPEG_SIDE = 65_500
# A page up to this size is decoded once. From a larger one, each crop decodes only its own tiles.
WHOLE_PAGE_PIXELS = 30_000_000


def save_page_image(record: PageRecord, folder: Path) -> str:
    """Returns the file's name. A scroll that is too long for JPEG is saved as PNG."""
    scan = scan_of(record.page)
    fits = max(scan.width, scan.height) <= LONGEST_JPEG_SIDE
    path = folder / f"{record.stem}.{'jpg' if fits else 'png'}"
    with scan.decoding():
        # `write_to_file` would take brackets in the name for options.
        picture = scan.image()
        encoded = picture.jpegsave_buffer(Q=QUALITY, keep="none") if fits else picture.pngsave_buffer(keep="none")
    path.write_bytes(encoded)
    return path.name


def with_margin(box: Box, page: Page) -> Box:
    margin = min(box.width, box.height) // 8
    wider = Box(box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin)
    return wider.intersection(Box(0, 0, page.width, page.height))


def crop_jpeg(page: Page, box: Box) -> bytes:
    return _jpeg(Image.fromarray(scan_of(page).pixels(box=box)))


def _jpeg(picture: Image.Image) -> bytes:
    file = BytesIO()
    picture.save(file, "JPEG", quality=QUALITY)
    return file.getvalue()


class Crops:
    """For many crops of one page."""

    def __init__(self, page: Page) -> None:
        self._page = page

    def jpeg(self, box: Box) -> bytes:
        if self._page.width * self._page.height > WHOLE_PAGE_PIXELS:
            return _jpeg(Image.fromarray(self._scan.pixels(box=box)))
        return _jpeg(self._whole.crop((box.x, box.y, box.right, box.bottom)))

    @cached_property
    def _scan(self) -> Scan:
        return scan_of(self._page)

    @cached_property
    def _whole(self) -> Image.Image:
        return Image.fromarray(self._scan.pixels())
