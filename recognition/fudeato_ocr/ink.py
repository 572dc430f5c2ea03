"""What both networks look at: how much darker than its own paper each pixel is."""

from collections.abc import Iterable, Iterator
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]
"""uint8 unless said otherwise. OpenCV's own annotations allow nothing narrower."""
Floats = NDArray[Any]

GLYPH_SIZE = 52
"""Pages are scaled until a typical character's longer side has this many pixels."""
STROKE_LEVEL = 100
"""Ink above this is a stroke."""
_FAINTEST_INK = 70.0
_DARKEST_PAPER = 70
_REDNESS = np.array([[1, -2, 1]], np.float32)
"""High for cinnabar, and near 0 for black and brown ink and for yellowed paper."""
_SEAL_REDNESS, _MOST_SEALED = 20, 0.6
_GROUND_WEIGHT = 8.0


def ink_of(rgb: Pixels) -> Pixels:
    """0 on paper, near 255 on the page's darker strokes."""
    red = _without_seals(rgb)
    paper = _paper_of(red)
    ink = cv2.divide(cv2.subtract(paper, red), np.maximum(paper, _DARKEST_PAPER), scale=255)
    sample = ink[::3, ::3]
    strokes = sample[sample > 30]
    darkest = _quantile(strokes, 0.9) if strokes.size else 255
    return cv2.convertScaleAbs(ink, alpha=235 / max(darkest, _FAINTEST_INK))


def _without_seals(rgb: Pixels) -> Pixels:
    """The red channel, where a thin seal vanishes. A thick one hides the strokes under it, so it is painted over."""
    red, sparse = cv2.extractChannel(rgb, 0), cv2.resize(rgb, _quarter(rgb), interpolation=cv2.INTER_NEAREST)
    paper, green, redness = _quantile(sparse[..., 0], 0.5), sparse[..., 1], cv2.transform(sparse, _REDNESS)
    least_redness = _SEAL_REDNESS + _quantile(redness, 0.5)
    sealed, coloured = (redness > least_redness) & (sparse[..., 0] > paper // 2), green < 0.75 * _quantile(green, 0.5)
    # Where nearly all that is written is reddish, it is faded ink and no seal.
    if not sealed.any() or (sealed & coloured).sum() > _MOST_SEALED * coloured.sum():
        return red
    for around in _patches(sealed, red.shape):
        hidden = (cv2.transform(rgb[around], _REDNESS) > least_redness) & (rgb[around][..., 0] > paper // 2)
        red[around] = painted_over(rgb[around][..., 0], hidden, paper)
    return red


def _patches(marked: Pixels, shape: tuple[int, ...]) -> Iterator[tuple[slice, slice]]:
    """The parts of an image around what is marked in a small copy of it."""
    grown = cv2.dilate(marked.view(np.uint8), np.ones((9, 9), np.uint8))
    down, across = shape[0] / marked.shape[0], shape[1] / marked.shape[1]
    for outline in cv2.findContours(grown, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        yield np.s_[int(y * down) : round((y + height) * down), int(x * across) : round((x + width) * across)]


def _quantile(values: Pixels, share: float) -> int:
    """Counting bytes is several times faster than sorting them."""
    return int(np.searchsorted(np.bincount(values.ravel()).cumsum(), share * values.size))


def _quarter(image: Pixels) -> tuple[int, int]:
    return max(1, image.shape[1] // 4), max(1, image.shape[0] // 4)


def painted_over(image: Pixels, hidden: Pixels, ground: float) -> Pixels:
    """Each hidden pixel takes the mean of the visible ones near it, or `ground` where there are none."""
    visible = np.where(hidden, np.uint8(0), np.uint8(255))
    sums, weights = (cv2.GaussianBlur(each, (11, 11), 2)[hidden] for each in (cv2.min(image, visible), visible))
    painted: Pixels = image.copy()
    painted[hidden] = ((255.0 * sums + _GROUND_WEIGHT * ground) / (weights + _GROUND_WEIGHT)).clip(0, 255)
    return painted


def _paper_of(grey: Pixels) -> Pixels:
    height, width = grey.shape
    small = halved(halved(grey))
    closed = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((11, 11), np.uint8))
    return cv2.resize(cv2.blur(closed, (3, 3)), (width, height), interpolation=cv2.INTER_LINEAR)


def resized(image: Pixels, width: float, height: float) -> Pixels:
    size = max(1, round(width)), max(1, round(height))
    shrinks = size[0] < image.shape[1] * 0.7 or size[1] < image.shape[0] * 0.7
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR)


def scaled(image: Pixels, scale: float) -> Pixels:
    return resized(image, image.shape[1] * scale, image.shape[0] * scale)


def halved(image: Pixels) -> Pixels:
    """An odd last row or column is left out, because OpenCV is ten times quicker at an exact half."""
    width, height = max(1, image.shape[1] // 2), max(1, image.shape[0] // 2)
    return cv2.resize(image[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA)


def paste(canvas: Pixels, ink: Pixels, x: float, y: float) -> None:
    """Add strokes with their top left corner at (x, y). What falls outside is dropped."""
    left, top = round(x), round(y)
    part = ink[max(0, -top) : max(0, canvas.shape[0] - top), max(0, -left) : max(0, canvas.shape[1] - left)]
    if part.size:
        left, top = max(0, left), max(0, top)
        under = canvas[top : top + part.shape[0], left : left + part.shape[1]]
        np.maximum(under, part, out=under)


def typical_size(boxes: Iterable[Iterable[float]]) -> float:
    """The median longer side of (x, y, width, height) boxes."""
    return float(np.median([max(width, height) for _, _, width, height in boxes]))


def shared_areas(boxes: Floats, others: Floats) -> Floats:
    """[len(boxes), len(others)], of (x, y, width, height) boxes."""
    starts = np.maximum(boxes[:, None, :2], others[:, :2])
    ends = np.minimum((boxes[:, :2] + boxes[:, 2:])[:, None], others[:, :2] + others[:, 2:])
    return np.asarray((ends - starts).clip(0).prod(axis=2))


def overlaps(boxes: Floats, others: Floats) -> Floats:
    """Each pair's intersection over union."""
    shared = shared_areas(boxes, others)
    union = boxes[:, 2:].prod(axis=1)[:, None] + others[:, 2:].prod(axis=1) - shared
    return np.asarray(shared / np.maximum(union, 1))


def unit_rows(vectors: Floats) -> Floats:
    """A row of zeros stays so."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-6))


def sigmoid(logits: Floats) -> Floats:
    return np.asarray(np.tanh(logits / 2) / 2 + 0.5)


def softmax(logits: Floats, axis: int) -> Floats:
    weights = np.exp(logits - logits.max(axis=axis, keepdims=True))
    return np.asarray(weights / weights.sum(axis=axis, keepdims=True))
