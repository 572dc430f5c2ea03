"""Boxes that were made on a photo's stored pixels, by a program that ignored its EXIF orientation."""

from dataclasses import replace

import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.messages import _
from fudeato_ocr.page import Box, Outline
from fudeato_ocr.transcription import Character, Line, Transcription

_LOOKED_AT_PIXELS = 1500
_CLEARLY_BETTER = 1.2


def with_upright_boxes(given: Transcription, scan: Scan) -> Transcription:
    """A file seldom says which pixels it means, so the ink decides. `given` itself, if its boxes stay."""
    if scan.orientation not in range(2, 9) or not _boxes(given):
        return given
    upright, is_quarter = (scan.width, scan.height), scan.orientation > 4
    stored = upright[::-1] if is_quarter else upright
    turned = _turned(given, scan.orientation, given.size or stored)
    if is_quarter and given.size and abs(np.log(scan.width / scan.height)) > 0.02:
        is_stored = (given.size[0] > given.size[1]) != (scan.width > scan.height)
    else:
        is_stored = _fit(turned, scan) > _CLEARLY_BETTER * max(_fit(given, scan), 0)
    remark = _(
        "Its boxes were made before the photo was turned upright as its EXIF data asks. They were turned with it."
    )
    return replace(turned, remarks=(*given.remarks, remark)) if is_stored else given


def _turned(given: Transcription, orientation: int, size: tuple[int, int]) -> Transcription:
    width, height = size

    def points(outline: Outline | None) -> Outline | None:
        is_mirrored, is_flipped = orientation in (2, 3, 7, 8), orientation in (3, 4, 6, 7)
        moved = ((width - x if is_mirrored else x, height - y if is_flipped else y) for x, y in outline or ())
        return tuple((y, x) if orientation > 4 else (x, y) for x, y in moved) or None

    def character(each: Character) -> Character:
        return each._replace(box=each.box and Box.around(points(each.box.corners) or ()), outline=points(each.outline))

    def line(each: Line) -> Line:
        return replace(each, outline=points(each.outline), baseline=points(each.baseline))

    is_quarter = orientation > 4
    regions = tuple(
        replace(each, outline=points(each.outline), turn=0, horizontal=each.horizontal != is_quarter and not each.turn)
        for each in given.regions
    )
    moved = replace(given, regions=regions, size=(height, width) if is_quarter else size)
    return moved.with_lines(line).with_characters(character)


def _boxes(given: Transcription) -> list[Box]:
    return [each.box for each in given.characters if each.box] or [box for line in given.lines if (box := line.box)]


def _fit(given: Transcription, scan: Scan) -> float:
    """By how much the boxes are darker than what lies just around them."""
    scale = min(1, _LOOKED_AT_PIXELS / max(scan.width, scan.height))
    ink = 255 - scan.pixels(scale).mean(axis=2)
    to_pixels, contrasts = scan.width * scale / (given.size or (scan.width, 0))[0], []
    for box in _boxes(given):
        x, y, width, height = (round(value * to_pixels) for value in box)
        margin = max(1, min(width, height) // 5)
        inner = ink[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
        outer = ink[max(y - margin, 0) : max(y + height + margin, 0), max(x - margin, 0) : max(x + width + margin, 0)]
        rim = outer.size - inner.size
        contrasts.append(inner.mean() - (outer.sum() - inner.sum()) / rim if inner.size and rim else 0)
    return float(np.mean(contrasts))
