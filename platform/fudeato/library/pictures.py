"""A page's pixels. Viewer, thumbnails, crops and models all read the one pyramid, so they agree."""

import uuid
from pathlib import Path

import pyvips

from fudeato.library.models import Page
from fudeato.library.storage import local_path, scratch_folder, store
from fudeato_ocr.errors import ImageError
from fudeato_ocr.images import Scan

TILE_SIZE = 512
# From 90 up, libvips stores RGB without chroma subsampling, and files are three times as large.
PYRAMID_QUALITY = 89


def scan_of(page: Page) -> Scan:
    try:
        return Scan.open(local_path(str(page.pyramid)), name=page.name)
    except FileNotFoundError as error:
        raise ImageError(f"{page.name}: the stored image is missing.") from error


def store_pyramid(picture: pyvips.Image) -> str:
    with scratch_folder() as folder:
        path = Path(folder) / "pyramid.tif"
        tiles = {"tile": True, "tile_width": TILE_SIZE, "tile_height": TILE_SIZE}
        picture.tiffsave(str(path), pyramid=True, compression="jpeg", Q=PYRAMID_QUALITY, keep="none", **tiles)
        name = uuid.uuid4().hex
        return store(path, f"pyramids/{name[:2]}/{name}.tif")
