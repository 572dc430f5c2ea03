"""Recognises a file's format by its first bytes, and picks the library that decodes it."""

import math
import threading
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pi_heif
import pypdfium2
import pyvips
from PIL import BmpImagePlugin, ImageFile, Jpeg2KImagePlugin, TiffImagePlugin

from fudeato_ocr import tiff
from fudeato_ocr.errors import ImageError
from fudeato_ocr.messages import _

MAX_PIXELS = 500_000_000
MAX_DECODING_BYTES = 2_000_000_000
"""For the formats whose decoders hold the whole picture."""
IMAGE_SUFFIXES = frozenset(
    {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".ptif", ".jp2", ".j2k", ".jpx", ".webp", ".heic", ".heif", ".pdf"}
    | {".gif", ".bmp"}
)
DECODING_ERRORS = (pyvips.Error, pypdfium2.PdfiumError, OSError, EOFError, SyntaxError, ValueError, RuntimeError)
PDF_DEFAULT_DPI = 300
PDF_FORM_DEPTH = 4
PDF_POINTS_AN_INCH = 72
_PDFIUM = threading.Lock()
"""It must never be in two threads at once."""
_RAW_STARTS = (b"IIRO", b"IIRS", b"MMOR", b"IIU\0", b"FUJIFILMCCD-RAW")
_STREAMING: dict[str, Any] = {"shrink": 1, "access": "sequential"}


class Format(NamedTuple):
    load: Callable[[Path, int, int], pyvips.Image]
    """Takes the file, the frame, and the most that the picture may be reduced by."""
    count: Callable[[Path], int] = lambda _path: 1
    most_shrink: Callable[[Path], int] = lambda _path: 1
    """The largest reduction that is cheaper to load than the whole picture."""
    stream: Callable[[Path, int], pyvips.Image] | None = None
    """Loads a frame that can be read once, from top to bottom, and is never held whole."""


def format_of(path: Path) -> Format:
    with path.open("rb") as file:
        head = file.read(32)
    if not head:
        raise ImageError(_("the file is empty. Copy or save it again."))
    if (
        head.startswith(_RAW_STARTS)
        or head.startswith(b"ftypcrx", 4)
        or (head[:2] in (b"II", b"MM") and tiff.is_raw(path))
    ):
        raise ImageError(
            _("this is a camera's raw file. Save it as TIFF or JPEG in a photo program such as darktable.")
        )
    for offset, signatures, found in _SIGNATURES:
        if head.startswith(signatures, offset):
            return found
    raise ImageError(_("not an image. Save it as JPEG, PNG, TIFF, JPEG 2000, WebP, HEIC, GIF, BMP or PDF."))


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        message = _("the image is %(width)d x %(height)d pixels; the limit is %(limit)d megapixels. Reduce or cut it.")
        raise ImageError(message % {"width": width, "height": height, "limit": MAX_PIXELS // 10**6})


def _check_memory(size: tuple[int, ...], bytes_a_pixel: int) -> None:
    """`bytes_a_pixel` is the peak while the page is decoded and stored."""
    width, height = size
    check_size(width, height)
    if width * height * bytes_a_pixel > MAX_DECODING_BYTES:
        message = _(
            "the image is %(width)d x %(height)d pixels; in this format the limit is %(limit)d megapixels. "
            "Save it as TIFF, or as JPEG that is not progressive."
        )
        limit = MAX_DECODING_BYTES // bytes_a_pixel // 10**6
        raise ImageError(message % {"width": width, "height": height, "limit": limit})


def _jpeg(path: Path, _frame: int, shrink: int, access: str = "random") -> pyvips.Image:
    image = pyvips.Image.jpegload(str(path), shrink=shrink, access=access, fail_on="truncated")
    if shrink == 1 and image.get_typeof("interlaced"):
        _check_memory((image.width, image.height), 2 * image.bands + 2)
    return image


def _plain(loader: str, bytes_a_pixel: int = 0) -> Format:
    """Without `bytes_a_pixel`, only an interlaced picture is held whole."""

    def load(path: Path, _frame: int, shrink: int, access: str = "random") -> pyvips.Image:
        image = pyvips.Operation.call(loader, str(path), access=access, fail_on="truncated")
        if bytes_a_pixel or image.get_typeof("interlaced"):
            samples = image.bands * (1 if image.format == "uchar" else 2)
            _check_memory((image.width, image.height), bytes_a_pixel or samples + 1)
        return image

    return Format(load, stream=partial(load, **_STREAMING))


def _through_pillow(opener: Callable[[Path], ImageFile.ImageFile], bytes_a_pixel: int) -> Format:
    # The format's own class is used because `Image.open` has a process-wide size limit, lower than ours.
    def load(path: Path, _frame: int, _shrink: int) -> pyvips.Image:
        with opener(path) as image:
            _check_memory(image.size, bytes_a_pixel)
            kept = image.mode in ("L", "RGB", "RGBA", "I;16")
            pixels = np.asarray(image if kept else image.convert("RGBA"))
        return pyvips.Image.new_from_array(pixels, interpretation="auto")

    return Format(load)


def _tiff(path: Path, frame: int, shrink: int, access: str = "random") -> pyvips.Image:
    if not tiff.is_eight_bit_lab(path, frame):
        return tiff.load(path, frame, shrink, access)
    # libvips refuses these files.
    with TiffImagePlugin.TiffImageFile(path) as image:
        image.seek(frame)
        _check_memory(image.size, 16)
        pixels = np.asarray(image.convert("RGB"))
    return pyvips.Image.new_from_array(pixels, interpretation="auto")


def _heif(path: Path, _frame: int, _shrink: int) -> pyvips.Image:
    """Takes the primary picture, which libheif has already turned upright."""
    file = pi_heif.open_heif(path, convert_hdr_to_8bit=True)
    _check_memory(file.size, 10)
    return pyvips.Image.new_from_array(np.array(file), interpretation="auto")


def _pdf(path: Path, frame: int, _shrink: int) -> pyvips.Image:
    with _PDFIUM, closing(_open_pdf(path)) as document:
        page = document[frame]
        scale = _scan_scale(page)
        # A picture is decoded at its own size, however small it stands on the page.
        pictures = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE], max_depth=PDF_FORM_DEPTH)
        rendered = round(page.get_width() * scale), round(page.get_height() * scale)
        for size in (rendered, *(picture.get_px_size() for picture in pictures)):
            _check_memory(size, 10)
        pixels = np.array(page.render(scale=scale, rev_byteorder=True).to_numpy()[:, :, :3])
    return pyvips.Image.new_from_array(pixels, interpretation="auto")


def _scan_scale(page: pypdfium2.PdfPage) -> float:
    """Pixels a point at which a scan that fills the page keeps its own resolution."""
    scales = []
    for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE], max_depth=PDF_FORM_DEPTH):
        area = _area_on_page(image)
        if area > page.get_width() * page.get_height() / 4:
            scales.append(math.sqrt(math.prod(image.get_px_size()) / area))
    # pdfium rounds sizes up, so an exact scale could add a pixel.
    return max(scales, default=PDF_DEFAULT_DPI / PDF_POINTS_AN_INCH) * (1 - 1e-6)


def _area_on_page(image: pypdfium2.PdfObject) -> float:
    """An image is a unit square, which its own matrix and those of the forms around it stretch."""
    area, part = 1.0, image
    while part is not None:
        matrix = part.get_matrix()
        area, part = area * abs(matrix.a * matrix.d - matrix.b * matrix.c), part.container
    return area


def _open_pdf(path: Path) -> pypdfium2.PdfDocument:
    try:
        return pypdfium2.PdfDocument(path)
    except pypdfium2.PdfiumError as error:
        if error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise ImageError(_("the PDF needs a password. Save a copy without one.")) from error
        raise


def _count_pdf_pages(path: Path) -> int:
    with _PDFIUM, closing(_open_pdf(path)) as document:
        return len(document)


_SIGNATURES: list[tuple[int, tuple[bytes, ...], Format]] = [
    (0, (b"\xff\xd8\xff",), Format(_jpeg, most_shrink=lambda _path: 8, stream=partial(_jpeg, **_STREAMING))),
    (0, (b"\x89PNG",), _plain("pngload")),
    (0, (b"GIF8",), _plain("gifload", 8)),
    (8, (b"WEBP",), _plain("webpload", 10)),
    (
        0,
        (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
        Format(_tiff, tiff.count_pages, tiff.most_shrink, partial(_tiff, **_STREAMING)),
    ),
    (0, (b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"), _through_pillow(Jpeg2KImagePlugin.Jpeg2KImageFile, 20)),
    (0, (b"BM",), _through_pillow(BmpImagePlugin.BmpImageFile, 10)),
    (4, (b"ftyphei", b"ftyphev", b"ftypmif1", b"ftypmsf1"), Format(_heif)),
    (0, (b"%PDF",), Format(_pdf, _count_pdf_pages)),
]
