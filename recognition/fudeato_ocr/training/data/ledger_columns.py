"""Composes ledger columns from single glyphs, so that they touch and interlock."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from fudeato_ocr.ink import Pixels, paste
from fudeato_ocr.methods.autoassociative.distortion import distorted
from fudeato_ocr.page import Box, Glyph

WIDTH = 100
Samples = Mapping[str, Sequence[Pixels]]
"""Each character's glyphs: light ink on black, cut to the ink."""


@dataclass(frozen=True)
class Column:
    ink: Pixels
    glyphs: tuple[Glyph, ...]


def random_entry(rng: random.Random) -> str:
    """An entry with an amount in which every digit is as likely as any other."""

    def place(unit: str, chance: float, digits: Sequence[str] = "壱弐三四五六七八九") -> str:
        return rng.choice(digits) + unit if rng.random() < chance else ""

    multipliers = ("", *"弐三四五六七八九")
    whole = place("万", 0.03) + place("千", 0.3, ("",) * 6 + multipliers)
    whole += place("百", 0.8, multipliers) + place("拾", 0.88, multipliers) + place("", 0.88)
    fractions = place("斗", 0.85) + place("升", 0.85) + place("合", 0.8)
    fractions += place(rng.choice("夕夕夕勺"), 0.45) + place("才", 0.3)
    entry = rng.choices(["一高", "高", ""], [8, 1, 1])[0] + (whole or "百") + "石" + fractions
    return entry.translate(str.maketrans("壱弐拾", "一二十")) if rng.random() < 0.05 else entry


def compose_column(text: str, samples: Samples, rng: random.Random, distortion: float = 0.0) -> Column:
    """A space in `text` leaves a gap of a character or two."""
    overlap, gap, unevenness = rng.uniform(4, 24), rng.uniform(4, 22), rng.uniform(0.1, 0.45)
    canvas = np.zeros((160 * len(text) + 80, WIDTH), np.uint8)
    glyphs: list[Glyph] = []
    y = rng.uniform(8, 40)
    for character in text:
        if character == " ":
            y += rng.uniform(50, 150)
            continue
        ink = _fitted(rng.choice(samples[character]), 94 * (1 - rng.uniform(0, unevenness)), distortion, rng)
        height, width = ink.shape
        if glyphs:
            y += max(rng.uniform(-overlap, gap), -0.45 * min(height, glyphs[-1].box.height))
        x = round((WIDTH - width) / 2 + rng.uniform(-1, 1) * min(10, (WIDTH - width) / 2))
        paste(canvas, ink, x, y)
        glyphs.append(Glyph(Box(x, round(y), width, height), character))
        y += height
    return Column(canvas[: round(y + rng.uniform(8, 40))], tuple(glyphs))


def as_scan(ink: Pixels) -> Pixels:
    """Dark strokes on grey paper, as RGB."""
    return cv2.cvtColor(cv2.convertScaleAbs(ink, alpha=-0.7, beta=222), cv2.COLOR_GRAY2RGB)


def _fitted(ink: Pixels, size: float, distortion: float, rng: random.Random) -> Pixels:
    ink = distorted(ink, distortion, rng) if distortion else ink
    scale = size / max(ink.shape)
    return cv2.resize(ink, (max(2, round(ink.shape[1] * scale)), max(2, round(ink.shape[0] * scale))))
