"""Composes rows of katakana, with voicing marks and split characters such as ハ and ル. No real ones are labelled."""

import random

import numpy as np

from fudeato_ocr.ink import GLYPH_SIZE, paste, scaled
from fudeato_ocr.methods.autoassociative.distortion import distorted
from fudeato_ocr.page import Box, Glyph
from fudeato_ocr.training.data.ledger_columns import Column, Samples

KATAKANA = "アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン"
VOICED_KATAKANA = "ガギグゲゴザジズゼゾダデドバビブベボパピプペポ"
ROW_CHARACTERS = KATAKANA + VOICED_KATAKANA + "ハルリ" * 4


def compose_row(samples: Samples, length: int, rng: random.Random) -> Column:
    """Free pitch: sizes and gaps vary, and neighbours sometimes overhang."""
    canvas = np.zeros((2 * GLYPH_SIZE, 2 * GLYPH_SIZE * (length + 1)), np.uint8)
    x, glyphs = GLYPH_SIZE / 2, []
    for character in rng.choices([c for c in ROW_CHARACTERS if c in samples], k=length):
        ink = distorted(rng.choice(samples[character]), 0.4, rng)
        ink = scaled(ink, GLYPH_SIZE * rng.uniform(0.8, 1.15) / max(ink.shape))
        height, width = ink.shape
        y = GLYPH_SIZE * rng.uniform(0.92, 1.08) - height / 2
        paste(canvas, ink, x, y)
        glyphs.append(Glyph(Box(round(x), round(y), width, height), character))
        x += width + GLYPH_SIZE * rng.uniform(-0.03, 0.35)
    return Column(canvas[:, : round(x + GLYPH_SIZE / 2)], tuple(glyphs))
