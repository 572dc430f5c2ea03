"""Pages whose boxes or text are known."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import read_folder
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE, Floats, Pixels, ink_of, typical_size
from fudeato_ocr.page import Box, Glyph
from fudeato_ocr.training.ruby_pairs import RubyPair, transcribed_pairs
from fudeato_ocr.transcription import Transcription, text_of

_LOOSE_IMAGES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".webp")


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
    text_is_whole: bool = True
    """Otherwise the page may have lines that its text lacks."""
    ruby_pairs: tuple[RubyPair, ...] = ()
    ruby: tuple[Glyph, ...] = ()
    """If there is any, all other ruby lies in `unsure`."""
    trust: float = 1.0
    """How much its glyphs count in training, against another page's."""


@dataclass(frozen=True)
class InkPage:
    """A labelled page at the scale that the networks learn from. Boxes are float32 [n, 4] in pixels of `ink`."""

    book: str
    ink: Pixels
    boxes: Floats
    texts: tuple[str, ...]
    complete: bool
    unsure: Floats
    ruby_boxes: Floats = field(default_factory=lambda: _array(()))
    ruby_texts: tuple[str, ...] = ()
    trust: float = 1.0

    @property
    def source(self) -> str:
        return f"{self.book} {self.trust}"

    @classmethod
    def of(cls, page: LabelledPage) -> "InkPage":
        """The page must have a glyph."""
        boxes = [glyph.box for glyph in page.glyphs]
        scale = min(GLYPH_SIZE / max(typical_size(boxes), 1), 4.0)
        ink = ink_of(Scan.open(page.image).pixels(scale))
        texts, unsure = tuple(glyph.text for glyph in page.glyphs), _array(page.unsure) * scale
        ruby = _array(glyph.box for glyph in page.ruby) * scale, tuple(glyph.text for glyph in page.ruby)
        return cls(page.book, ink, _array(boxes) * scale, texts, page.complete, unsure, *ruby, page.trust)


def _array(boxes: Iterable[Box]) -> Floats:
    return np.array(list(boxes), np.float32).reshape(-1, 4)


def read_labelled_pages(folder: Path) -> list[LabelledPage]:
    """Every `images/` under a folder, with the `*_coordinate.csv`, `*_partial.csv`, `text/` and `koji/` beside it."""
    pages = [page for images in sorted(folder.glob("**/images")) for page in _read_book(images.parent)]
    if not pages:
        raise InputError(f"{folder} holds no pages: expected images/ beside *_coordinate.csv or text/")
    return pages


def read_loose_pages(folder: Path) -> list[LabelledPage]:
    """Images without boxes. One may have a part of its text, in `<stem>_partial.txt` beside it."""
    pages = []
    for image in sorted(path for path in folder.iterdir() if path.suffix.lower() in _LOOSE_IMAGES):
        beside = image.with_name(f"{image.stem}_partial.txt")
        text = _squeezed(_text_in(beside)) if beside.exists() else ""
        pages.append(LabelledPage(image.stem, _book_of(image), image, (), False, text, text_is_whole=False))
    if not pages:
        raise InputError(f"{folder} holds no images")
    return pages


def _book_of(image: Path) -> str:
    return image.stem.split("_")[0]


def _read_book(folder: Path) -> Iterable[LabelledPage]:
    for image, labels in read_folder(folder):
        labels = labels or Transcription(complete=False)
        boxed = [(each, each.box) for line in labels.lines for each in line.column if each.box]
        glyphs = tuple(Glyph(box, each.text, outline=each.outline) for each, box in boxed if not each.is_left_out)
        gaps = tuple(box for each, box in boxed if each.is_left_out)
        complete = labels.complete and not gaps
        text = text_of(each for each, _ in boxed) if complete and labels.ordered else ""
        if (written := folder / "text" / f"{image.stem}.txt").exists():
            text = _squeezed(_text_in(written))
        marked = folder / "koji" / f"{image.stem}.txt"
        pairs = tuple(transcribed_pairs(read_koji(_text_in(marked)), text)) if marked.exists() else ()
        yield LabelledPage(image.stem, _book_of(image), image, glyphs, complete, text, gaps, ruby_pairs=pairs)


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _text_in(path: Path) -> str:
    try:
        return decode_text(path.read_bytes())
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
