"""The pages that a model is adapted to, without what cannot be learned from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from fudeato_ocr.errors import ImageError
from fudeato_ocr.images import Scan
from fudeato_ocr.methods.reliability.joins import Join
from fudeato_ocr.page import Box
from fudeato_ocr.training.labelled_pages import LabelledPage

Progress = Callable[[int, int], None]
"""Called with the steps done and their total. It may raise to stop the training."""

ILLEGIBLE = ("□", "■")


@dataclass(frozen=True)
class TrainingSet:
    pages: Sequence[LabelledPage]
    """Each has passed `usable`."""
    corrections: Sequence[Join] = ()
    """People's splits and merges."""
    horizontal_books: frozenset[str] = frozenset()


@dataclass
class Skipped:
    boxes: int = 0
    images: list[str] = field(default_factory=list)
    """The cause for each."""


def opened(page: LabelledPage, skipped: Skipped) -> Scan | None:
    """Notes an image that can't be read."""
    try:
        scan = Scan.open(page.image, name=page.name)
        scan.pixels(min(1, 64 / max(scan.width, scan.height)))
    except ImageError as error:
        skipped.images.append(str(error))
        return None
    return scan


def usable(pages: Iterable[LabelledPage], skipped: Skipped) -> Iterator[LabelledPage]:
    """Leaves out, and notes, boxes with no area on their page and images that can't be read."""
    for page in pages:
        if not page.glyphs or not (scan := opened(page, skipped)):
            continue
        whole = Box(0, 0, scan.width, scan.height)
        clipped = [replace(glyph, box=glyph.box.intersection(whole)) for glyph in page.glyphs]
        skipped.boxes += sum(not glyph.box.area for glyph in clipped)
        illegible = tuple(glyph.box for glyph in clipped if glyph.text in ILLEGIBLE)
        if glyphs := tuple(glyph for glyph in clipped if glyph.box.area and glyph.text not in ILLEGIBLE):
            yield replace(page, glyphs=glyphs, unsure=page.unsure + illegible)
