"""Makes one image file of a canvas. A page has the pixels of its image, whatever size the canvas states."""

from pathlib import Path

import pyvips
from django.utils.translation import gettext as _

from fudeato.intake.address_guard import RefusedAddressError
from fudeato.intake.fetch import Fetcher, StatusError
from fudeato.intake.iiif.image_service import fetch_largest, fetch_service, save_picture
from fudeato.intake.iiif.manifests import Canvas, Painting
from fudeato_ocr.errors import InputError
from fudeato_ocr.image_formats import check_size
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box

MOST_PAINTINGS = 100
PAPER = 255


def fetch_picture(canvas: Canvas, fetcher: Fetcher, folder: Path) -> tuple[Path, int | None]:
    """The file, and how wide it would have been if the server had given the whole image."""
    if not canvas.paintings:
        raise InputError(_("The manifest has no image for this page."))
    if len(canvas.paintings) > MOST_PAINTINGS:
        raise InputError(_("The page is made of more than %(limit)d images.") % {"limit": MOST_PAINTINGS})
    fetched = [_fetch(painting, fetcher, folder / str(index)) for index, painting in enumerate(canvas.paintings)]
    scans = [(Scan.open(path, name=canvas.name), width) for path, width in fetched]
    only = canvas.paintings[0]
    if len(fetched) == 1 and only.region in ("", "full") and only.rotation in ("", "0"):
        return fetched[0][0], _full_width(scans[0][0].width, scans)
    with scans[0][0].decoding():
        parts = [
            _selected(scan, width, painting) for (scan, width), painting in zip(scans, canvas.paintings, strict=True)
        ]
        picture = parts[0] if len(parts) == 1 else _composed(canvas, parts)
        return save_picture(picture, folder), _full_width(picture.width, scans)


def _full_width(width: int, scans: list[tuple[Scan, int]]) -> int | None:
    """Servers miss a size by a pixel or two."""
    shortfall = max(stated / scan.width if stated > scan.width + 2 else 1 for scan, stated in scans)
    return round(width * shortfall) if shortfall > 1 else None


def _fetch(painting: Painting, fetcher: Fetcher, folder: Path) -> tuple[Path, int]:
    """The file, and the width of the whole image, which regions refer to. That is 0 when it is the file's own."""
    folder.mkdir()
    service = None
    try:
        if painting.service:
            service = fetch_service(painting.service, fetcher)
            return fetch_largest(service, fetcher, folder), service.width
    except InputError as error:
        # The image's own address often works where its service is gone or broken.
        is_final = isinstance(error, RefusedAddressError) or (service and not isinstance(error, StatusError))
        if is_final or not painting.address:
            raise
    fetcher.download(painting.address, folder / "image")
    return folder / "image", service.width if service else painting.width if painting.service else 0


def _selected(scan: Scan, stated_width: int, painting: Painting) -> pyvips.Image:
    scale = scan.width / stated_width if stated_width else 1
    picture = scan.image(box=_region(painting.region, scan.width, scan.height, scale))
    if painting.rotation.startswith("!"):
        picture = picture.fliphor()
    degrees = painting.rotation.lstrip("!")
    if degrees in ("90", "180", "270"):
        return picture.rot(f"d{degrees}")
    return picture


def _region(text: str, width: int, height: int, scale: float) -> Box:
    """`scale` turns the text's pixels into those of a picture of this size."""
    if text in ("", "full", "square"):
        return Box(0, 0, width, height)
    across, down = (width / 100, height / 100) if text.startswith("pct:") else (scale, scale)
    try:
        x, y, wide, high = map(float, text.removeprefix("pct:").split(","))
        box = Box(round(x * across), round(y * down), round(wide * across), round(high * down))
    except (ValueError, OverflowError):
        box = Box(0, 0, 0, 0)
    if box.intersection(Box(0, 0, width, height)).area == 0:
        raise InputError(_('"%(region)s" is no region of the image.') % {"region": text[:80]})
    return box


def _composed(canvas: Canvas, parts: list[pyvips.Image]) -> pyvips.Image:
    """At the first image's resolution. Later images lie on top."""
    width, height = (
        (canvas.width, canvas.height) if canvas.width and canvas.height else (parts[0].width, parts[0].height)
    )
    scale = parts[0].width / _region(canvas.paintings[0].target, width, height, 1).width
    width, height = max(1, round(width * scale)), max(1, round(height * scale))
    check_size(width, height)
    picture = (pyvips.Image.black(width, height, bands=3) + PAPER).cast("uchar").copy(interpretation="srgb")
    for painting, part in zip(canvas.paintings, parts, strict=True):
        box = _region(painting.target, width, height, scale)
        check_size(box.width, box.height)
        picture = picture.insert(part.resize(box.width / part.width, vscale=box.height / part.height), box.x, box.y)
    return picture
