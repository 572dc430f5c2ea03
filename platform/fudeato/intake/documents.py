"""Chooses the document that a page goes into, and the page's place in it."""

import hashlib
import unicodedata
from dataclasses import asdict, dataclass, field

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from fudeato.intake.catalogue.describe import awaiting_scans
from fudeato.intake.models import Import
from fudeato.library.models import Document, Page, ViewingDirection


@dataclass(frozen=True)
class Description:
    """The fields of a document that does not exist yet."""

    title: str
    metadata: list[dict[str, str]] = field(default_factory=list)
    licence: str = ""
    credit: str = ""
    source: str = ""
    viewing_direction: str = ViewingDirection.RIGHT_TO_LEFT
    contents: list[dict[str, str | int]] = field(default_factory=list)


class Documents:
    """A repeated import finds a document by its folder or address, also after it was renamed."""

    def __init__(self, batch: Import) -> None:
        self._batch = batch
        self._found: dict[str, Document] = {}
        self._added: dict[int, list[int]] = {}

    def get(self, origin: str, description: Description) -> Document:
        if self._batch.document:
            return self._batch.document
        origin = self._batch.title or origin
        if origin not in self._found:
            self._found[origin] = self.chosen() or self._get_or_create(origin, description)
        return self._found[origin]

    def chosen(self) -> Document | None:
        """The document that the admin named, if it exists."""
        if self._batch.document or not self._batch.title:
            return self._batch.document
        return self._batch.collection.documents.filter(title=self._batch.title).order_by("pk").first()

    def keep_order(self, page: Page, is_new: bool) -> None:
        """Pages are appended. Those that came before a page which was already there move up in front of it."""
        added = self._added.setdefault(page.document_id, [])
        if is_new:
            added.append(page.pk)
        elif added and page.pk not in added:
            _move_before(page, added)
            added.clear()

    def remove_empty(self) -> None:
        """Those made for files that then all failed."""
        made = Document.objects.filter(pk__in=[document.pk for document in self._found.values()])
        made.filter(created_at__gte=self._batch.created_at, pages=None, number="", folder="").delete()

    def _get_or_create(self, origin: str, description: Description) -> Document:
        key = hashlib.sha256(unicodedata.normalize("NFC", origin).encode()).hexdigest()
        documents = self._batch.collection.documents
        is_new = not documents.filter(import_key=key).exists()
        if is_new and (
            entry := awaiting_scans(self._batch.collection, self._batch.title or origin.removesuffix(".pdf"))
        ):
            documents.filter(pk=entry.pk, import_key="").update(import_key=key)
        fields = asdict(description) | {"title": self._batch.title or description.title}
        return Document.objects.get_or_create(fields, collection=self._batch.collection, import_key=key)[0]


@transaction.atomic
def _move_before(page: Page, page_ids: list[int]) -> None:
    Document.objects.select_for_update(no_key=True).get(pk=page.document_id)
    pages, now = Page.with_removed.filter(document=page.document_id), timezone.now()
    start = pages.get(pk=page.pk).position
    pages.filter(position__gte=start).update(position=F("position") + len(page_ids), changed_at=now)
    for position, page_id in enumerate(page_ids, start):
        pages.filter(pk=page_id).update(position=position, changed_at=now)
