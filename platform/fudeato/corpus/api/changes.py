"""The pages that a list draws on."""

from datetime import datetime
from typing import Any

from django.db.models import Max, Min, Q, QuerySet

from fudeato.accounts.requests import Visitor
from fudeato.library.access import collections_for, pages_for
from fudeato.library.models import Page


def pages_changed(visitor: Visitor, since: datetime | None) -> QuerySet[Page]:
    """With a time, removed pages are among them. Without one, it is every page that is there."""
    if since is None:
        return pages_for(visitor)
    pages = Page.with_removed.filter(document__collection__in=collections_for(visitor))
    return pages.filter(Q(changed_at__gte=since) | Q(progress__changed_at__gte=since, removed_at=None))


def on_pages(visitor: Visitor, query: dict[str, Any]) -> Q:
    """For glyphs and lines. Without the range of ids, a list would read through every collection before its own."""
    pages = pages_changed(visitor, query.get("changed_since"))
    if collection := query.get("page__document__collection") or query.get("collection"):
        pages = pages.filter(document__collection=collection)
    elif document := query.get("page__document"):
        pages = pages.filter(document=document)
    else:
        return Q(page__in=pages)
    span = pages.aggregate(first=Min("pk", default=0), last=Max("pk", default=0))
    return Q(page__in=pages, page__gte=span["first"], page__lte=span["last"])
