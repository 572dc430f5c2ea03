"""Makes more samples of a glyph."""

import random

import cv2
import numpy as np

from fudeato_ocr.ink import Pixels


def distorted(ink: Pixels, strength: float, rng: random.Random) -> Pixels:
    """Another hand's version of the glyph. The rarest characters of an amount have some thirty samples."""
    height, width = ink.shape
    size, strength = max(height, width), strength * rng.uniform(0.4, 1.3)
    noise = np.random.default_rng(rng.getrandbits(32))
    grid = np.stack(np.meshgrid(*[np.linspace(-0.62, 0.62, 7)] * 2), axis=-1) * size
    linear = np.eye(2) + noise.normal(0, 0.11 * strength, (2, 2))
    grid = grid @ linear + noise.normal(0, 0.034 * strength * size, grid.shape) + (width / 2, height / 2)
    field = cv2.resize(grid.astype(np.float32), (88, 88), interpolation=cv2.INTER_LINEAR)
    warped = cv2.remap(ink, field[..., 0], field[..., 1], cv2.INTER_LINEAR)
    # A blur and a moved threshold make the brush wetter or drier.
    soft = cv2.GaussianBlur(warped, (0, 0), rng.uniform(0.4, 1.6))
    level, contrast = rng.uniform(0.18, 0.55) * max(int(soft.max()), 1), rng.uniform(1.2, 3.5)
    brushed = cv2.addWeighted(soft, contrast, soft, 0, 128 - contrast * max(level, 128 / contrast))
    x, y, w, h = cv2.boundingRect((brushed > 70).view(np.uint8))
    return brushed[y : y + h, x : x + w] if max(w, h) > 40 else ink
