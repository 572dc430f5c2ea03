"""Characters that don't exist, put together from the strokes of the pages at hand.

A site has none of the glyphs that its model was trained on. These stand in for them: a model that still sees the
pseudo-glyphs as it used to has not forgotten the characters that its new pages lack.
"""

import random
from collections.abc import Sequence

import cv2
import numpy as np

from fudeato_ocr.classify.crops import cut
from fudeato_ocr.ink import Floats, Pixels, paste, resized
from fudeato_ocr.training.data.glyph_bank import Sample, trimmed
from fudeato_ocr.training.data.glyph_batches import Wear
from fudeato_ocr.training.labelled_pages import InkPage

_SIDE = 64
_MOST_STROKES = 3000


def draw_pseudo_glyphs(pages: Sequence[InkPage], count: int, seed: int) -> Floats:
    """The classifier's input, [count, 1, 48, 48]."""
    rng = random.Random(seed)
    samples = [Sample(page.ink, tuple(box)) for page in pages for box in page.boxes.tolist()]
    glyphs = [sample.alone() for sample in rng.sample(samples, min(len(samples), _MOST_STROKES))]
    glyphs = [glyph for glyph in glyphs if glyph.size] or [np.zeros((1, 1), np.uint8)]
    inks = (trimmed(_pseudo_glyph(glyphs, rng)) for _ in range(count))
    return Wear(seed)(np.array([cut(ink, (0, 0, ink.shape[1], ink.shape[0])) for ink in inks]))


def _pseudo_glyph(glyphs: Sequence[Pixels], rng: random.Random) -> Pixels:
    """Two or three parts, side by side or one above the other, as kanji are built."""
    width, height = _SIDE * rng.uniform(0.7, 1), _SIDE * rng.uniform(0.7, 1)
    cells = _halves((0, 0, width, height), rng)
    if rng.random() < 0.35:
        cells += _halves(cells.pop(rng.randrange(2)), rng)
    canvas = np.zeros((_SIDE, _SIDE), np.uint8)
    for x, y, cell_width, cell_height in cells:
        paste(canvas, resized(_piece(rng.choice(glyphs), rng), cell_width, cell_height), x, y)
    return cv2.dilate(canvas, np.ones((2, 2), np.uint8)) if rng.random() < 0.6 else canvas


def _halves(cell: tuple[float, ...], rng: random.Random) -> list[tuple[float, ...]]:
    x, y, width, height = cell
    share, overlap = rng.uniform(0.3, 0.6), rng.uniform(0, 0.15)
    if rng.random() < 0.5:
        return [(x, y, width * (share + overlap), height), (x + width * share, y, width * (1 - share), height)]
    return [(x, y, width, height * (share + overlap)), (x, y + height * share, width, height * (1 - share))]


def _piece(glyph: Pixels, rng: random.Random) -> Pixels:
    height, width = glyph.shape
    kept_height, kept_width = (max(1, round(side * rng.uniform(0.6, 1))) for side in glyph.shape)
    top, left = rng.randint(0, height - kept_height), rng.randint(0, width - kept_width)
    piece = glyph[top : top + kept_height, left : left + kept_width]
    return np.ascontiguousarray(piece.T if rng.random() < 0.15 else piece)
