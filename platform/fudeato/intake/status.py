"""How far an import is, for the page and the command alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Count, IntegerField, Q, QuerySet, Sum
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from fudeato.intake.models import Import, ImportedPage
from fudeato.jobs.models import ACTIVE_STATES, JobState


@dataclass(frozen=True)
class Counts:
    pages: int = 0
    new_pages: int = 0
    labelled_pages: int = 0
    unread_pages: int = 0
    unreadable_pages: int = 0
    characters: int = 0
    boxless_characters: int = 0

    @property
    def known_pages(self) -> int:
        return self.pages - self.new_pages

    @property
    def read_pages(self) -> int:
        return self.pages - self.unread_pages


def counts_of(batches: Sequence[Import]) -> list[Counts]:
    rows = ImportedPage.objects.filter(batch__in=batches).values("batch")
    counted = rows.annotate(
        pages=Count("pk"),
        new_pages=Count("pk", filter=Q(is_new=True)),
        labelled_pages=Count("pk", filter=Q(is_labelled=True)),
        unread_pages=Count("pk", filter=Q(reading__state__in=ACTIVE_STATES)),
        unreadable_pages=Count("pk", filter=Q(reading__state=JobState.FAILED)),
        stored=Sum("characters"),
        boxless=Sum(Cast(KeyTextTransform("unplaced", "reading__result"), IntegerField()), default=0),
    )
    names = ("pages", "new_pages", "labelled_pages", "unread_pages", "unreadable_pages", "stored", "boxless")
    found = {row[0]: Counts(*row[1:]) for row in counted.values_list("batch", *names)}
    return [found.get(batch.pk, Counts()) for batch in batches]


def pages_to_check(batch: Import) -> QuerySet[ImportedPage]:
    """Those with notes: the text had to be mended, does not fit the image, or has characters without a box."""
    noted = Q(reading__result__fits=False) | Q(reading__result__unplaced__gt=0) | ~Q(remarks=[])
    return batch.pages.filter(noted).select_related("page", "reading").order_by("pk")


def account_of(batch: Import, counts: Counts) -> list[str]:
    """All that the import stored, passed over and could not place."""
    characters = _("Characters stored: %(all)d, of which %(boxless)d have no box. Files passed over: %(passed)d.")
    pages = _(
        'Pages in "%(collection)s": %(new)d new, %(known)d already there, %(labelled)d with a transcription. '
        "Failed: %(failed)d."
    )
    figures = {"all": counts.characters, "boxless": counts.boxless_characters, "passed": batch.passed_over.count()}
    figures |= {"new": counts.new_pages, "known": counts.known_pages, "labelled": counts.labelled_pages}
    failed = batch.failures.count() + counts.unreadable_pages
    return [characters % figures, pages % (figures | {"collection": batch.collection, "failed": failed})]
