"""Real scans with composed faults: the back's writing showing through, ruled lines, and stains."""

from collections.abc import Callable

import cv2
import numpy as np

from fudeato_ocr.ink import Floats, Pixels, ink_of


def show_through(pixels: Pixels, size: float, rng: np.random.Generator) -> Floats:
    back = np.roll(ink_of(pixels)[:, ::-1], rng.integers(0, size, 2), (0, 1))
    return np.asarray(0.33 * cv2.GaussianBlur(back, (0, 0), size / 45) / 255)


def ruled(pixels: Pixels, size: float, rng: np.random.Generator) -> Floats:
    """Without regard to the columns, as on paper that was written across its rules."""
    shade = np.zeros(pixels.shape[:2], np.float32)
    for x in np.arange(rng.uniform(0, size), shade.shape[1], 1.7 * size).astype(int).tolist():
        cv2.line(shade, (x, 0), (x + round(size / 4), shade.shape[0]), 0.5, max(round(size / 28), 1))
    return shade


def stained(pixels: Pixels, size: float, rng: np.random.Generator) -> Floats:
    height, width = pixels.shape[:2]
    noise = rng.normal(size=(round(2.5 * height / size), round(2.5 * width / size)))
    return np.asarray(0.4 * ((cv2.resize(noise, (width, height), interpolation=cv2.INTER_CUBIC) - 1.2) * 3).clip(0, 1))


FAULTS: dict[str, Callable[[Pixels, float, np.random.Generator], Floats | float]] = {
    "as scanned": lambda pixels, size, rng: 0.0,
    "show-through": show_through,
    "ruled": ruled,
    "stained": stained,
}


def spoilt(pixels: Pixels, fault: str, size: float) -> Pixels:
    """`size` is a typical character's."""
    shade = np.broadcast_to(FAULTS[fault](pixels, size, np.random.default_rng(0)), pixels.shape[:2])
    return np.asarray(pixels * (1 - shade[..., None]), np.float32).astype(np.uint8)
