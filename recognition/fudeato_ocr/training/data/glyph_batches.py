"""Batches for the classifier: glyphs among their neighbours, in imperfect boxes, warped and worn."""

import random
from collections.abc import Callable, Mapping, Sequence

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from fudeato_ocr.classify.crops import cut, normalised
from fudeato_ocr.classify.neural import NO_CHARACTER
from fudeato_ocr.ink import Floats, Pixels, paste, scaled
from fudeato_ocr.networks.classifier import CROP_SIZE
from fudeato_ocr.training.data.glyph_bank import GlyphBank, Sample
from fudeato_ocr.training.labelled_pages import InkPage

Rectangle = tuple[float, float, float, float]
_FIELDS = 1500
_UNWARPED = np.array(np.meshgrid(np.arange(CROP_SIZE), np.arange(CROP_SIZE)), np.float32)
_OWN_MISTAKES = 0.35
"""Of the crops that hold no character, where the bank has the detector's mistakes."""


class GlyphBatches:
    def __init__(
        self,
        bank: GlyphBank,
        classes: Sequence[str],
        shares: Mapping[str, float],
        pages: Sequence[InkPage],
        seed: int,
        wear: Callable[[Pixels], Floats] | None = None,
    ) -> None:
        """`shares` says how often to draw each class; `pages` give ink that is no character."""
        self.bank, self.classes, self.rng = bank, classes, random.Random(seed)
        self.pages = [page for page in pages if page.complete]
        drawn = np.array([shares.get(c, 0) if c == NO_CHARACTER or bank.sources.get(c) else 0 for c in classes])
        self.shares = drawn / drawn.sum()
        self.wear = wear or Wear(seed)
        self.generator = np.random.default_rng(seed)
        self.neighbour = np.zeros((40, 40), np.uint8)

    def loss(self, network: nn.Module, size: int, device: torch.device) -> Tensor:
        crops, labels = self.batch(size)
        # With the sampling shares added here, the network's own logits owe nothing to them.
        log_shares = torch.from_numpy(np.log(self.shares + 1e-7)).float().to(device)
        logits = network(crops.to(device)) + log_shares
        return functional.cross_entropy(logits, labels.to(device), label_smoothing=0.03)

    def batch(self, size: int) -> tuple[Tensor, Tensor]:
        labels = self.generator.choice(len(self.classes), size, p=self.shares)
        characters = [self.classes[label] for label in labels]
        real = [character for character in characters if character] or list(filter(None, self.bank.sources))
        crops = [self._glyph(c) if c else self._no_character(self.rng.choice(real)) for c in characters]
        return torch.from_numpy(self.wear(np.array(crops))), torch.from_numpy(labels)

    def _glyph(self, character: str) -> Pixels:
        sample = self.bank.draw(character, self.rng)
        ink, box = (sample.ink, sample.box) if sample.box else self._among_neighbours(sample)[:2]
        if sample.box or self.rng.random() < 0.3:
            self.neighbour = sample.alone()
        return cut(ink, self._jittered(box))

    def _among_neighbours(self, sample: Sample) -> tuple[Pixels, Rectangle, Rectangle]:
        """The canvas, the glyph's box, and the box of the glyph below."""
        uniform, glyph, other = self.rng.uniform, sample.alone(), self.neighbour
        (height, width), (other_height, other_width) = glyph.shape, other.shape
        canvas = np.zeros((height + 100, width + 60), np.uint8)
        paste(canvas, glyph, 30, 30)
        left = 30 + (width - other_width) / 2
        below = left + uniform(-10, 10), 30 + height + uniform(-7, 11)
        paste(canvas, other, *below)
        paste(canvas, other, left + uniform(-10, 10), 30 - other_height - uniform(-7, 14))
        if self.rng.random() < 0.2:
            paste(canvas, scaled(other, 0.45), 30 + width + uniform(-4, 5), 20 + uniform(0, height))
        if self.rng.random() < 0.25:
            x, y = round(30 + width * uniform(0.1, 0.7)), round(30 + height * self.rng.choice((0.08, 0.92)))
            lean = 1 if y > 30 + height / 2 else -1
            cv2.line(canvas, (x, y), (x - lean * self.rng.randint(0, 14), y + lean * 16), 200, 1, cv2.LINE_AA)
        return canvas, (30, 30, width, height), (*below, other_width, other_height)

    def _jittered(self, box: Rectangle) -> Rectangle:
        x, y, width, height = box
        spread = max(width, height) * self.rng.choice((0.02, 0.04, 0.07))
        left, top, right, bottom = (self.rng.gauss(0, spread) for _ in range(4))
        new_width, new_height = max(width + left + right, width * 0.7), max(height + top + bottom, height * 0.7)
        return x - left, y - top, new_width, new_height

    def _no_character(self, character: str) -> Pixels:
        """Two glyphs in one box, a part of one, the halves of two, or ink beside the text."""
        if self.bank.sources.get(NO_CHARACTER) and self.rng.random() < _OWN_MISTAKES:
            mistake = self.bank.draw(NO_CHARACTER, self.rng)
            return cut(mistake.ink, mistake.box or ())
        kind, uniform = self.rng.random(), self.rng.uniform
        if self.pages and kind < 0.12:
            return self._background(self.rng.choice(self.pages))
        pair = self._real_pair(self.rng.choice(self.pages)) if self.pages and kind < 0.55 else None
        ink, upper, lower = pair or self._among_neighbours(self.bank.draw(character, self.rng))
        left, right = min(upper[0], lower[0]), max(upper[0] + upper[2], lower[0] + lower[2])
        top, bottom, kind = upper[1], lower[1] + lower[3], self.rng.random()
        if kind < 0.35 and upper[3] > 30:
            part = upper[3] * uniform(0.3, 0.58)
            return cut(ink, (upper[0], top + self.rng.choice((0, upper[3] - part)), upper[2], part))
        if kind < 0.55:
            top, bottom = top + upper[3] * uniform(0.4, 0.65), bottom - lower[3] * uniform(0.3, 0.6)
        return cut(ink, (left, top, right - left, max(bottom - top, 4)))

    def _real_pair(self, page: InkPage) -> tuple[Pixels, Rectangle, Rectangle] | None:
        x, y, width, height = upper = page.boxes[self.rng.randrange(len(page.boxes))].tolist()
        boxes = page.boxes
        distance = np.abs(boxes[:, 0] + boxes[:, 2] / 2 - x - width / 2) + np.abs(boxes[:, 1] - y - height)
        distance[boxes[:, 1] <= y] = np.inf
        return (page.ink, tuple(upper), tuple(boxes[distance.argmin()].tolist())) if distance.min() < 35 else None

    def _background(self, page: InkPage) -> Pixels:
        known = np.concatenate([page.boxes, page.unsure])
        centres = known[:, :2] + known[:, 2:] / 2
        for _ in range(12):
            x, y = self.rng.randrange(page.ink.shape[1]), self.rng.randrange(page.ink.shape[0])
            if page.ink[y, x] > 50 and np.abs(centres - (x, y)).max(axis=1).min() > 65:
                width, height = self.rng.uniform(20, 70), self.rng.uniform(20, 70)
                return cut(page.ink, (x - width / 2, y - height / 2, width, height))
        return np.zeros((CROP_SIZE, CROP_SIZE), np.uint8)


class Wear:
    """Turns uint8 crops [n, 48, 48] into the network's input, as another hand, brush and paper might have left them."""

    def __init__(self, seed: int) -> None:
        self.generator = np.random.default_rng(seed)
        self.warps = np.array([self._warp() for _ in range(_FIELDS)])
        self.fading = np.array([self._fading(sealed=i % 8 == 0) for i in range(_FIELDS)])
        self.pressure = np.array([np.clip(0.42 + self._smooth(4) * 0.17, 0.16, 0.66) for _ in range(_FIELDS)])
        self.grain = np.array([self._smooth(24 + i % 24) * (i % 5) * 4 for i in range(_FIELDS)])

    def _smooth(self, knots: int) -> Floats:
        noise = self.generator.standard_normal((knots, knots), np.float32)
        return cv2.resize(noise, (CROP_SIZE, CROP_SIZE), interpolation=cv2.INTER_CUBIC)

    def _fading(self, sealed: bool) -> Floats:
        """A dry brush, and on some crops the lines of a seal, which hide the strokes under them."""
        fading = np.clip(1 + self._smooth(8) * 0.22, 0.3, 1)
        if sealed:
            lines = (np.abs(self._smooth(7)) < 0.3) & (self._smooth(2) > -0.3)
            fading[lines] *= self.generator.uniform(0.1, 0.6)
        return np.asarray(fading)

    def _warp(self) -> Floats:
        normal, middle = self.generator.normal, (CROP_SIZE - 1) / 2
        grid = _UNWARPED.transpose(1, 2, 0) - middle
        affine = np.eye(2) * 1.02 + normal(0, 1, (2, 2)) * [[0.07, 0.09], [0.09, 0.06]]
        elastic = np.dstack([self._smooth(3) * 1.3 + self._smooth(6) * 0.8 for _ in "xy"])
        warp = grid @ affine + middle + elastic * self.generator.uniform(0.3, 1.4)
        return np.ascontiguousarray(warp.transpose(2, 0, 1), np.float32)

    def __call__(self, crops: Pixels) -> Floats:
        count = len(crops)
        warps, fading, grain = self.generator.integers(_FIELDS, size=(3, count))
        brushes = self.generator.random(count)
        worn = np.array([self._redrawn(*each) for each in zip(crops, warps, brushes, strict=True)], np.float32)
        show_through = np.roll(worn, 1, axis=0)[:, ::-1, ::-1] * self._each(-0.6, 0.3, count).clip(0)
        worn = np.maximum(worn * self.fading[fading], show_through) + self.grain[grain] + self._each(-15, 25, count)
        return normalised(worn)

    def lightly(self, crops: Pixels) -> Floats:
        """Only half the warp: as the same hand might have written them again."""
        warps = (self.warps[self.generator.integers(_FIELDS, size=len(crops))] + _UNWARPED) / 2
        pairs = zip(crops, warps, strict=True)
        return normalised(np.array([cv2.remap(crop, warp[0], warp[1], cv2.INTER_LINEAR) for crop, warp in pairs]))

    def _each(self, low: float, high: float, count: int) -> Floats:
        return self.generator.uniform(low, high, (count, 1, 1)).astype(np.float32)

    def _redrawn(self, crop: Pixels, warp: int, brush: float) -> Pixels:
        crop = cv2.remap(crop, self.warps[warp, 0], self.warps[warp, 1], cv2.INTER_LINEAR)
        if brush < 0.17:
            return cv2.dilate(crop, np.ones((2, 2), np.uint8))
        if brush < 0.37:
            return cv2.addWeighted(cv2.erode(crop, np.ones((2, 2), np.uint8)), 0.75, crop, 0.25, 0)
        if brush < 0.52:
            return cv2.GaussianBlur(crop, (5, 5), 0.5 + (brush - 0.37) * 4)
        if brush < 0.62:
            return cv2.convertScaleAbs(cv2.subtract(crop, np.full_like(crop, 50)), alpha=2.2)
        return self._pressed(crop, self.pressure[warp - 1]) if brush < 0.82 else crop

    @staticmethod
    def _pressed(crop: Pixels, level: Floats) -> Pixels:
        """A brush that swells and thins along its way. A trace of each stroke stays, as a hairline does."""
        soft = cv2.GaussianBlur(crop, (7, 7), 1.4) / np.float32(max(crop.max(), 1))
        return np.asarray(np.maximum(((soft - level) * 1400 + 128).clip(0, 255), crop * np.float32(0.45)), np.uint8)
