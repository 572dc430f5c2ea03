"""Finds a page's characters: measures them, scales the page to suit, and turns the network's maps into boxes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE, Floats, Pixels, halved, ink_of, paste, scaled, sigmoid
from fudeato_ocr.neighbours import nearest
from fudeato_ocr.networks.detector import DETECTOR_SCALE, PADDING, STRIDE, DetectorNetwork, Map
from fudeato_ocr.page import Box
from fudeato_ocr.segment.ruled_paper import without_rules

CELL = STRIDE / DETECTOR_SCALE
"""Pixels of `Detection.ink` to a cell of the maps."""
_WEAKEST, _CLEAR, _WEAKEST_RUBY = 0.2, 0.5, 0.42
_FAINTEST_RUBY = 0.25
_UNMISTAKABLE = 0.58
_SIZE_TOLERANCE = 1.2
_SMALLEST = 13.0
_NEIGHBOURS = 16
_CLOSER = 1.25
_MARGIN = 4
"""The closer look skips the page's bare margins, in steps of this many cells, which are whole ones at its zoom too."""
_MOST_INK_PIXELS = 300e6
_INK_TILE, _MAP_TILE, _TILE_OVERLAP = 4096, 1536, 96


class DetectedBox(NamedTuple):
    box: Box
    score: float
    ruby: bool = False

    @property
    def is_faint_ruby(self) -> bool:
        """Too doubtful to show by itself that the character beside it is a kanji."""
        return self.ruby and self.score < _WEAKEST_RUBY


@dataclass(frozen=True)
class Detection:
    found: tuple[DetectedBox, ...]
    """In pixels of the scan. Weak ones are included: the decoder drops them."""
    ink: Pixels
    scale: float
    """Pixels of `ink` to a pixel of the scan."""
    maps: Floats
    """Indexed by `Map`. Centre, ruby, ink, top and bottom run from 0 to 1."""

    @cached_property
    def clear(self) -> list[DetectedBox]:
        return [found for found in self.found if found.score >= _CLEAR and not found.ruby]

    @cached_property
    def strength(self) -> float:
        """How much unmistakable writing was found: about 0.2 for each character."""
        return sum(max(found.score - _UNMISTAKABLE, 0) for found in self.clear)

    @cached_property
    def glyph_size(self) -> float:
        """A typical character's longer side, in pixels of the scan."""
        if not self.clear:
            return GLYPH_SIZE / self.scale
        sides, weights = zip(*((max(found.box[2:]), found.score - _CLEAR + 0.01) for found in self.clear), strict=True)
        return float(np.quantile(sides, 0.5, weights=weights, method="inverted_cdf"))

    def in_ink(self, box: Box) -> tuple[float, ...]:
        return box.x * self.scale, box.y * self.scale, box.width * self.scale, box.height * self.scale

    def cells(self, box: Box) -> tuple[slice, slice]:
        """The rows and columns of the maps that a box covers; never empty."""
        x, y, width, height = (value / CELL for value in self.in_ink(box))
        top, left = min(max(0, int(y)), self.maps.shape[1] - 1), min(max(0, int(x)), self.maps.shape[2] - 1)
        return slice(top, max(top + 1, math.ceil(y + height))), slice(left, max(left + 1, math.ceil(x + width)))


class Detector:
    def __init__(self, network: DetectorNetwork) -> None:
        self._network = network

    def detect(self, scan: Scan, smallest: float = _SMALLEST) -> Detection:
        """Writing is looked for down to this size, in pixels of the scan."""
        detection = self._first_look(scan, smallest)
        for _ in range(2):
            scale = _allowed(scan, GLYPH_SIZE / detection.glyph_size, smallest)
            if not detection.clear or 1 / _SIZE_TOLERANCE < scale / detection.scale < _SIZE_TOLERANCE:
                break
            # Shrinking the ink a little is cheaper than decoding the scan again.
            ratio = scale / detection.scale
            rescaled = self.detect_at(scan, scale, scaled(detection.ink, ratio) if 0.55 < ratio < 1 else None)
            # On a cover or a stain, each closer look finds smaller specks and no more writing.
            if rescaled.strength < 0.7 * detection.strength:
                break
            detection = rescaled
        boxes = [detection.in_ink(found.box) for found in detection.clear]
        if (unruled := without_rules(detection.ink, detection.maps[Map.INK], CELL, boxes)) is not None:
            detection = self.detect_at(scan, detection.scale, unruled)
        return self._with_closer_look(scan, detection)

    def _first_look(self, scan: Scan, smallest: float) -> Detection:
        """Guess the scale from the scan's shape, and try others only when that shows next to nothing."""
        shorter, longer = sorted((scan.width, scan.height))
        is_strip = longer > 2.5 * shorter and shorter < 400
        guess = GLYPH_SIZE / (shorter * 0.7 if is_strip else max(shorter / 22, 28))
        scales = [guess, guess * 0.4, guess * 2.5, *(guess * zoom for zoom in (6, 15) if guess * zoom < 1.5)]
        looks = []
        for scale in dict.fromkeys(_allowed(scan, scale, smallest) for scale in scales):
            looks.append(self.detect_at(scan, scale))
            if looks[-1].strength >= (0.2 if is_strip else 0.8):
                break
        return max(looks, key=lambda look: look.strength)

    def detect_at(self, scan: Scan, scale: float, ink: Pixels | None = None) -> Detection:
        ink = ink_at(scan, scale) if ink is None else ink
        small = _padded(halved(ink))
        maps = np.empty((len(Map), small.shape[0] // STRIDE, small.shape[1] // STRIDE), np.float32)
        for cells, part in self._map_tiles(small, 1):
            maps[:, *cells] = part
        return _detection(scan, ink, scale, maps)

    def _with_closer_look(self, scan: Scan, detection: Detection) -> Detection:
        """Two looks seldom make the same mistake, and small kana part from their neighbours in the closer one."""
        if not detection.found:
            return detection
        rows, columns = detection.cells(Box.enclosing([found.box for found in detection.found]))
        rows, columns = _with_margin(rows), _with_margin(columns)
        maps = detection.maps[:, rows, columns]
        ink = _padded(halved(detection.ink))[rows.start * STRIDE :, columns.start * STRIDE :]
        for cells, part in self._map_tiles(ink[: maps.shape[1] * STRIDE, : maps.shape[2] * STRIDE], _CLOSER):
            # An offset points from its own cell to the centre, so offsets from other cells cannot be blended in.
            maps[: Map.OFFSET_X, *cells] = (maps[: Map.OFFSET_X, *cells] + part[: Map.OFFSET_X]) / 2
        return _detection(scan, detection.ink, detection.scale, detection.maps)

    def _map_tiles(self, ink: Pixels, zoom: float) -> Iterator[tuple[tuple[slice, slice], Floats]]:
        for tile, around in _tiles(Box(0, 0, ink.shape[1], ink.shape[0]), _MAP_TILE):
            maps = self._maps(ink[around.y : around.bottom, around.x : around.right], zoom)
            x, y, w, h, left, top = (value // STRIDE for value in (*tile, tile.x - around.x, tile.y - around.y))
            yield np.s_[y : y + h, x : x + w], maps[:, top : top + h, left : left + w]

    def _maps(self, ink: Pixels, zoom: float) -> Floats:
        """In the cells of `ink`, whatever the zoom."""
        zoomed = ink if zoom == 1 else scaled(ink, zoom)
        maps = self._network((_padded(zoomed) / np.float32(255))[None, None])[0]
        maps = maps[:, : zoomed.shape[0] // STRIDE, : zoomed.shape[1] // STRIDE]
        maps[: Map.LOG_WIDTH] = sigmoid(maps[: Map.LOG_WIDTH])
        if zoom == 1:
            return np.asarray(maps)
        maps[Map.LOG_WIDTH : Map.OFFSET_X] -= math.log(zoom)
        return np.array([cv2.resize(each, (ink.shape[1] // STRIDE, ink.shape[0] // STRIDE)) for each in maps])


def _with_margin(cells: slice) -> slice:
    return slice(max(cells.start // _MARGIN - 1, 0) * _MARGIN, (cells.stop // _MARGIN + 2) * _MARGIN)


def _padded(ink: Pixels) -> Pixels:
    return np.pad(ink, [(0, -side % PADDING) for side in ink.shape])


def _detection(scan: Scan, ink: Pixels, scale: float, maps: Floats) -> Detection:
    return Detection(tuple(_peaks(maps, CELL / scale, (scan.width, scan.height))), ink, scale, maps)


def _allowed(scan: Scan, scale: float, smallest: float) -> float:
    pixels = scan.width * scan.height
    most_pixels = min(max(1.5 * pixels, 30e6), _MOST_INK_PIXELS)
    return max(
        min(scale, GLYPH_SIZE / max(smallest, _SMALLEST), math.sqrt(most_pixels / pixels)),
        8 / max(scan.width, scan.height),
    )


def _tiles(whole: Box, side: int) -> Iterator[tuple[Box, Box]]:
    """Each tile, and the same with a border that gives its edges their context."""
    for y in range(0, whole.height, side):
        for x in range(0, whole.width, side):
            around = Box(x - _TILE_OVERLAP, y - _TILE_OVERLAP, side + 2 * _TILE_OVERLAP, side + 2 * _TILE_OVERLAP)
            yield Box(x, y, side, side).intersection(whole), around.intersection(whole)


def ink_at(scan: Scan, scale: float) -> Pixels:
    """A large scan is decoded a tile at a time, so that its colours are never all in memory."""
    if scan.width * scan.height * scale**2 <= 2 * _INK_TILE**2:
        return ink_of(scan.pixels(scale))
    ink = np.zeros((round(scan.height * scale), round(scan.width * scale)), np.uint8)
    for _, around in _tiles(Box(0, 0, scan.width, scan.height), round(_INK_TILE / scale)):
        paste(ink, ink_of(scan.pixels(scale, around)), around.x * scale, around.y * scale)
    return ink


def _peaks(maps: Floats, cell: float, size: tuple[int, int]) -> Iterator[DetectedBox]:
    heat = np.maximum(maps[Map.CENTRE], maps[Map.RUBY])
    is_peak = (heat >= _WEAKEST) & (heat == cv2.dilate(heat, np.ones((3, 3), np.uint8)))
    rows, columns = np.divmod(np.flatnonzero(is_peak), heat.shape[1])
    at, scores = maps[:, rows, columns], heat[rows, columns]
    centres = np.column_stack([columns + at[Map.OFFSET_X], rows + at[Map.OFFSET_Y]]) + 0.5
    sizes = np.exp(np.minimum(at[Map.LOG_WIDTH : Map.OFFSET_X].T, 5))
    boxes = np.hstack([centres - sizes / 2, sizes]) * cell
    ruby = at[Map.RUBY] > at[Map.CENTRE]
    kept = np.array(list(_distinct(boxes, scores, ruby)), int)
    kept = kept[~ruby[kept] | (scores[kept] >= _FAINTEST_RUBY)]
    corners = np.hstack([boxes[kept, :2].round(), boxes[kept, :2].round() + boxes[kept, 2:].round()])
    corners = corners.clip(0, size * 2).astype(int)
    corners[:, 2:] -= corners[:, :2]
    for box, score, is_ruby in zip(corners.tolist(), scores[kept].tolist(), ruby[kept].tolist(), strict=True):
        if box[2] and box[3]:
            yield DetectedBox(Box(*box), score, is_ruby)


def _distinct(boxes: Floats, scores: Floats, ruby: Floats) -> Iterator[int]:
    """Best first, leaving out each box that is much the same as a better one, or lies within it."""
    if not len(boxes):
        return
    centres, areas = boxes[:, :2] + boxes[:, 2:] / 2, boxes[:, 2] * boxes[:, 3]
    near = nearest(centres, centres, _NEIGHBOURS)[1]
    starts, ends = boxes[:, :2], boxes[:, :2] + boxes[:, 2:]
    shared = (np.minimum(ends[:, None], ends[near]) - np.maximum(starts[:, None], starts[near])).clip(0).prod(axis=2)
    # A wide character's box may reach over its own ruby.
    holds = (shared >= 0.65 * areas[near]) & (ruby[:, None] | ~ruby[near])
    covers = (shared >= 0.4 * (areas[:, None] + areas[near] - shared)) | holds
    covered, taken = np.where(covers, near, -1).tolist(), set[int]()
    for index in np.argsort(-scores).tolist():
        if index not in taken:
            yield index
            taken.update(covered[index])
