"""Reordering, removing and restoring a document's pages."""

from collections.abc import Collection, Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.lineage import locked_family, overlap
from fudeato.library.models import Document, Page
from fudeato_ocr.errors import InputError


@transaction.atomic
def move_pages(actor: User, document: Document, page_ids: Collection[int], to_number: int) -> None:
    """Puts the pages together, the first of them at this page number."""
    pages = list(_pages_to_arrange(actor, document).filter(removed_at=None))
    moved = [page for page in pages if page.pk in page_ids]
    others = [page for page in pages if page.pk not in page_ids]
    before = max(0, to_number - 1)
    _reorder(pages, [*others[:before], *moved, *others[before:]])


@transaction.atomic
def reverse_pages(actor: User, document: Document) -> None:
    pages = list(_pages_to_arrange(actor, document).filter(removed_at=None))
    _reorder(pages, pages[::-1])


@transaction.atomic
def remove_pages(actor: User, document: Document, page_ids: Collection[int]) -> int:
    """Hides them everywhere. Their images and transcriptions are kept."""
    now = timezone.now()
    pages = _pages_to_arrange(actor, document).filter(pk__in=page_ids, removed_at=None)
    return pages.update(removed_at=now, changed_at=now)


@transaction.atomic
def restore_pages(actor: User, document: Document, page_ids: Collection[int]) -> int:
    """A scan's writing is never on two present pages, so a restored page takes the place of those that share it.

    Of several such that are asked for together, the last in use comes back.
    """
    chosen = _pages_to_arrange(actor, document).filter(pk__in=page_ids, hiding="").exclude(removed_at=None)
    waiting, count = {page.pk: page for page in chosen}, 0
    while waiting:
        family = locked_family(next(iter(waiting.values())))
        count += _restore(family, [page for page in family if waiting.pop(page.pk, None)])
    return count


def _restore(family: list[Page], wanted: list[Page]) -> int:
    hidden, present = [page for page in family if page.hiding], [page for page in family if not page.removed_at]
    back: list[Page] = []
    for page in wanted:
        if page.document.hidden_at or _overlaps_any(page, hidden):
            raise InputError(_("%(page)s shows what a hidden page does. Show that page again first.") % {"page": page})
        if not _overlaps_any(page, back):
            back.append(page)
    displaced = [page for page in present if _overlaps_any(page, back)]
    staying = [page for page in (*present, *hidden) if page not in displaced]
    # One half in place of the whole would lose the other half's text.
    for page in family:
        if _overlaps_any(page, displaced) and not (page.document.hidden_at or _overlaps_any(page, [*back, *staying])):
            back.append(page)
    now = timezone.now()
    Page.with_removed.filter(pk__in=[page.pk for page in displaced]).update(removed_at=now, changed_at=now)
    return Page.with_removed.filter(pk__in=[page.pk for page in back]).update(removed_at=None, changed_at=now)


def _overlaps_any(page: Page, others: Sequence[Page]) -> bool:
    return any(overlap(page, other) for other in others)


def _pages_to_arrange(actor: User, document: Document) -> QuerySet[Page]:
    require(actor, Right.ADMINISTER, document.collection)
    Document.objects.select_for_update(no_key=True).get(pk=document.pk)
    return Page.with_removed.filter(document=document)


def _reorder(old_order: Sequence[Page], new_order: Sequence[Page]) -> None:
    """Reuses the same positions, so that a removed page comes back where it was."""
    now, changed = timezone.now(), []
    for page, position in zip(new_order, [page.position for page in old_order], strict=True):
        if page.position != position:
            page.position, page.changed_at = position, now
            changed.append(page)
    Page.objects.bulk_update(changed, ["position", "changed_at"], batch_size=500)
