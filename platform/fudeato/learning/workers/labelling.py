"""Turns a page's rows into the labelled page that the recognition library learns from."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from uuid import UUID

from django.db.models import QuerySet

from fudeato.learning.teaching import MAIN_TEXT, teaches, teaches_given_a_box
from fudeato.learning.workers.windows import Upright, turns_of_lines
from fudeato.library.models import Page
from fudeato.library.pictures import PYRAMID
from fudeato.library.storage import local_path
from fudeato.transcription.models import Glyph, State
from fudeato_ocr import page as ocr
from fudeato_ocr.errors import ImageError
from fudeato_ocr.spans import IN_THE_COLUMN
from fudeato_ocr.training import LabelledPage
from fudeato_ocr.transcription import UNREADABLE

MANY_WITHOUT_A_BOX = 0.03


@dataclass(frozen=True)
class PageLabels:
    page: Page
    turn: int
    """That of most of its verified writing. `known` is turned by it, and writing with another turn teaches nothing."""
    known: LabelledPage
    verified_text: str
    """Of the lines that have verified characters, with ■ in place of the others."""
    share_without_box: float

    @property
    def is_verified(self) -> bool:
        return bool(self.known.text)

    @property
    def is_worth_aligning(self) -> bool:
        """That costs two readings of the page."""
        return self.share_without_box >= MANY_WITHOUT_A_BOX or (self.is_verified and not self.known.complete)


def labelled_pages(pages: QuerySet[Page], folder: Path) -> Iterator[PageLabels]:
    """Upright copies of turned pages are written into the folder."""
    listed, glyphs = list(pages.select_related("document__collection")), defaultdict(list)
    for glyph in Glyph.objects.all().filter(page__in=listed).defer("candidates", "outline").in_reading_order():
        glyphs[glyph.page_id].append(glyph)
    turns = turns_of_lines(listed)
    return (_labels(page, glyphs[page.pk], turns, folder) for page in listed)


def _labels(page: Page, glyphs: Sequence[Glyph], turns: Mapping[UUID, int], folder: Path) -> PageLabels:
    counted = Counter(turns.get(glyph.line_id, 0) for glyph in glyphs if teaches_given_a_box(glyph))
    turn = max(counted, key=counted.__getitem__, default=0)
    upright = [glyph for glyph in glyphs if turns.get(glyph.line_id, 0) == turn]
    known = _labelled(page, glyphs, {glyph.pk for glyph in upright if teaches(glyph)})
    without_box = 1 - len(known.glyphs) / counted[turn] if counted else 0
    return PageLabels(page, turn, _turned(known, page, turn, folder), _verified_text(upright), without_box)


def _labelled(page: Page, glyphs: Sequence[Glyph], teaching: set[UUID]) -> LabelledPage:
    try:
        image = local_path(str(page.pyramid))
    except FileNotFoundError:
        image = Path(str(page.pyramid))
    written = [glyph for glyph in glyphs if _is_written(glyph)]
    is_verified = all(glyph.state == State.VERIFIED for glyph in glyphs)
    # The ink of a character whose box is not known must not be learned as background.
    complete = is_verified and all(glyph.box for glyph in written)
    known = tuple(ocr.Glyph(glyph.box, glyph.text) for glyph in glyphs if glyph.box and glyph.pk in teaching)
    text = "".join(glyph.text for glyph in written if glyph.role in MAIN_TEXT) if is_verified else ""
    unsure = tuple(each.box for each in glyphs if each.box and each.pk not in teaching and each.role != ocr.Role.RUBY)
    return LabelledPage(page.name, str(page.document_id), image, known, complete, text, unsure)


def _verified_text(glyphs: Sequence[Glyph]) -> str:
    lines = (list(line) for _, line in groupby(filter(_is_written, glyphs), lambda glyph: glyph.line_id))
    begun = (glyph for line in lines if any(map(teaches_given_a_box, line)) for glyph in line)
    return "".join(glyph.text if teaches_given_a_box(glyph) else UNREADABLE for glyph in begun)


def _is_written(glyph: Glyph) -> bool:
    return glyph.role in IN_THE_COLUMN and bool(glyph.text.strip())


def _turned(known: LabelledPage, page: Page, turn: int, folder: Path) -> LabelledPage:
    if not turn:
        return known
    image = folder / f"{page.pk}.tif"
    try:
        upright = Upright(page, turn)
        with upright.scan.decoding():
            upright.scan.image().tiffsave(str(image), **PYRAMID)
    except ImageError:
        return replace(known, image=image.with_suffix(".missing"))  # It is then counted among the missing images.
    glyphs = tuple(replace(glyph, box=upright.box_in_scan(glyph.box)) for glyph in known.glyphs)
    return replace(known, image=image, glyphs=glyphs, unsure=tuple(map(upright.box_in_scan, known.unsure)))
