"""Reordering, removing and restoring a document's pages."""

from collections.abc import Collection, Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Document, Page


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
    """Restoring a page that was turned or split undoes that: the pages made from it are removed."""
    pages = _pages_to_arrange(actor, document)
    restored = generation = list(pages.filter(pk__in=page_ids).exclude(removed_at=None).values_list("pk", flat=True))
    while generation := list(pages.filter(made_from__in=generation).values_list("pk", flat=True)):
        remove_pages(actor, document, generation)
    return pages.filter(pk__in=restored).update(removed_at=None, changed_at=timezone.now())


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
