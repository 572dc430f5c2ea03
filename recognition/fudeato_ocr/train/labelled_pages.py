"""Pages whose boxes or text are known."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE, Floats, Pixels, ink_of, typical_size
from fudeato_ocr.page import Box, Glyph


@dataclass(frozen=True)
class LabelledPage:
    name: str
    book: str
    image: Path
    glyphs: tuple[Glyph, ...]
    complete: bool = True
    """Every character of the main text has a box, so other ink is background."""
    text: str = ""
    """The page in reading order, where that is known."""
    unsure: tuple[Box, ...] = ()
    """Parts of a complete page that the detector must not learn from."""


@dataclass(frozen=True)
class InkPage:
    """A labelled page at the scale that the networks learn from. Boxes are float32 [n, 4] in pixels of `ink`."""

    book: str
    ink: Pixels
    boxes: Floats
    texts: tuple[str, ...]
    complete: bool
    unsure: Floats

    @classmethod
    def of(cls, page: LabelledPage) -> "InkPage":
        """The page must have a glyph."""
        boxes = [glyph.box for glyph in page.glyphs]
        scale = min(GLYPH_SIZE / max(typical_size(boxes), 1), 4.0)
        ink = ink_of(Scan.open(page.image).pixels(scale))
        texts = tuple(glyph.text for glyph in page.glyphs)
        return cls(page.book, ink, _array(boxes) * scale, texts, page.complete, _array(page.unsure) * scale)


def _array(boxes: Iterable[Box]) -> Floats:
    return np.array(list(boxes), np.float32).reshape(-1, 4)


def read_labelled_pages(folder: Path) -> list[LabelledPage]:
    """Every `images/` under a folder, with the `*_coordinate.csv`, `*_partial.csv` and `text/` beside it."""
    pages = [page for images in sorted(folder.glob("**/images")) for page in _read_book(images.parent)]
    if not pages:
        raise InputError(f"{folder} holds no pages: expected images/ beside *_coordinate.csv")
    return pages


def _read_book(folder: Path) -> Iterable[LabelledPage]:
    full, partial = _read_tables(folder.glob("*_coordinate.csv")), _read_tables(folder.glob("*_partial.csv"))
    for image in sorted(folder.glob("images/[!.]*")):
        rows = sorted(full.get(image.stem) or partial.get(image.stem, []), key=lambda row: row[0])
        glyphs = tuple(glyph for _, glyph in rows)
        complete = image.stem in full
        text = "".join(glyph.text for glyph in glyphs) if complete and all(order for order, _ in rows) else ""
        if (written := folder / "text" / f"{image.stem}.txt").exists():
            text = "".join(written.read_text(encoding="utf-8-sig").split())
        yield LabelledPage(image.stem, image.stem.split("_")[0], image, glyphs, complete, text)


def _read_tables(tables: Iterable[Path]) -> dict[str, list[tuple[str, Glyph]]]:
    rows = defaultdict(list)
    for table in sorted(tables):
        with table.open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                box = Box(*(int(row[key]) for key in ("X", "Y", "Width", "Height")))
                rows[row["Image"]].append((row["Char ID"], Glyph(box, chr(int(row["Unicode"][2:], 16)))))
    return rows
