"""Turns the regions between cutting paths into characters (Umeda and Hashimoto 2004, sections 5, 5.1 and 5.4)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from fudeato_ocr.ink import STROKE_LEVEL, Floats, Pixels
from fudeato_ocr.methods.thinning.paths import basic_pattern, extend_ends, join_near_ends, label_regions
from fudeato_ocr.page import Box, Outline

SMALL_HEIGHT = 50
TALLEST_CHARACTER = 115
_SPECK_AREA = 12
_MOST_PIECES = 24
_COST_OF_A_CHARACTER = 300
"""In error times stroke area. Without it the strokes of 三 each pass for 一."""


@dataclass(frozen=True, eq=False)
class InkRegion:
    """A part of a column. `mask` covers `box`, which is cut to the region's own strokes."""

    box: Box
    mask: Pixels

    def crop(self, ink: Pixels) -> Pixels:
        """The region's ink, with no stroke of a neighbour."""
        return np.asarray(ink[self.box.y : self.box.bottom, self.box.x : self.box.right] * self.mask)

    @cached_property
    def outline(self) -> Outline:
        contours, _ = cv2.findContours(self.mask.astype(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
        contour = contours[0] if len(contours) == 1 else cv2.convexHull(np.concatenate(contours))
        corners = [(int(x), int(y)) for x, y in cv2.approxPolyDP(contour, 0.8, closed=True).reshape(-1, 2).tolist()]
        if len(corners) < 3:
            corners = [(0, 0), (self.box.width, 0), (self.box.width, self.box.height), (0, self.box.height)]
        return tuple((x + self.box.x, y + self.box.y) for x, y in corners)


Recognise = Callable[[Sequence[Pixels]], Floats]
"""Each crop's least recognition error, on a scale where 1 is the most that a whole character may have."""


class _Column:
    """A column's paths so far, and which of its pixels already belong to a character."""

    def __init__(self, ink: Pixels) -> None:
        self.ink, self.unit = ink, ink.shape[1] / 100
        self.strokes = _without_specks(ink > STROKE_LEVEL, _SPECK_AREA * self.unit**2)
        self.owner = np.zeros(ink.shape, np.int32)
        self.labels = np.zeros(ink.shape, np.int32)

    def stages(self) -> Iterator[list[int]]:
        """Cuts what is undecided finer, three times, and gives its labels from the top down."""
        paths = basic_pattern(self.strokes)
        for join in (None, join_near_ends, extend_ends):
            if not (self.strokes & (self.owner == 0)).any():
                return
            paths = join(paths, self.owner == 0, self.unit) if join else paths
            self.labels = np.where(self.owner == 0, label_regions(paths), 0)
            rows, columns = np.nonzero(self.strokes & (self.labels > 0))
            labels = self.labels[rows, columns]
            middles = np.bincount(labels, rows) / np.maximum(np.bincount(labels), 1)
            yield sorted(np.unique(labels).tolist(), key=middles.__getitem__)

    def region(self, mask: Pixels) -> InkRegion:
        box = Box(*cv2.boundingRect((mask & self.strokes).view(np.uint8)))
        return InkRegion(box, mask[box.y : box.bottom, box.x : box.right].copy())

    def decide(self, mask: Pixels) -> None:
        self.owner[mask] = self.owner.max() + 1

    def character(self, number: int) -> InkRegion:
        """Takes in the strokeless scraps between paths too, which would otherwise be holes in its outline."""
        strokeless = ~np.isin(self.labels, self.labels[self.strokes]) & (self.owner == 0)
        return self.region((self.owner == number) | strokeless)


def cut_by_recognition(ink: Pixels, recognise: Recognise) -> list[InkRegion]:
    """The paper's whole procedure on one column. Gives the characters from the top down."""
    column = _Column(ink)
    left_over: list[Pixels] = []
    for labels in column.stages():
        left_over = []
        for run, error in _merge(column, labels, recognise):
            if error <= 1:
                column.decide(run)
            else:
                left_over.append(run)
    for run in left_over:
        _absorb(column, run, recognise)
    regions = [column.character(number) for number in np.unique(column.owner[column.strokes]) if number]
    return sorted(regions, key=lambda region: region.box.centre[1])


def _merge(column: _Column, labels: list[int], recognise: Recognise) -> list[tuple[Pixels, float]]:
    """Groups the regions into the runs with the least error in all, and gives each run's mask and error.

    The paper takes the best run from the top, then the next. One wrong run then spoils those below it.
    """
    runs = [run for first in range(len(labels)) for run in _runs(column, labels, first)]
    errors = recognise([region.crop(column.ink) for _, _, region in runs])
    areas = np.cumsum([0, *np.bincount(column.labels[column.strokes])[labels]]) / column.unit**2
    best: dict[int, tuple[float, int, float]] = {0: (0.0, 0, 0.0)}
    for (first, stop, _), error in zip(runs, errors.tolist(), strict=True):
        cost = best[first][0] + error * (areas[stop] - areas[first]) + _COST_OF_A_CHARACTER
        best[stop] = min(best.get(stop, (np.inf, 0, 0.0)), (cost, first, error))
    chosen, stop = [], len(labels)
    while stop:
        _, first, error = best[stop]
        chosen.append((np.isin(column.labels, labels[first:stop]), error))
        stop = first
    return chosen[::-1]


def _runs(column: _Column, labels: list[int], first: int) -> Iterator[tuple[int, int, InkRegion]]:
    mask = np.zeros_like(column.strokes)
    for stop, label in enumerate(labels[first : first + _MOST_PIECES], first + 1):
        region = column.region(mask := mask | (column.labels == label))
        if stop > first + 1 and region.box.height > TALLEST_CHARACTER * column.unit:
            return
        yield first, stop, region


def _absorb(column: _Column, run: Pixels, recognise: Recognise) -> None:
    """A run too low for a character joins the neighbour that it suits better."""
    touched = np.unique(column.owner[cv2.dilate(run.view(np.uint8), np.ones((5, 5), np.uint8)) > 0])
    joined = {number: column.region(run | (column.owner == number)) for number in touched.tolist() if number}
    joined = {n: region for n, region in joined.items() if region.box.height <= TALLEST_CHARACTER * column.unit}
    if joined and column.region(run).box.height < SMALL_HEIGHT * column.unit:
        column.owner[run] = list(joined)[recognise([region.crop(column.ink) for region in joined.values()]).argmin()]
    else:
        column.decide(run)


def cut_near(ink: Pixels, cuts: Sequence[float], least_share: float = 0.85) -> list[InkRegion | None]:
    """Bends straight cuts to follow the background. Gives each part between them, or None where it has no stroke."""
    column = _Column(ink)
    rows = np.arange(len(ink))
    straight = np.broadcast_to(np.searchsorted(cuts, rows, side="right")[:, None] + 1, ink.shape)
    for labels in column.stages():
        inside = column.strokes & (column.labels > 0)
        shares = np.zeros((column.labels.max() + 1, len(cuts) + 2))
        np.add.at(shares, (column.labels[inside], straight[inside]), 1)
        # A region goes whole to the part that holds `least_share` of it. One that straddles a cut is cut further.
        settled = np.zeros(len(shares), np.int32)
        settled[labels] = (shares.argmax(axis=1) * (shares.max(axis=1) >= least_share * shares.sum(axis=1)))[labels]
        column.owner += settled[column.labels]
    column.owner = np.where(column.owner == 0, straight, column.owner)
    masks = (column.owner == number for number in range(1, len(cuts) + 2))
    return [column.region(mask) if (mask & column.strokes).any() else None for mask in masks]


def _without_specks(strokes: Pixels, least_area: float) -> Pixels:
    strokes[:, [0, -1]] = False  # The paths down the column's two sides need room.
    _, labels, stats, _ = cv2.connectedComponentsWithStats(strokes.view(np.uint8), connectivity=4)
    return np.asarray(strokes & (stats[:, cv2.CC_STAT_AREA] >= least_area).take(np.asarray(labels, np.int32)))
