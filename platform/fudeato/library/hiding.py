"""Hiding a document or some pages, as archives must for personal and discriminatory matter."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Document, Hiding, Page
from fudeato_ocr.errors import InputError


@transaction.atomic
def hide_pages(actor: User, document: Document, page_ids: Collection[int]) -> None:
    _hide(_pages_of(actor, document).filter(pk__in=page_ids, removed_at=None), Hiding.ALONE)


@transaction.atomic
def show_pages(actor: User, document: Document, page_ids: Collection[int]) -> None:
    pages = _pages_of(actor, document).filter(pk__in=page_ids, hiding=Hiding.ALONE)
    require_shown(document)
    _show(pages)


@transaction.atomic
def hide_document(actor: User, document: Document) -> None:
    _hide(_pages_of(actor, document).filter(removed_at=None), Hiding.WITH_DOCUMENT)
    Document.objects.filter(pk=document.pk, hidden_at=None).update(hidden_at=timezone.now())


@transaction.atomic
def show_document(actor: User, document: Document) -> None:
    """Pages that were hidden by themselves stay so."""
    _show(_pages_of(actor, document).filter(hiding=Hiding.WITH_DOCUMENT))
    Document.objects.filter(pk=document.pk).update(hidden_at=None)


def require_shown(document: Document) -> None:
    if document.hidden_at:
        raise InputError(_("This document is hidden. Show it again first."))


def hidden_since(collection: str, moment: str) -> Q:
    """For rows with these two fields: something in the collection is hidden now, and was not then."""
    pages = Page.with_removed.exclude(hiding="").filter(document__collection=OuterRef(collection))
    documents = Document.objects.filter(collection=OuterRef(collection), hidden_at__gte=OuterRef(moment))
    return Q(Exists(pages.filter(removed_at__gte=OuterRef(moment)))) | Q(Exists(documents))


def _pages_of(actor: User, document: Document) -> QuerySet[Page]:
    require(actor, Right.ADMINISTER, document.collection)
    document.hidden_at = Document.objects.select_for_update(no_key=True).get(pk=document.pk).hidden_at
    return Page.with_removed.filter(document=document)


def _hide(pages: QuerySet[Page], hiding: Hiding) -> None:
    now = timezone.now()
    pages.update(hiding=hiding, removed_at=now, changed_at=now)


def _show(pages: QuerySet[Page]) -> None:
    pages.update(hiding="", removed_at=None, changed_at=timezone.now())
