"""Trains the column network on composed columns."""

import random
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from fudeato_ocr.ink import Floats, Pixels, paste, resized
from fudeato_ocr.model import Arrays
from fudeato_ocr.networks.column import (
    AMOUNT_CHARACTERS,
    COLUMN_WIDTH,
    FIRST_CHARACTER,
    INK_WIDTH,
    OTHER_TEXT,
    PAPER,
    ROW,
)
from fudeato_ocr.training.data.ledger_columns import WIDTH, Samples, compose_column, random_entry
from fudeato_ocr.training.export import export_column
from fudeato_ocr.training.loop import Progress, fit
from fudeato_ocr.training.modules.column import ColumnModule

_BATCH, _HEIGHT, _RATE = 8, 512, 0.004
_NAME_ENDINGS = "村村村町郷田"


def train_column_network(
    samples: Samples, steps: int, seed: int, progress: Progress | None = None, checkpoint: Path | None = None
) -> Arrays:
    """`samples` must hold every one of `AMOUNT_CHARACTERS`; its other characters stand in for names."""
    torch.manual_seed(seed)
    rng, network = random.Random(seed), ColumnModule()
    others = [c for c in sorted(samples) if c not in AMOUNT_CHARACTERS for _ in range(len(samples[c]) // 20 + 1)]

    def loss_of(device: torch.device) -> Tensor:
        ink, classes, cuts = (torch.from_numpy(array).to(device) for array in _batch(samples, others, rng))
        class_logits, cut_logits = network(ink)
        reading = functional.cross_entropy(class_logits, classes, label_smoothing=0.02)
        return reading + 2 * functional.binary_cross_entropy_with_logits(cut_logits, cuts)

    fit(network, loss_of, steps, _RATE, progress, checkpoint)
    return export_column(network, _batch(samples, others, rng)[0])


def _batch(samples: Samples, others: list[str], rng: random.Random) -> tuple[Floats, Floats, Floats]:
    """Columns end to end, folded to the batch's shape."""
    columns, height = [], 0
    while height < _BATCH * _HEIGHT:
        columns.append(_example(_text(samples, others, rng), samples, rng))
        height += len(columns[-1][0])
    ink, classes, cuts = (np.concatenate(arrays) for arrays in zip(*columns, strict=True))
    rows = _BATCH * _HEIGHT // ROW
    folded = ink[: rows * ROW].reshape(_BATCH, 1, _HEIGHT, COLUMN_WIDTH)
    return folded, classes[:rows].reshape(_BATCH, -1), cuts[:rows].reshape(_BATCH, -1)


def _text(samples: Samples, others: list[str], rng: random.Random) -> str:
    entry = random_entry(rng)
    if not others or rng.random() < 0.6:
        return entry
    name = "".join(rng.choice(others if rng.random() < 0.9 else AMOUNT_CHARACTERS) for _ in range(rng.randint(1, 5)))
    name += ending if (ending := rng.choice(_NAME_ENDINGS)) in samples else ""
    return rng.choice([f"{entry} {name}", f"{entry} {name}", entry + name, f"{name} {entry}", name + entry])


def _example(text: str, samples: Samples, rng: random.Random) -> tuple[Floats, Floats, Floats]:
    column = compose_column(text, samples, rng, distortion=1.0)
    left, right = min(g.box.x for g in column.glyphs), max(g.box.right for g in column.glyphs)
    scale = INK_WIDTH / (right - left) * rng.uniform(0.8, 1.1)
    rows = round(len(column.ink) * scale * rng.uniform(0.9, 1.1) / ROW)
    ink = np.zeros((rows * ROW, COLUMN_WIDTH), np.uint8)
    x = COLUMN_WIDTH / 2 - (left + right) / 2 * scale + rng.uniform(-3, 3)
    paste(ink, resized(column.ink, WIDTH * scale, len(ink)), x, 0)

    spans = np.array([(g.box.y, g.box.bottom) for g in column.glyphs]) * (rows / len(column.ink))
    for above, below in pairwise(spans):
        if below[0] - above[1] < 4:
            above[1] = below[0] = (above[1] + below[0]) / 2
    classes, cuts = np.full(rows, PAPER), np.zeros(rows, np.float32)
    for (top, bottom), glyph in zip(spans, column.glyphs, strict=True):
        known = glyph.text in AMOUNT_CHARACTERS
        classes[round(top) : round(bottom)] = (
            FIRST_CHARACTER + AMOUNT_CHARACTERS.find(glyph.text) if known else OTHER_TEXT
        )
        for edge in (top, bottom):
            cuts = np.maximum(cuts, 1 - np.abs(np.arange(rows) - edge), dtype=np.float32)
    return _aged(ink, rng), classes, cuts


def _aged(ink: Pixels, rng: random.Random) -> Floats:
    """Adds what a real column has around it: grain, a neighbour's strokes, a ruled line."""
    if rng.random() < 0.2:
        paste(ink, np.roll(ink, rng.randrange(len(ink)), axis=0), rng.choice([-1, 1]) * rng.uniform(36, 46), 0)
    if rng.random() < 0.1:
        x = rng.choice([rng.randrange(4), COLUMN_WIDTH - 1 - rng.randrange(4)])
        cv2.line(ink, (x, 0), (x + rng.randint(-2, 2), len(ink)), rng.randint(80, 230))
    grain = np.random.default_rng(rng.getrandbits(32)).standard_normal(ink.shape, np.float32)
    values = (ink / np.float32(255)) ** rng.uniform(0.7, 1.4) * rng.uniform(0.7, 1.05) + grain * rng.uniform(0, 0.04)
    return np.asarray(np.clip(values, 0, 1), np.float32)
