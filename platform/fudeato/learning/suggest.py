"""Asks the workers for a page's suggestions. The caller has checked permission."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import QuerySet

from fudeato.jobs.models import Job
from fudeato.learning.models import PageStamp
from fudeato.learning.work import read_page
from fudeato.library.models import Page


def queue_suggestions(page: Page) -> Job:
    collection_id = page.document.collection_id
    with transaction.atomic():
        PageStamp.objects.get_or_create({"collection_id": collection_id}, page=page)
        return read_page.enqueue({"page_id": page.pk}, key=str(page.pk), title=page.name, collection_id=collection_id)


def reading_jobs(page_ids: Iterable[int]) -> QuerySet[Job]:
    """The latest of each page."""
    jobs = Job.objects.filter(kind=read_page.name, key__in=[str(pk) for pk in page_ids])
    return Job.objects.filter(pk__in=jobs.order_by("key", "-pk").distinct("key").values("pk"))
