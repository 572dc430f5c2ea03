"""Finds the amounts in a column: the network's rows become a lattice, which the grammar of amounts reads."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import Floats, Pixels, paste, resized, sigmoid, softmax
from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.lexicon.amounts import amount_grammar, find_amounts
from fudeato_ocr.methods.tags.costs import WholeWordCosts
from fudeato_ocr.methods.tags.search import Answer, search
from fudeato_ocr.networks.column import (
    AMOUNT_CHARACTERS,
    COLUMN_WIDTH,
    FIRST_CHARACTER,
    INK_WIDTH,
    PAPER,
    ROW,
    ColumnNetwork,
)
from fudeato_ocr.segment import bands

_ROW_HEIGHT = ROW * bands.INK_WIDTH / INK_WIDTH / 0.95
_ZOOMS = (0.87, 1.0)
_FAINTEST_CUT = 0.01
_CHARACTER_ROWS, _FEWEST_ROWS, _MOST_ROWS = 8, 5, 18
_LEAST_GAIN = 6.0
_CANDIDATES, _WORST_CANDIDATE = 5, 4.0


class Span(NamedTuple):
    """One character of an amount, in rows of the band."""

    top: float
    bottom: float
    text: str
    log_probabilities: Floats
    """Of each of `AMOUNT_CHARACTERS`."""


def find_entries(network: ColumnNetwork, ink: Pixels) -> list[list[Span]]:
    """The amounts in a band, from the top down, each with the 一高 before it."""
    rows = _Rows.of(network, ink)
    return [
        [rows.span(segment, step.text) for step in answer.steps if (segment := step.segment)]
        for answer in _answers(rows.segments())
    ]


def likely_readings(costs: Floats, worst: float) -> tuple[Reading, ...]:
    """`costs` has one value for each of `AMOUNT_CHARACTERS`."""
    cheapest = np.argsort(costs)[:_CANDIDATES].tolist()
    return tuple(Reading(AMOUNT_CHARACTERS[index], float(costs[index])) for index in cheapest if costs[index] < worst)


def _answers(segments: list[Segment]) -> Iterator[Answer]:
    for best in search(Lattice(tuple(segments)), amount_grammar(), WholeWordCosts(), count=1):
        if best.cost < -_LEAST_GAIN:
            yield from _answers([segment for segment in segments if segment.end <= best.seen[0].start])
            yield from [best] if find_amounts(best.text) else []
            yield from _answers([segment for segment in segments if segment.start >= best.seen[-1].end])


@dataclass(frozen=True)
class _Rows:
    classes: Floats
    """Probabilities, [rows, classes]."""
    cuts: list[float]
    """Where a cut may be, in rows."""
    chances: list[float]

    @classmethod
    def of(cls, network: ColumnNetwork, ink: Pixels) -> _Rows:
        classes, cut = _look(network, ink)
        # 一 can be one row high, so that its two cuts make one peak. Changes of class come first for that reason.
        changes = np.diff(classes.argmax(axis=1), prepend=PAPER) != 0
        peaks = (cut > _FAINTEST_CUT) & (cut >= np.roll(cut, 1)) & (cut > np.roll(cut, -1))
        chosen = changes | (peaks & ~np.roll(changes, 1) & ~np.roll(changes, -1))
        # A cut that falls between two rows is shared between them.
        above, below = np.roll(cut * ~chosen, 1), np.roll(cut * ~chosen, -1)
        chances = (above + cut + below).clip(_FAINTEST_CUT)
        places = np.arange(len(cut)) + (below - above) / chances
        return cls(classes, places[chosen].tolist(), chances[chosen].clip(max=0.99).tolist())

    def segments(self) -> list[Segment]:
        """Costs are against reading the same rows as other text, so an amount's characters cost less than nothing."""
        taken = [-math.log(min(chance / (1 - chance), 1)) for chance in self.chances]
        passed = [-math.log(min((1 - chance) / chance, 1)) for chance in self.chances]
        segments = []
        for first in range(len(self.cuts)):
            for last in range(first + 1, len(self.cuts)):
                if self.cuts[last] - self.cuts[first] > _MOST_ROWS:
                    break
                costs = self._costs(first, last) + (taken[first] + taken[last]) / 2 + sum(passed[first + 1 : last])
                segments.append(Segment(first, last - first, likely_readings(costs, _WORST_CANDIDATE)))
        return segments

    def span(self, segment: Segment, text: str) -> Span:
        mean = self._between(segment.start, segment.end)[:, FIRST_CHARACTER:].mean(axis=0) + 1e-6
        top, bottom = (self.cuts[cut] * _ROW_HEIGHT for cut in (segment.start, segment.end))
        return Span(top, bottom, text, np.log(mean / mean.sum()))

    def _between(self, first: int, last: int) -> Floats:
        top = min(max(round(self.cuts[first]), 0), len(self.classes) - 1)
        return self.classes[top : max(top + 1, round(self.cuts[last]))]

    def _costs(self, first: int, last: int) -> Floats:
        rows = self._between(first, last)
        # Training sets a floor under every class, which would make reading an amount seem hardly better than not.
        other = rows[:, :FIRST_CHARACTER].sum(axis=1).mean() ** 1.5
        odds = np.log((other + 1e-6) / (rows[:, FIRST_CHARACTER:].mean(axis=0) + 1e-6))
        return np.asarray(odds * max(len(rows), _FEWEST_ROWS) / _CHARACTER_ROWS)


def _look(network: ColumnNetwork, ink: Pixels) -> tuple[Floats, Floats]:
    """The mean over two widths."""
    height = max(round(len(ink) / _ROW_HEIGHT * ROW), 3 * ROW)
    batch = np.zeros((len(_ZOOMS), math.ceil(height / 128) * 128, COLUMN_WIDTH), np.uint8)
    for canvas, zoom in zip(batch, _ZOOMS, strict=True):
        narrow = resized(ink, bands.WIDTH * INK_WIDTH / bands.INK_WIDTH * zoom, height)
        paste(canvas, narrow, (COLUMN_WIDTH - narrow.shape[1]) / 2, 0)
    class_logits, cut_logits = network(batch[:, None] / np.float32(255))
    rows = height // ROW
    return softmax(class_logits, axis=1).mean(axis=0).T[:rows], sigmoid(cut_logits).mean(axis=0)[:rows]
