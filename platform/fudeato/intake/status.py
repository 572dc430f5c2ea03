"""How far an import is, for the page and the command alike."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from django.db.models import Count, Q, QuerySet

from fudeato.intake.models import Import, ImportedPage
from fudeato.jobs.models import ACTIVE_STATES, JobState


@dataclass(frozen=True)
class Counts:
    pages: int = 0
    new_pages: int = 0
    labelled_pages: int = 0
    unread_pages: int = 0
    unreadable_pages: int = 0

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
    )
    found = {row[0]: Counts(*row[1:]) for row in counted.values_list("batch", *(each.name for each in fields(Counts)))}
    return [found.get(batch.pk, Counts()) for batch in batches]


def pages_to_check(batch: Import) -> QuerySet[ImportedPage]:
    """Those with notes: the text had to be mended, does not fit the image, or has characters without a box."""
    noted = Q(reading__result__fits=False) | Q(reading__result__unplaced__gt=0) | ~Q(remarks=[])
    return batch.pages.filter(noted).select_related("page", "reading").order_by("pk")
