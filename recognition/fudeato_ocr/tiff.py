"""A TIFF's directories may be its pages, the levels of a pyramid, or a scanner's preview."""

import math
from pathlib import Path

import pyvips
from PIL import TiffImagePlugin

_SUBFILE_TYPE, _STRIP_OFFSETS, _ORIENTATION, _STRIP_LENGTHS = 254, 273, 274, 279
_BITS, _PHOTOMETRIC, _SUB_DIRECTORIES, _DNG_VERSION = 258, 262, 330, 50706
_REDUCED_COPY, _CIE_LAB, _SENSOR_DATA = 1, 8, (32803, 34892)


def is_raw(path: Path) -> bool:
    """DNG, NEF, ARW and CR2 are TIFFs whose first picture is a thumbnail."""
    with path.open("rb") as file:
        head = file.read(10)
    if head[2:4] not in (b"*\0", b"\0*"):
        return False
    tags = _tags(path, 0)
    hides_its_picture = _SUB_DIRECTORIES in tags and (tags.get(_SUBFILE_TYPE, 0) & _REDUCED_COPY)
    return (
        head[8:] == b"CR" or _DNG_VERSION in tags or tags.get(_PHOTOMETRIC) in _SENSOR_DATA or bool(hides_its_picture)
    )


def is_eight_bit_lab(path: Path, frame: int) -> bool:
    tags = _tags(path, frame)
    return tags.get(_PHOTOMETRIC) == _CIE_LAB and 8 in tags.get(_BITS, ())


def load(path: Path, frame: int, shrink: int, access: str = "random") -> pyvips.Image:
    image = _directory(path, frame + int(math.log2(shrink)), access)
    if image.get_typeof("tile-width") or (tags := _tags(path, 0)).get(_ORIENTATION, 1) in range(1, 9):
        return image
    # Scanners write orientation 0, and libvips can overlook that only by overlooking missing strips too.
    ends = map(sum, zip(tags.get(_STRIP_OFFSETS, ()), tags.get(_STRIP_LENGTHS, ()), strict=False))
    if max(ends, default=0) > path.stat().st_size:
        raise EOFError("strips are missing")
    return _directory(path, frame, access, fail_on="none")


def count_pages(path: Path) -> int:
    if is_eight_bit_lab(path, 0):
        with TiffImagePlugin.TiffImageFile(path) as image:
            return image.n_frames
    directories = int(_directory(path, 0).get_n_pages())
    has_preview = directories == 2 and _tags(path, 1).get(_SUBFILE_TYPE, 0) & _REDUCED_COPY
    return 1 if has_preview or most_shrink(path) > 1 else directories


def most_shrink(path: Path) -> int:
    if is_eight_bit_lab(path, 0):
        return 1
    first = _directory(path, 0)
    if first.get_n_pages() < 2 or not first.get_typeof("tile-width"):
        return 1
    second = _directory(path, 1)
    is_pyramid = abs(second.width - first.width / 2) <= 1 and abs(second.height - first.height / 2) <= 1
    return int(2 ** (first.get_n_pages() - 1)) if is_pyramid else 1


def _directory(path: Path, index: int, access: str = "random", fail_on: str = "error") -> pyvips.Image:
    return pyvips.Image.tiffload(str(path), page=index, access=access, fail_on=fail_on, unlimited=True)


def _tags(path: Path, index: int) -> TiffImagePlugin.ImageFileDirectory_v2:
    """What libvips does not tell."""
    with path.open("rb") as file:
        head = file.read(16)
        if head.startswith(b"MM\0+"):  # Pillow misreads a big-endian BigTIFF, which is rare enough to go without.
            return TiffImagePlugin.ImageFileDirectory_v2()
        tags = TiffImagePlugin.ImageFileDirectory_v2(head if head.startswith(b"II+") else head[:8])
        for _ in range(index + 1):
            file.seek(tags.next)
            tags.load(file)
        return tags
