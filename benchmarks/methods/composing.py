"""Pages composed from single cursive kanji, for the kinds of text of which no labelled scan exists."""

import random
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Pixels, paste
from fudeato_ocr.training.data.glyph_bank import read_glyph_set
from fudeato_ocr.training.data.ledger_columns import WIDTH, Samples, as_scan, compose_column


def glyph_samples(data: Path, seen: bool = False) -> Samples:
    """Glyphs that no model has learned, and for a character that has none, or with `seen`, training glyphs."""
    trained, unseen = (_by_character(sorted(data.glob(f"glyphs/kanji-{name}*.npz"))) for name in ("train", "test"))
    return trained if seen else {**trained, **unseen}


def _by_character(files: Sequence[Path]) -> dict[str, list[Pixels]]:
    samples = defaultdict(list)
    for file in files:
        for character, ink in read_glyph_set(file):
            samples[character].append(ink)
    return dict(samples)


def page_of(columns: Sequence[Pixels]) -> Scan:
    """Columns of ink, set from right to left."""
    page = np.zeros((max(map(len, columns)) + 160, (WIDTH + 50) * len(columns) + 150), np.uint8)
    for number, ink in enumerate(reversed(columns)):
        paste(page, ink, 100 + (WIDTH + 50) * number, 80)
    return Scan.from_array(as_scan(page))


def page_of_texts(texts: Sequence[str], samples: Samples, rng: random.Random, distortion: float = 0.0) -> Scan:
    return page_of([compose_column(text, samples, rng, distortion).ink for text in texts])
