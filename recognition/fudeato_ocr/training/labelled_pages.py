"""Pages whose boxes or text are known."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import read_folder
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE, Floats, Pixels, ink_of, typical_size
from fudeato_ocr.page import Box, Glyph
from fudeato_ocr.transcription import Transcription, text_of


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
        raise InputError(f"{folder} holds no pages: expected images/ beside *_coordinate.csv or text/")
    return pages


def _read_book(folder: Path) -> Iterable[LabelledPage]:
    for image, labels in read_folder(folder):
        labels = labels or Transcription(complete=False)
        boxed = [(each, each.box) for line in labels.lines for each in line.column if each.box]
        glyphs = tuple(Glyph(box, each.text, outline=each.outline) for each, box in boxed if not each.is_left_out)
        gaps = tuple(box for each, box in boxed if each.is_left_out)
        complete = labels.complete and not gaps
        text = text_of(each for each, _ in boxed) if complete and labels.ordered else ""
        if (written := folder / "text" / f"{image.stem}.txt").exists():
            text = _text_in(written)
        yield LabelledPage(image.stem, image.stem.split("_")[0], image, glyphs, complete, text, gaps)


def _text_in(path: Path) -> str:
    try:
        return "".join(decode_text(path.read_bytes()).split())
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
