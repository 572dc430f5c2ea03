"""Finds the parts of a page that lie sideways or upside down, from how legible their characters are at each turn."""

from collections.abc import Iterator, Sequence

import numpy as np

from fudeato_ocr.classify.crops import cut_all
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.ink import STROKE_LEVEL, Floats
from fudeato_ocr.neighbours import nearest
from fudeato_ocr.page import Box, Glyph, Page
from fudeato_ocr.segment.detector import Detection

_FIRM = 0.36
_NEIGHBOURHOOD, _POORLY_READ = 5, 0.42
"""Only where this many neighbours have less than this mean confidence does a page cost a second look."""
_WELL_READ = 0.7
"""Writing that is upside down can reach a middling confidence by chance, but not this."""
_FEWEST, _FIRST_SAMPLES, _MOST_SAMPLES = 4, 16, 112
_SUREST = 4.0
_LEAST_GAIN = 7.0
"""Summed over a part's characters, each of which counts for `_SUREST` at most."""
_MOST_PARTS = 3
_REACH = 1.0
_CLEARLY_BETTER, _BY_CHANCE = 1.5, 2.5
"""A picture or a stain gives a character or two at any turn."""


def turned_parts(reading: Page, detection: Detection, classifier: NeuralClassifier) -> Iterator[tuple[Box, int]]:
    """Each with the degrees to turn it clockwise. `reading` is of the page as it lies."""
    found = sorted((each for each in detection.found if each.score >= _FIRM), key=lambda each: -each.score)
    if len(found) < _FEWEST:
        return
    boxes = np.array([each.box for each in found])
    centres = boxes[:, :2] + boxes[:, 2:] / 2
    read = _confidences(centres, reading.glyphs, detection.glyph_size)
    around = read[nearest(centres, centres, _NEIGHBOURHOOD)[1]].mean(axis=1)
    poor = np.flatnonzero(around < _POORLY_READ)
    if len(poor) < _FEWEST:
        return
    gains = np.repeat(-_SUREST * (around * (around >= _WELL_READ))[None], 3, axis=0)
    first = poor[:_FIRST_SAMPLES]
    for sample in (first, np.setdiff1d(np.flatnonzero(around < _WELL_READ), first)[:_MOST_SAMPLES]):
        gains[:, sample] = _gains([detection.in_ink(found[index].box) for index in sample], detection, classifier)
        if (gains >= _SUREST / 2).sum(axis=1).max() < _FEWEST / 2:
            return
    for _ in range(_MOST_PARTS):
        total, quarters, inside = max(
            (
                (gains[turn, inside].sum(), turn, inside)
                for turn in range(3)
                for inside in _blocks(centres, gains[turn])
            ),
            key=lambda each: each[0],
        )
        if total < _LEAST_GAIN:
            return
        part = _widened(boxes, inside, gains[quarters], Box(0, 0, reading.width, reading.height))
        part = _between_the_writing(part, detection)
        yield part, 90 * (quarters + 1)
        gains[:, ((centres >= part[:2]) & (centres <= (part.right, part.bottom))).all(axis=1)] = -_SUREST


def reads_better(turned: Sequence[Glyph], as_it_lies: Sequence[Glyph]) -> bool:
    ours, theirs = (sum(glyph.confidence for glyph in glyphs) for glyphs in (turned, as_it_lies))
    return ours > _CLEARLY_BETTER * theirs + _BY_CHANCE


def _confidences(centres: Floats, glyphs: Sequence[Glyph], size: float) -> Floats:
    """Of the glyph that was read at each place, or 0."""
    if not glyphs:
        return np.zeros(len(centres))
    distances, closest = (each[:, 0] for each in nearest(centres, np.array([glyph.box.centre for glyph in glyphs])))
    return np.asarray(np.array([glyph.confidence for glyph in glyphs])[closest] * (distances < size / 2))


def _gains(boxes: Sequence[Sequence[float]], detection: Detection, classifier: NeuralClassifier) -> Floats:
    """[3, boxes]: how much more legible each is after one, two and three quarter turns than at any other."""
    crops = cut_all(detection.ink, boxes)
    turned = np.concatenate([np.rot90(crops, -quarters, axes=(1, 2)) for quarters in range(4)])
    likeness = classifier.likeness(turned).reshape(4, len(boxes))
    others = [np.maximum(likeness[0], np.delete(likeness, turn, axis=0).mean(axis=0)) for turn in (1, 2, 3)]
    return np.asarray((likeness[1:] - others).clip(-_SUREST, _SUREST))


def _blocks(centres: Floats, gains: Floats) -> Iterator[Floats]:
    """Rectangles whose gains add up to much: a band across the page, narrowed along it, and the other way round."""
    for axes in ((0, 1), (1, 0)):
        inside = np.arange(len(centres))
        for axis in axes:
            inside = inside[np.argsort(centres[inside, axis])]
            sums = np.concatenate([[0], gains[inside].cumsum()])
            stop = max(int((sums - np.minimum.accumulate(sums)).argmax()), 1)
            inside = inside[int(sums[:stop].argmin()) : stop]
        yield inside


def _between_the_writing(part: Box, detection: Detection) -> Box:
    """Each edge that crosses the page moves to the barest band near it: a character beside it may fit either side."""
    x, y, width, height = (round(value) for value in detection.in_ink(part))
    ink, reach = detection.ink, round(_REACH * detection.glyph_size * detection.scale)
    edges = []
    for band, at in ((ink[y : y + height].T, (x, x + width)), (ink[:, x : x + width], (y, y + height))):
        for edge in at:
            start = max(edge - reach, 0)
            strokes = (band[start : edge + reach] > STROKE_LEVEL).sum(axis=1)
            is_inner = 1 < edge < len(band) - 1
            edges.append((start + np.median(np.flatnonzero(strokes == strokes.min())) - edge) if is_inner else 0)
    left, right, top, bottom = (round(shift / detection.scale) for shift in edges)
    moved = Box(part.x + left, part.y + top, part.width - left + right, part.height - top + bottom)
    return moved if min(moved.width, moved.height) > detection.glyph_size / 2 else part


def _widened(boxes: Floats, inside: Floats, gains: Floats, whole: Box) -> Box:
    """Out to the page's edge on each side where nothing is clearly another way up, else halfway to what is."""
    centres, ends = boxes[:, :2] + boxes[:, 2:] / 2, boxes[:, :2] + boxes[:, 2:]
    low, high = boxes[inside, :2].min(axis=0).astype(float), ends[inside].max(axis=0).astype(float)
    for axis in np.argsort((low - high) / whole[2:]).tolist():
        level = (centres[:, 1 - axis] >= low[1 - axis]) & (centres[:, 1 - axis] <= high[1 - axis])
        before, after = level & (centres[:, axis] < low[axis]), level & (centres[:, axis] > high[axis])
        first, last = (gains[side].sum() > -_LEAST_GAIN for side in (before, after))
        low[axis] = 0 if first else min(low[axis], (low[axis] + ends[before & (gains < 0), axis].max()) / 2)
        nearest_after = boxes[after & (gains < 0), axis].min(initial=whole[2 + axis])
        high[axis] = whole[2 + axis] if last else max(high[axis], (high[axis] + nearest_after) / 2)
    return Box(*low.round().astype(int).tolist(), *(high.round() - low.round()).astype(int).tolist())
