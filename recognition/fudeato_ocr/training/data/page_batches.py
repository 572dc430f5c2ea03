"""Batches for the detector: scaled, skewed and worn squares of pages, with the maps that they should give."""

import random
from collections import deque
from collections.abc import Callable, Sequence

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from fudeato_ocr.ink import Floats, Pixels, painted_over
from fudeato_ocr.networks.detector import STRIDE, Map
from fudeato_ocr.training.data.compose import Sheet

SQUARE = 192
_CELLS = np.arange(SQUARE // STRIDE, dtype=np.float32) + 0.5
_COMPOSED_SHARE = 0.5


class PageBatches:
    def __init__(
        self, books: Sequence[Sequence[Sheet]], compose: Callable[[], Sheet] | None, seed: int, clean_share: float = 0
    ) -> None:
        """`books` holds each book's real sheets; `compose` makes a new composed one.

        A `clean_share` of the squares is unworn and hardly warped, as the book's other pages will be.
        """
        self.clean_share = clean_share
        self.real = [sheet for book in books for sheet in book]
        self.weights = [(len(sheet.boxes) / len(book)) ** 0.5 for book in books for sheet in book]
        self.compose, self.rng, self.generator = compose, random.Random(seed), np.random.default_rng(seed)
        self.composed: deque[Sheet] = deque(maxlen=300)
        self.grain = cv2.GaussianBlur(self.generator.standard_normal((600, 600), np.float32), (3, 3), 0.7)
        self.clouds = cv2.resize(self.grain[:60, :60], (600, 600), interpolation=cv2.INTER_CUBIC)

    def loss(self, network: nn.Module, size: int, device: torch.device) -> Tensor:
        inks, targets, weights = (tensor.to(device) for tensor in self.batch(size))
        return detector_loss(network(inks), targets, weights)

    def batch(self, size: int) -> tuple[Tensor, ...]:
        if self.compose and (len(self.composed) < 30 or self.rng.random() < size / 30):
            self.composed.append(self.compose())
        samples = [self._sample(self._sheet()) for _ in range(size - 1)]
        samples.append(self._texture() if self.real and size > 1 else self._sample(self._sheet()))
        return tuple(torch.from_numpy(np.array(part, np.float32)) for part in zip(*samples, strict=True))

    def _sheet(self) -> Sheet:
        if self.composed and (not self.real or self.rng.random() < _COMPOSED_SHARE):
            return self.rng.choice(self.composed)
        return self.rng.choices(self.real, self.weights)[0]

    def _sample(self, sheet: Sheet) -> tuple[Floats, Floats, Floats]:
        clean = self.clean_share > 0 and self.rng.random() < self.clean_share
        view = self._view(sheet, clean)
        ink = cv2.warpAffine(sheet.ink, view, (SQUARE, SQUARE))
        ruby = None if sheet.ruby is None else _moved(sheet.ruby, view)
        seen = np.minimum(ink * np.float32(self.rng.uniform(0.85, 1.15) / 255), 1) if clean else self._worn(ink)
        return seen[None], *_targets(ink, _moved(sheet.boxes, view), ruby, _moved(sheet.unsure, view))

    def _texture(self) -> tuple[Floats, Floats, Floats]:
        """Real paper far from the text, enlarged and darkened as it is on a blank page or a cover."""
        sheet, rng = self.rng.choice(self.real), self.rng
        known, side = np.vstack([sheet.boxes, sheet.unsure]), SQUARE / rng.uniform(1, 4)
        paper: Pixels = np.zeros((SQUARE, SQUARE), np.uint8)
        for _ in range(20):
            corner = np.array([rng.uniform(0, length - side) for length in sheet.ink.shape[::-1]])
            if not ((known[:, :2] < corner + side) & (known[:, :2] + known[:, 2:] + 15 > corner)).all(axis=1).any():
                paper = cv2.warpAffine(sheet.ink, np.column_stack([np.eye(2), -corner]) * SQUARE / side, paper.shape)
                break
        nothing = np.zeros((0, 4), np.float32)
        darkened = cv2.convertScaleAbs(paper, alpha=rng.uniform(1, 5))
        return self._worn(darkened)[None], *_targets(paper, nothing, nothing, nothing)

    def _view(self, sheet: Sheet, clean: bool) -> Floats:
        rng, (height, width) = self.rng, sheet.ink.shape
        centre = np.array([rng.uniform(0.15, 0.85) * width, rng.uniform(0.15, 0.85) * height])
        if sheet.is_real:
            near_text = sheet.boxes[rng.randrange(len(sheet.boxes)), :2] + (rng.gauss(0, 30), rng.gauss(0, 30))
            centre = near_text if rng.random() < 0.8 else np.array([rng.random() * width, rng.random() * height])
        linear = self._slight_warp() if clean else self._warp()
        return np.column_stack([linear, SQUARE / 2 - linear @ centre])

    def _warp(self) -> Floats:
        """Most views are near the reading scale. The rest teach the first look, which only measures the characters."""
        rng = self.rng
        zoom = np.exp(rng.gauss(0, 0.17) if rng.random() < 0.8 else rng.uniform(-0.7, 1.0))
        turn, stretch = rng.gauss(0, 0.035), np.exp(rng.gauss(0, 0.09))
        skewed = np.array([[stretch, -turn + rng.gauss(0, 0.02)], [turn + rng.gauss(0, 0.04), 1 / stretch]])
        return np.asarray(zoom * skewed)

    def _slight_warp(self) -> Floats:
        """The zoom lies about midway between the reading scale and the detector's closer look."""
        gauss = self.rng.gauss
        zoom, turn, stretch = np.exp(gauss(0.11, 0.13)), gauss(0, 0.02), np.exp(gauss(0, 0.05))
        return np.asarray(zoom * np.array([[stretch, -turn], [turn, 1 / stretch]]))

    def _worn(self, ink: Pixels) -> Floats:
        rng, brush = self.rng, self.rng.random()
        if rng.random() < 0.2:
            ink = painted_over(ink, self._seal(), 0)
        if brush < 0.3:
            changed = (cv2.dilate if brush < 0.15 else cv2.erode)(ink, np.ones((2, 2), np.uint8))
            ink = cv2.addWeighted(ink, 0.5, changed, 0.5, 0)
        elif brush < 0.5:
            ink = cv2.GaussianBlur(ink, (5, 5), rng.uniform(0.4, 1.0))
        worn = (
            ink
            * np.float32(rng.uniform(0.65, 1.35))
            * np.clip(1 + self._part(self.clouds) * rng.random() * 0.4, 0.4, 1.2)
        )
        if rng.random() < 0.3:
            behind = cv2.blur(self._part(self._sheet().ink)[:, ::-1].astype(np.float32), (3, 3))
            worn = np.maximum(worn, behind * rng.uniform(0.1, 0.35))
        stains = np.abs(self._part(self.clouds)) * rng.uniform(0, 25)
        return np.asarray(np.clip(worn + stains + self._part(self.grain) * rng.uniform(0, 18), 0, 255) / 255)

    def _seal(self) -> Pixels:
        """The pixels under a square seal's lines."""
        side = self.rng.randint(30, 90)
        x, y = (self.rng.randint(0, SQUARE - side) for _ in "xy")
        hidden = np.zeros((SQUARE, SQUARE), bool)
        hidden[y : y + side, x : x + side] = np.abs(self._part(self.clouds)[:side, :side]) < self.rng.uniform(0.1, 0.4)
        return hidden

    def _part(self, image: Floats) -> Floats:
        y, x = (self.rng.randint(0, max(0, side - SQUARE)) for side in image.shape)
        part = image[y : y + SQUARE, x : x + SQUARE]
        return part if part.size == SQUARE**2 else cv2.resize(part, (SQUARE, SQUARE))


def _moved(boxes: Floats, view: Floats) -> Floats:
    """Centres and sizes, in cells, of the boxes that reach into the view."""
    centres = ((boxes[:, :2] + boxes[:, 2:] / 2) @ view[:, :2].T + view[:, 2]) / STRIDE
    sizes = np.maximum(np.sqrt(boxes[:, 2:] ** 2 @ (view[:, :2] ** 2).T) / STRIDE, 0.4)
    seen = ((centres + sizes / 2 > 0) & (centres - sizes / 2 < len(_CELLS))).all(axis=1)
    return np.asarray(np.hstack([centres, sizes])[seen], np.float32)


def _bell(centres: Floats, spreads: Floats | float) -> Floats:
    curves = np.exp(-0.5 * np.minimum(((_CELLS - centres[:, None]) / np.reshape(spreads, (-1, 1))) ** 2, 40))
    return np.asarray(curves, np.float32)


def _span(centres: Floats, sizes: Floats) -> Floats:
    return np.asarray(np.clip(sizes[:, None] / 2 + 0.5 - np.abs(_CELLS - centres[:, None]), 0, 1))


def _cover(boxes: Floats, grown: float = 0) -> Floats:
    x, y, width, height = boxes.T
    return np.asarray(np.minimum(_span(y, height + grown).T @ _span(x, width + grown), 1))


def _peaks(boxes: Floats) -> Floats:
    """[n, cells, cells]: a hill on each centre, 1 at its top."""
    across, down = (_bell(boxes[:, i], np.maximum(boxes[:, 2 + i] * 0.15, 0.6)) for i in (0, 1))
    across, down = (curve / np.maximum(curve.max(axis=1, keepdims=True), 0.7) for curve in (across, down))
    return np.asarray(down[:, :, None] * across[:, None, :])


def _targets(ink: Pixels, main: Floats, ruby: Floats | None, unsure: Floats) -> tuple[Floats, Floats]:
    """The maps, and how much each of their cells counts."""
    targets = np.zeros((len(Map), len(_CELLS), len(_CELLS)), np.float32)
    weights = np.ones_like(targets) * (1 - _cover(unsure))
    boxes = main if ruby is None else np.vstack([main, ruby])
    peaks = _peaks(boxes)
    targets[Map.CENTRE], targets[Map.RUBY] = (part.max(axis=0, initial=0) for part in np.split(peaks, [len(main)]))
    x, y, width, height = main.T
    strokes = cv2.resize(ink, targets.shape[1:], interpolation=cv2.INTER_AREA)
    targets[Map.INK] = _cover(main) * np.minimum(strokes / 90, 1)
    for edge, at in ((Map.TOP, y - height / 2), (Map.BOTTOM, y + height / 2)):
        targets[edge] = np.minimum(_bell(at, 0.6).T @ _span(x, width), 1)
    if ruby is None:
        beside = (
            _cover(main + np.array([5, 0, 2, 6], np.float32))
            * (1 - _cover(main, -1))
            * (cv2.blur(strokes, (3, 3)) > 12)
        )
        weights[Map.RUBY] *= 1 - beside
    weights[Map.LOG_WIDTH :] *= np.maximum(targets[Map.CENTRE], targets[Map.RUBY] * 0.7) ** 2
    if len(boxes):
        nearest = boxes[peaks.argmax(axis=0)]
        targets[Map.LOG_WIDTH], targets[Map.LOG_HEIGHT] = np.log(nearest[..., 2]), np.log(nearest[..., 3])
        targets[Map.OFFSET_X], targets[Map.OFFSET_Y] = nearest[..., 0] - _CELLS, nearest[..., 1] - _CELLS[:, None]
        targets[Map.OFFSET_X :] = np.clip(targets[Map.OFFSET_X :], -4, 4)
    return targets, weights


def detector_loss(maps: Tensor, targets: Tensor, weights: Tensor) -> Tensor:
    logits, wanted = maps[:, : Map.LOG_WIDTH], targets[:, : Map.LOG_WIDTH]
    entropy = functional.binary_cross_entropy_with_logits(logits, wanted, weights[:, : Map.LOG_WIDTH], reduction="none")
    # Cells that are already right count for little, or the empty paper would outweigh the characters.
    focal = (entropy * (logits.sigmoid() - wanted).square()).sum(dim=(0, 2, 3))
    misfit = ((maps - targets)[:, Map.LOG_WIDTH :].abs() * weights[:, Map.LOG_WIDTH :]).sum(dim=(0, 2, 3))
    importance = maps.new_tensor([4, 2, 0.3, 0.5, 0.5, 0.8, 1.2, 0.25, 0.25])
    return (torch.cat([focal, misfit]) * importance).sum() / (len(maps) * 60)
