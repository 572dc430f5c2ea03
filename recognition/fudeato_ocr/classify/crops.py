"""The squares that the classifier sees, cut in the same way for training and for reading."""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE, Floats, Pixels, ink_of, paste, resized, typical_size
from fudeato_ocr.networks.classifier import CROP_SIZE
from fudeato_ocr.page import Box

_MARGIN = 0.07
_MOST_PIXELS = 20e6
_KEPT_ASPECT = 0.6
"""A slim glyph is widened part of the way to a square: it gains pixels and still looks slim."""


def cut(ink: Pixels, box: Sequence[float]) -> Pixels:
    """The ink in and just around an (x, y, width, height) box, centred in a square."""
    x, y, width, height = box
    margin = _MARGIN * max(width, height) + 1
    patch = np.zeros((round(height + 2 * margin), round(width + 2 * margin)), np.uint8)
    paste(patch, ink, margin - x, margin - y)
    longer = max(patch.shape)
    new_height, new_width = (CROP_SIZE * (side / longer) ** _KEPT_ASPECT for side in patch.shape)
    square = np.zeros((CROP_SIZE, CROP_SIZE), np.uint8)
    paste(square, resized(patch, new_width, new_height), (CROP_SIZE - new_width) / 2, (CROP_SIZE - new_height) / 2)
    return square


def cut_all(ink: Pixels, boxes: Iterable[Sequence[float]]) -> Pixels:
    return np.array([cut(ink, box) for box in boxes], np.uint8).reshape(-1, CROP_SIZE, CROP_SIZE)


def cut_from_scan(scan: Scan, boxes: Sequence[Box]) -> Pixels:
    """Crops for boxes in pixels of the scan. Only the part of the scan around them is decoded."""
    whole = Box(0, 0, scan.width, scan.height)
    for box in boxes:
        if not box.intersection(whole).area:
            raise InputError(f"The box {list(box)} has no area on the page")
    if not boxes:
        return cut_all(np.zeros((1, 1), np.uint8), ())
    boxes = [box.intersection(whole) for box in boxes]
    size = round(max(typical_size(boxes), GLYPH_SIZE / 4))
    x, y, width, height = reduce(Box.union, boxes)
    region, scale = Box(x - size, y - size, width + 2 * size, height + 2 * size).intersection(whole), GLYPH_SIZE / size
    if region.area * scale**2 > _MOST_PIXELS and len(boxes) > 1:
        order = np.argsort([box.x if width > height else box.y for box in boxes])
        halves = [cut_from_scan(scan, [boxes[index] for index in half]) for half in np.array_split(order, 2)]
        return np.concatenate(halves)[np.argsort(order)]
    moved = (np.array(boxes) - (region.x, region.y, 0, 0)) * scale
    return cut_all(ink_of(scan.pixels(scale, region)), moved.tolist())


def normalised(crops: Pixels) -> Floats:
    """[n, 48, 48] on a scale to 255 gives float32 [n, 1, 48, 48], with pale and dark ink brought to one strength."""
    values = crops.astype(np.float32)[:, None]
    peak = np.maximum(values.max(axis=(2, 3), keepdims=True), 60)
    return np.asarray(np.clip(values * (1.35 / peak) - 0.17, 0, 1))
