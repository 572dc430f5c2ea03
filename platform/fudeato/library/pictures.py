"""A page's pixels. Viewer, thumbnails, crops and models all read the one pyramid, so they agree."""

import errno
import os
import shutil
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
PYRAMID: dict[str, object] = {"pyramid": True, "tile": True}
PYRAMID |= {"compression": "jpeg", "Q": PYRAMID_QUALITY, "keep": "none"}
FULL_DISK_BYTES = 16 * 2**20


def scan_of(page: Page) -> Scan:
    try:
        return Scan.open(local_path(str(page.pyramid)), name=page.name)
    except FileNotFoundError as error:
        raise ImageError(f"{page.name}: the stored image is missing.") from error


def store_pyramid(scan: Scan, picture: pyvips.Image) -> str:
    """`picture` is the scan's image, or made from it."""
    # libvips refuses to read a tile that is far larger than its whole picture.
    side = TILE_SIZE if max(picture.width, picture.height) > TILE_SIZE / 2 else TILE_SIZE // 2
    with scratch_folder() as folder:
        path, name = Path(folder) / "pyramid.tif", uuid.uuid4().hex
        try:
            with scan.decoding():
                picture.tiffsave(str(path), tile_width=side, tile_height=side, **PYRAMID)
        except ImageError:
            # libvips reports a full disk as it does a damaged file, and the two must not end alike.
            if shutil.disk_usage(folder).free < FULL_DISK_BYTES:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), folder) from None
            raise
        return store(path, f"pyramids/{name[:2]}/{name}.tif")
