from typing import NamedTuple

from django.utils import timezone

from fudeato.library.models import Page
from fudeato.rows import fields_but, insertion, run, select, write
from fudeato.transcription.models import Flag, Glyph, PageProgress, State, Status
from fudeato.transcription.models.pages import NOBODY

_TALLY = f"""
    SELECT state, author_id, objector_id, flag, count(*), count(*) - count(box_confidence) FROM {Glyph._meta.db_table}
    WHERE page_id = %s AND deleted_at IS NULL GROUP BY 1, 2, 3, 4
"""
_COUNTED = fields_but(PageProgress, "page", "collection", "priority")


class _Group(NamedTuple):
    state: str
    author: int | None
    objector: int | None
    flag: str
    glyphs: int
    unaligned: int


def lock_page(page: Page) -> PageProgress:
    """Until the transaction ends, nobody else changes the page's transcription or its lease."""
    while not (found := select(PageProgress, "page_id = %s FOR UPDATE", page.pk)):
        fresh = PageProgress(page_id=page.pk, collection_id=page.document.collection_id)
        PageProgress.objects.bulk_create([fresh], ignore_conflicts=True)
    return found[0]


def recount(progress: PageProgress) -> None:
    """Call it with the lock held, after every change to the page."""
    groups = [_Group(*row) for row in run(_TALLY, progress.page_id)]
    for state in State.values:
        setattr(progress, state, sum(group.glyphs for group in groups if group.state == state))
    progress.unaligned = sum(group.unaligned for group in groups)
    progress.awaiting = sorted({group.author or NOBODY for group in groups if group.state == State.CONFIRMED})
    progress.returned_by = sorted({group.objector or NOBODY for group in groups if group.state == State.SUGGESTED})
    progress.returned_to = sorted({group.author for group in groups if group.author and group.flag == Flag.SENT_BACK})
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
