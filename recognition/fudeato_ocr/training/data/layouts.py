"""The boxes and labels of real pages without their images: real spacing, sizes and character counts."""

import csv
import gzip
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import GLYPH_SIZE, Floats, typical_size


class Layout(NamedTuple):
    boxes: Floats
    """[n, 4], scaled so that a typical character has `GLYPH_SIZE`."""
    texts: tuple[str, ...]


def read_layouts(path: Path) -> list[Layout]:
    pages = defaultdict(list)
    with gzip.open(path, "rt", encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            box = [max(1, int(row[key])) for key in ("X", "Y", "Width", "Height")]
            pages[row["Image"]].append((box, chr(int(row["Unicode"][2:], 16))))
    layouts = []
    for glyphs in pages.values():
        boxes, texts = zip(*glyphs, strict=True)
        layouts.append(Layout(np.array(boxes, np.float32) * (GLYPH_SIZE / typical_size(boxes)), texts))
    return layouts
