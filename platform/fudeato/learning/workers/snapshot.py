"""What a run trains and tests on, recorded glyph by glyph."""

import gzip
import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from django.conf import settings

from fudeato.learning.holding_out import assign_pages
from fudeato.learning.sampling import pages_to_test_on, pages_to_train_on
from fudeato.learning.teaching import teaching_collections
from fudeato.learning.workers.labelling import PageLabels, labelled_pages
from fudeato.learning.workers.readers import voters_among
from fudeato.library.models import Collection, Page
from fudeato.library.storage import scratch_folder, store
from fudeato.transcription.models import PageProgress
from fudeato.transcription.reading import box_corrections
from fudeato_ocr.ink import typical_size
from fudeato_ocr.profiles import Profile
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
    turns: dict[Page, int] = field(default_factory=dict)
    """Boxes are in the pixels of the page once it is turned by so many degrees."""
    lacking_boxes: list[PageLabels] = field(default_factory=list)
    """The pages to train on where verified text has no sure box."""

    def add(self, labels: PageLabels, side: Pages) -> None:
        self.turns[labels.page] = labels.turn
        for known in usable([labels.known], self.skipped):
            side[labels.page], labels = known, replace(labels, known=known)
        is_readable = labels.page in side or (not labels.known.glyphs and labels.known.image.exists())
        if side is self.training and is_readable and labels.is_worth_aligning:
            self.lacking_boxes.append(labels)

    def voters_in(self, collection: Collection) -> list[LabelledPage]:
        """Its training pages, each with only the glyphs that would vote."""
        pages = [known for page, known in self.training.items() if page.document.collection == collection]
        chosen = set(voters_among(((known.image, glyph), glyph.text) for known in pages for glyph in known.glyphs))
        pages = [replace(each, glyphs=tuple(g for g in each.glyphs if (each.image, g) in chosen)) for each in pages]
        return [page for page in pages if page.glyphs]

    def training_set(self) -> TrainingSet:
        unturned = {page: known for page, known in self.training.items() if not self.turns[page]}
        sizes = {page.pk: typical_size(glyph.box for glyph in known.glyphs) for page, known in unturned.items()}
        in_rows = {page for page in self.training if page.document.collection.profile == Profile.HORIZONTAL}
        ids_in_rows = {page.pk for page in in_rows}
        joins = [
            Join(first, second, sizes[page_id], joined, page_id in ids_in_rows)
            for page_id, first, second, joined in box_corrections(sizes)
        ]
        return TrainingSet(list(self.training.values()), joins, frozenset(self.training[page].book for page in in_rows))

    def counts(self) -> dict[str, int]:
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

    def _rows(self) -> Iterator[dict[str, object]]:
        for page, known in (self.training | self.test).items():
            glyphs = [{"box": glyph.box, "text": glyph.text} for glyph in known.glyphs]
            where: dict[str, object] = {
                "page": page.pk,
                "name": page.name,
                "document": page.document_id,
                "held_out": page in self.test,
            }
            yield where | {
                "turn": self.turns[page],
                "complete": known.complete,
                "glyphs": glyphs,
                "unsure": known.unsure,
            }


def take_snapshot(folder: Path, seed: int = 0, collection_id: int | None = None) -> Snapshot:
    """For a collection's own model, or for the site's. Upright copies of turned pages are kept in the folder."""
    assign_pages()
    removed = PageProgress.objects.filter(verified__gt=0, page__removed_at__isnull=False)
    snapshot = Snapshot(removed_pages=removed.filter(collection__in=teaching_collections(collection_id)).count())
    training = pages_to_train_on(settings.RETRAIN_MAX_PAGES, seed, collection_id)
    for ids, side in ((training, snapshot.training), (pages_to_test_on(MOST_TEST_PAGES, collection_id), snapshot.test)):
        newest_first = Page.objects.filter(pk__in=ids).order_by("-progress__changed_at")
        for labelled in labelled_pages(newest_first, folder):
            snapshot.add(labelled, side)
    return snapshot
