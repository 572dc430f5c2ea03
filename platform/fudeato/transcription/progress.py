from django.utils import timezone

from fudeato.library.models import Page
from fudeato.rows import fields_but, insertion, run, select, write
from fudeato.transcription.models import Flag, Glyph, PageProgress, State, Status

_TALLY = f"""
    SELECT state, author_id, flag, count(*) FROM {Glyph._meta.db_table}
    WHERE page_id = %s AND deleted_at IS NULL GROUP BY 1, 2, 3
"""
_COUNTED = fields_but(PageProgress, "page", "collection", "priority")


def lock_page(page: Page) -> PageProgress:
    """Until the transaction ends, nobody else changes the page's transcription or its lease."""
    while not (found := select(PageProgress, "page_id = %s FOR UPDATE", page.pk)):
        fresh = PageProgress(page_id=page.pk, collection_id=page.document.collection_id)
        PageProgress.objects.bulk_create([fresh], ignore_conflicts=True)
    return found[0]


def recount(progress: PageProgress) -> None:
    """Call it with the lock held, after every change to the page."""
    tally = run(_TALLY, progress.page_id)
    for wanted in State.values:
        setattr(progress, wanted, sum(count for state, _, _, count in tally if state == wanted))
    progress.awaiting = sorted({author for state, author, _, _ in tally if author and state == State.CONFIRMED})
    progress.returned_to = sorted({author for _, author, flag, _ in tally if author and flag == Flag.SENT_BACK})
    if progress.total:
        progress.blank_state, progress.blank_by_id = "", None
    elif progress.blank_state == State.CONFIRMED and progress.blank_by_id:
        progress.awaiting = [progress.blank_by_id]
    progress.status = _status(progress)
    progress.version += 1
    progress.changed_at = timezone.now()
    write(insertion([progress], unless="page_id", then_update=_COUNTED))


def _status(progress: PageProgress) -> Status:
    if progress.blank:
        return Status.REVIEW if progress.blank_state == State.CONFIRMED else Status.VERIFIED
    if progress.suggested or progress.has_gaps or not progress.total:
        return Status.OPEN
    if progress.confirmed:
        return Status.REVIEW
    return Status.DISPUTED if progress.disputed else Status.VERIFIED
