"""What a run trains and tests on, recorded glyph by glyph."""

import gzip
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.conf import settings

from fudeato.learning.holding_out import assign_pages
from fudeato.learning.sampling import pages_to_test_on, pages_to_train_on
from fudeato.learning.teaching import MAIN_TEXT, teaches
from fudeato.library.models import Page
from fudeato.library.storage import local_path, scratch_folder, store
from fudeato.transcription.models import Glyph, PageProgress, State
from fudeato.transcription.reading import box_corrections
from fudeato_ocr import page as ocr
from fudeato_ocr.ink import typical_size
from fudeato_ocr.profiles import Profile
from fudeato_ocr.spans import IN_THE_COLUMN
from fudeato_ocr.training import Join, LabelledPage, Skipped, TrainingSet, usable

FORMAT = {"format": "fudeato-snapshot", "version": 1}
MOST_TEST_PAGES = 120

Pages = dict[Page, LabelledPage]


@dataclass
class Snapshot:
    training: Pages = field(default_factory=dict)
    test: Pages = field(default_factory=dict)
    skipped: Skipped = field(default_factory=Skipped)
    removed_pages: int = 0

    def lesson(self) -> TrainingSet:
        sizes = {page.pk: typical_size(glyph.box for glyph in known.glyphs) for page, known in self.training.items()}
        in_rows = {page for page in self.training if page.document.collection.profile == Profile.HORIZONTAL}
        ids_in_rows = {page.pk for page in in_rows}
        joins = [
            Join(first, second, sizes[page_id], joined, page_id in ids_in_rows)
            for page_id, first, second, joined in box_corrections(sizes)
        ]
        return TrainingSet(list(self.training.values()), joins, frozenset(self.training[page].book for page in in_rows))

    def counts(self) -> dict[str, Any]:
        return {
            "training_pages": len(self.training),
            "training_glyphs": sum(len(page.glyphs) for page in self.training.values()),
            "complete_pages": sum(page.complete for page in self.training.values()),
            "test_pages": len(self.test),
            "test_glyphs": sum(len(page.glyphs) for page in self.test.values()),
            "empty_boxes": self.skipped.boxes,
            "missing_images": len(self.skipped.images),
            "removed_pages": self.removed_pages,
        }

    def record(self, name: str) -> str:
        """Returns the stored name."""
        with scratch_folder() as folder:
            path = Path(folder) / "snapshot"
            with gzip.open(path, "wt", encoding="utf-8") as file:
                file.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in (FORMAT, *self._rows()))
            return store(path, name)

    def _rows(self) -> Iterator[dict[str, Any]]:
        for page, known in (self.training | self.test).items():
            glyphs = [{"box": glyph.box, "text": glyph.text} for glyph in known.glyphs]
            where = {"page": page.pk, "name": page.name, "document": page.document_id, "held_out": page in self.test}
            yield where | {"complete": known.complete, "glyphs": glyphs, "unsure": known.unsure}


def take_snapshot(seed: int = 0) -> Snapshot:
    assign_pages()
    removed = PageProgress.objects.filter(verified__gt=0, page__removed_at__isnull=False)
    snapshot = Snapshot(removed_pages=removed.count())
    snapshot.training = _labelled(pages_to_train_on(settings.RETRAIN_MAX_PAGES, seed), snapshot.skipped)
    snapshot.test = _labelled(pages_to_test_on(MOST_TEST_PAGES), snapshot.skipped)
    return snapshot


def labelled_page(page: Page, glyphs: Sequence[Glyph]) -> LabelledPage:
    """`glyphs` are all of the page's, in reading order."""
    try:
        image = local_path(str(page.pyramid))
    except FileNotFoundError:
        image = Path(str(page.pyramid))
    written = [glyph for glyph in glyphs if glyph.role in IN_THE_COLUMN and glyph.text.strip()]
    is_verified = all(glyph.state == State.VERIFIED for glyph in glyphs)
    # The ink of a character whose box is not known must not be learned as background.
    complete = is_verified and all(glyph.box for glyph in written)
    known = tuple(ocr.Glyph(glyph.box, glyph.text) for glyph in glyphs if glyph.box and teaches(glyph))
    text = "".join(glyph.text for glyph in written if glyph.role in MAIN_TEXT) if is_verified else ""
    unsure = tuple(glyph.box for glyph in glyphs if glyph.box and not teaches(glyph) and glyph.role != ocr.Role.RUBY)
    return LabelledPage(page.name, str(page.document_id), image, known, complete, text, unsure)


def glyphs_by_page(pages: Iterable[Page]) -> dict[int, list[Glyph]]:
    glyphs = defaultdict(list)
    for glyph in Glyph.objects.all().filter(page__in=pages).defer("candidates", "outline").in_reading_order():
        glyphs[glyph.page_id].append(glyph)
    return glyphs


def _labelled(ids: list[int], skipped: Skipped) -> Pages:
    pages = list(Page.objects.filter(pk__in=ids).select_related("document__collection"))
    glyphs = glyphs_by_page(pages)
    return {page: known for page in pages for known in usable([labelled_page(page, glyphs[page.pk])], skipped)}
