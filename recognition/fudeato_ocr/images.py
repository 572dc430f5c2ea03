"""Opens scans in any supported form as upright 8-bit sRGB, decoding no more than is asked for."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import cv2
import numpy as np
import pyvips
from numpy.typing import NDArray

from fudeato_ocr.errors import ImageError
from fudeato_ocr.image_formats import DECODING_ERRORS, check_size, format_of
from fudeato_ocr.messages import _
from fudeato_ocr.page import Box

TWELVE_BIT_WHITE = 4095
_SLIGHT_REDUCTION = 0.7

# libvips would otherwise keep decoded files, and answer from them after a file has changed.
pyvips.cache_set_max(0)


class Scan:
    """One page image. All coordinates are pixels of the upright, full-size picture."""

    def __init__(self, load: Callable[[int], pyvips.Image], name: str, most_shrink: int = 1) -> None:
        """`load(n)` gives the picture reduced by a factor of at most n, a power of two up to `most_shrink`."""
        self._most_shrink = most_shrink
        self.name = name
        self._load = load
        self._stream: Callable[[], pyvips.Image] | None = None
        with _naming_errors(name):
            full = load(1)
            check_size(full.width, full.height)
            self.orientation: int = full.get("orientation") if full.get_typeof("orientation") else 1
            """As EXIF numbers it. The picture has already been turned by it."""
            self._levels = {1: _upright_srgb(full)}
        self.width: int = self._levels[1].width
        self.height: int = self._levels[1].height

    @classmethod
    def open(cls, path: Path | str, frame: int = 0, name: str | None = None) -> Scan:
        """`name` is what error messages call the file."""
        path = Path(path)
        with _naming_errors(name or path.name):
            found = format_of(path)
            scan = cls(partial(found.load, path, frame), name or path.name, found.most_shrink(path))
        scan._stream = partial(found.stream, path, frame) if found.stream else None
        return scan

    @classmethod
    def from_array(cls, pixels: NDArray[np.uint8]) -> Scan:
        if pixels.size == 0:
            raise ImageError(_("The image has no pixels."))
        image = pyvips.Image.new_from_array(pixels, interpretation="auto")
        return cls(lambda _shrink: image, "image")

    def image(self, scale: float = 1.0, box: Box | None = None) -> pyvips.Image:
        """The part of `box` that lies on the page, scaled. Nothing is decoded until the result is used."""
        return self.sized(*self._placed(scale, box))

    def streamed(self) -> pyvips.Image:
        """The whole picture for one pass from top to bottom, which spares decoding it into a file first."""
        image = self._stream() if self._stream else None
        # Turning a picture, and looking for 12-bit samples, each take more than one pass.
        if (
            image is None
            or image.format != "uchar"
            or (image.get_typeof("orientation") and image.get("orientation") > 1)
        ):
            return self.image()
        return _upright_srgb(image)

    def sized(self, box: Box, width: int, height: int) -> pyvips.Image:
        """A box that lies on the page, at exactly this size."""
        return _resized(self._part(box, width, height), width, height)

    def _part(self, box: Box, width: int, height: int) -> pyvips.Image:
        """From the smallest level that has about this size or more."""
        # A size that was rounded up by a pixel is no reason to decode a level four times as large.
        reduction = min(box.width / max(1, width - 1), box.height / max(1, height - 1))
        level = self._level(2 ** max(0, math.floor(math.log2(reduction))))
        across, down = level.width / self.width, level.height / self.height
        left, top = int(box.x * across), int(box.y * down)
        return level.crop(left, top, max(1, round(box.right * across) - left), max(1, round(box.bottom * down) - top))

    def _placed(self, scale: float, box: Box | None) -> tuple[Box, int, int]:
        whole = Box(0, 0, self.width, self.height)
        box = whole.intersection(box or whole)
        if box.area == 0:
            raise ImageError(f"{self.name}: " + _("the box holds no pixel of the page."))
        return box, max(1, round(box.width * scale)), max(1, round(box.height * scale))

    def pixels(self, scale: float = 1.0, box: Box | None = None) -> NDArray[np.uint8]:
        """Height by width by RGB."""
        box, width, height = self._placed(scale, box)
        with self.decoding():
            part = self._part(box, width, height)
            # OpenCV is several times quicker, but it would skip pixels in a stronger reduction.
            is_slight = part.width * _SLIGHT_REDUCTION < width and part.height * _SLIGHT_REDUCTION < height
            pixels: NDArray[np.uint8] = (part if is_slight else _resized(part, width, height)).numpy()
        return pixels if pixels.shape[:2] == (height, width) else np.asarray(cv2.resize(pixels, (width, height)))

    @contextmanager
    def decoding(self) -> Iterator[None]:
        """Wraps any use of `image()`: damage past a file's header shows only then."""
        with _naming_errors(self.name):
            yield

    def _level(self, shrink: int) -> pyvips.Image:
        shrink = min(shrink, self._most_shrink)
        if shrink not in self._levels:
            self._levels[shrink] = _upright_srgb(self._load(shrink))
        return self._levels[shrink]


def count_frames(path: Path | str, name: str | None = None) -> int:
    """The number of pages in a file. The smaller levels of a pyramid are not pages."""
    path = Path(path)
    with _naming_errors(name or path.name):
        return format_of(path).count(path)


def _resized(image: pyvips.Image, width: int, height: int) -> pyvips.Image:
    if (width, height) == (image.width, image.height):
        return image
    return image.resize(width / image.width, vscale=height / image.height, kernel="linear")


def _upright_srgb(image: pyvips.Image) -> pyvips.Image:
    image = image.autorot()
    if image.format == "ushort" and image.max() <= TWELVE_BIT_WHITE:
        # Scanners store 12-bit samples in 16-bit files, which would come out nearly black.
        image = (image * (65535 / TWELVE_BIT_WHITE)).cast("ushort")
    if image.interpretation != "srgb":
        image = image.colourspace("srgb")
    if image.hasalpha():
        image = image.flatten(background=255)
    return image.extract_band(0, n=3).cast("uchar")


@contextmanager
def _naming_errors(name: str) -> Iterator[None]:
    try:
        yield
    except ImageError as error:
        if str(error).startswith(f"{name}: "):
            raise
        raise ImageError(f"{name}: {error}") from error
    except FileNotFoundError as error:
        raise ImageError(f"{name}: " + _("no such file or directory.")) from error
    except (IsADirectoryError, PermissionError) as error:
        raise ImageError(f"{name}: " + _("it is no file that can be read. Check its permissions.")) from error
    except DECODING_ERRORS as error:
        # A decoder's own words help nobody who has to mend the file, and stay in the chain for those who debug.
        raise ImageError(f"{name}: " + _("the file is damaged or cut short. Copy or save it again.")) from error
