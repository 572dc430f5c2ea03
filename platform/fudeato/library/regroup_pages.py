"""Labelling pages, and moving them between a collection's documents. Their work goes along, since it is the page's."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.hiding import require_shown
from fudeato.library.models import Document, Page
from fudeato.library.numbers import labels_from
from fudeato_ocr.errors import InputError


@transaction.atomic
def label_pages(actor: User, document: Document, page_ids: Collection[int], first: str) -> None:
    require(actor, Right.ADMINISTER, document.collection)
    pages = list(document.pages.filter(pk__in=page_ids))
    for page, label in zip(pages, labels_from(first), strict=False):
        page.label, page.changed_at = label, timezone.now()
    Page.objects.bulk_update(pages, ["label", "changed_at"], batch_size=500)


@transaction.atomic
def move_to_document(actor: User, source: Document, page_ids: Collection[int], target: Document) -> None:
    """They go to its end. The originals of turned and split pages go too, so that these can still be restored."""
    require(actor, Right.ADMINISTER, source.collection)
    if target.collection_id != source.collection_id or target == source:
        raise InputError(_("Choose another document of this collection."))
    for locked in Document.objects.select_for_update(no_key=True).filter(pk__in=(source.pk, target.pk)).order_by("pk"):
        require_shown(locked)
    pages, there = _with_originals(source, page_ids), Page.with_removed.filter(document=target)
    if twin := there.filter(import_key__in=[page.import_key for page in pages]).first():
        raise InputError(_("That document already has the scan %(name)s.") % {"name": twin.name})
    for position, page in enumerate(pages, there.aggregate(last=Max("position", default=0))["last"] + 1):
        page.document, page.position, page.changed_at = target, position, timezone.now()
    Page.with_removed.bulk_update(pages, ["document", "position", "changed_at"], batch_size=500)


@transaction.atomic
def split_off(actor: User, source: Document, page_ids: Collection[int], title: str) -> Document:
    """Into a new document, which takes over the rights statement."""
    kept = {name: getattr(source, name) for name in ("collection", "licence", "credit", "viewing_direction")}
    target = Document.objects.create(title=title or source.title, **kept)
    move_to_document(actor, source, page_ids, target)
    return target


@transaction.atomic
def join_into(actor: User, source: Document, target: Document) -> None:
    """The emptied document stays in the catalogue, so its description is not lost."""
    move_to_document(actor, source, set(Page.with_removed.filter(document=source).values_list("pk", flat=True)), target)


def _with_originals(document: Document, page_ids: Collection[int]) -> list[Page]:
    """An original stays while a page that was made from it does."""
    pages = list(Page.with_removed.filter(document=document))
    moved = set(page_ids)
    for page in sorted(pages, key=lambda each: -each.pk):
        made = {each.pk for each in pages if each.made_from_id == page.pk} if page.removed_at else set()
        if made and made <= moved:
            moved.add(page.pk)
    return [page for page in pages if page.pk in moved]
