from typing import Any

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import Count, Q
from django.utils import timezone

from fudeato.library.models import Page
from fudeato.transcription.models import Flag, Glyph, PageProgress, State, Status


def lock_page(page: Page) -> PageProgress:
    """Until the transaction ends, nobody else changes the page's transcription or its lease."""
    row = PageProgress.objects.select_for_update().filter(pk=page.pk)
    if found := list(row):
        return found[0]
    fresh = PageProgress(page_id=page.pk, collection_id=page.document.collection_id)
    PageProgress.objects.bulk_create([fresh], ignore_conflicts=True)
    return row.get()


def recount(progress: PageProgress) -> None:
    """Call it with the lock held, after every change to the page."""
    figures: dict[str, Any] = {state.value: Count("state", filter=Q(state=state)) for state in State}
    figures["awaiting"] = _authors(Q(state=State.CONFIRMED))
    figures["returned_to"] = _authors(Q(flag=Flag.SENT_BACK))
    for name, value in Glyph.objects.filter(page_id=progress.page_id).aggregate(**figures).items():
        setattr(progress, name, value)
    if progress.total:
        progress.blank_state, progress.blank_by_id = "", None
    elif progress.blank_state == State.CONFIRMED and progress.blank_by_id:
        progress.awaiting = [progress.blank_by_id]
    progress.status = _status(progress)
    progress.version += 1
    progress.changed_at = timezone.now()
    progress.save()


def _authors(of: Q) -> ArrayAgg:
    return ArrayAgg("author", distinct=True, filter=of & Q(author__isnull=False), default=[])


def _status(progress: PageProgress) -> Status:
    if progress.suggested or progress.has_gaps or not (progress.total or progress.blank):
        return Status.OPEN
    if progress.confirmed or progress.blank_state == State.CONFIRMED:
        return Status.REVIEW
    return Status.DISPUTED if progress.disputed else Status.VERIFIED
