"""Gets the largest picture that a server of the IIIF Image API will give: whole if it can, otherwise in tiles."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyvips
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from fudeato.intake.fetch import Fetcher, StatusError, UnavailableError
from fudeato.intake.iiif.values import Node, first, listed, nodes, number, parse_json
from fudeato.intake.limits import MEGABYTE
from fudeato_ocr.errors import ImageError, InputError
from fudeato_ocr.image_formats import check_size
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box

LARGEST_PIECE = 2048
MOST_TILES = 40_000
LONGEST_JPEG_SIDE = 65_500
QUALITY = 95


@dataclass(frozen=True)
class Service:
    address: str
    version: int
    width: int
    height: int
    is_static: bool
    """Level 0: only the listed sizes and tiles exist."""
    caps: tuple[float, float, float]
    """The most width, height and area of one answer."""
    sizes: tuple[tuple[int, int], ...]
    tile: tuple[int, int]
    tile_factor: int
    """The smallest reduction at which there are tiles."""

    @property
    def gives_whole(self) -> bool:
        return self.width <= self.caps[0] and self.height <= self.caps[1] and self.width * self.height <= self.caps[2]

    def request(self, region: Box | None = None, size: tuple[int, int] | None = None) -> str:
        """In the canonical form, which is the only one that a static server has files for."""
        whole = region is None or region == (0, 0, self.width, self.height)
        part = "full" if whole else ",".join(map(str, region or ()))
        if size is None:
            scale = "max" if self.version == 3 else "full"
        else:
            scale = f"{size[0]},{size[1]}" if self.version == 3 else f"{size[0]},"
        return f"{self.address}/{part}/{scale}/0/{'native' if self.version == 1 else 'default'}.jpg"


def read_service(info: Node, address: str) -> Service:
    width, height = number(info.get("width")), number(info.get("height"))
    if not width or not height:
        raise InputError(_("The image service states no size."))
    stated = f"{info.get('@context')} {info.get('type')} {next(iter(listed(info.get('profile'))), '')}"
    version = (
        3 if re.search(r"image/3|Service3| level\d$", stated) else 1 if re.search(r"image/1|image-api", stated) else 2
    )
    caps = {name: value for each in (*nodes(info.get("profile")), info) for name, value in each.items()}
    widest = number(caps.get("maxWidth")) or math.inf
    tile = first(info.get("tiles"))
    return Service(
        address,
        version,
        width,
        height,
        is_static="level0" in stated,
        caps=(widest, number(caps.get("maxHeight")) or widest, number(caps.get("maxArea")) or math.inf),
        sizes=tuple((number(size.get("width")), number(size.get("height"))) for size in nodes(info.get("sizes"))),
        tile=(number(tile.get("width")), number(tile.get("height") or tile.get("width"))),
        tile_factor=min(filter(None, map(number, listed(tile.get("scaleFactors")))), default=1),
    )


def fetch_service(address: str, fetcher: Fetcher) -> Service:
    return read_service(parse_json(fetcher.read(f"{address}/info.json", MEGABYTE)), address)


def fetch_largest(service: Service, fetcher: Fetcher, folder: Path) -> Path:
    """Raises `StatusError` when the service gives nothing."""
    check_size(service.width, service.height)
    whole, given = folder / "whole", None
    if service.gives_whole:
        with suppress(StatusError, UnavailableError):
            fetcher.download(service.request(), whole)
            given = Scan.open(whole, name=service.address)
    # Many servers cap their answers without saying so.
    if given and given.width * given.height >= (service.width - 1) * (service.height - 1):
        return whole
    with suppress(StatusError):
        if pieces := _piece_size(service, given):
            return _stitched(service, pieces, fetcher, folder)
    if given is None:
        largest = max(service.sizes, default=None) if service.is_static else None
        address = service.request(size=largest)
        fetcher.download(address if service.gives_whole else address.replace("/full/full/", "/full/max/"), whole)
    return whole


def save_picture(picture: pyvips.Image, folder: Path) -> Path:
    if max(picture.width, picture.height) <= LONGEST_JPEG_SIDE:
        picture.jpegsave(str(path := folder / "picture.jpg"), Q=QUALITY)
    else:
        picture.tiffsave(str(path := folder / "picture.tif"), tile=True, compression="jpeg", Q=QUALITY)
    return path


def _piece_size(service: Service, given: Scan | None) -> tuple[int, int] | None:
    """Where any region can be asked for, few large ones are kinder to the server than many small tiles."""
    if service.is_static:
        return service.tile if all(service.tile) else None
    known = min(given.width, given.height) if given else math.inf
    side = int(min(LARGEST_PIECE, known, service.caps[0], service.caps[1], math.sqrt(service.caps[2])))
    if service.gives_whole and not given:  # It refused the whole, at a size that it does not tell.
        return service.tile if all(service.tile) else (LARGEST_PIECE // 2, LARGEST_PIECE // 2)
    return side, side


def _stitched(service: Service, piece: tuple[int, int], fetcher: Fetcher, folder: Path) -> Path:
    """Tiles go to their places in a raw file, so that neither memory nor open files grow with the picture."""
    factor = service.tile_factor if service.is_static else 1
    width, height = math.ceil(service.width / factor), math.ceil(service.height / factor)
    if math.ceil(width / piece[0]) * math.ceil(height / piece[1]) > MOST_TILES:
        raise ImageError(_("The server gives this image only in more than %(limit)d tiles.") % {"limit": MOST_TILES})
    raw, tile = folder / "raw", folder / "tile"
    with raw.open("wb") as file:
        for box in _grid(width, height, piece):
            region = Box(*(side * factor for side in box)).intersection(Box(0, 0, service.width, service.height))
            fetcher.download(service.request(region, (box.width, box.height)), tile)
            for y, row in enumerate(_pixels(tile, box, service.address), box.y):
                file.seek((y * width + box.x) * 3)
                file.write(row.tobytes())
    return save_picture(pyvips.Image.rawload(str(raw), width, height, 3, interpretation="srgb"), folder)


def _grid(width: int, height: int, piece: tuple[int, int]) -> Iterator[Box]:
    for y in range(0, height, piece[1]):
        for x in range(0, width, piece[0]):
            yield Box(x, y, min(piece[0], width - x), min(piece[1], height - y))


def _pixels(path: Path, box: Box, name: str) -> NDArray[np.uint8]:
    """At the size that was asked for, which servers miss by a pixel."""
    scan = Scan.open(path, name=name)
    with scan.decoding():
        pixels: NDArray[np.uint8] = scan.sized(Box(0, 0, scan.width, scan.height), box.width, box.height).numpy()
    return pixels
