"""Picks a collection's profile from its first pages, unless its admin has chosen one."""

from contextlib import suppress

from django.db.models import F

from fudeato.jobs.models import ACTIVE_STATES, Job
from fudeato.learning.versions import active_version
from fudeato.learning.workers.readers import plain_reader
from fudeato.library.models import Collection, Page
from fudeato.library.pictures import scan_of
from fudeato_ocr.errors import ImageError
from fudeato_ocr.likely_profile import likely_profile

FIRST_PAGES = 4
FEWEST_GLYPHS = 20
"""A cover or a colour chart says nothing of the writing."""
_GLYPHS = F("progress__suggested") + F("progress__confirmed") + F("progress__verified")


def pick_profile(collection: Collection) -> None:
    """Once: when enough pages have writing, or some have and no more are on their way."""
    if not collection.picks_profile:
        return
    written = Page.objects.filter(progress__collection=collection).alias(characters=_GLYPHS)
    pages = list(written.filter(characters__gte=FEWEST_GLYPHS)[:FIRST_PAGES])
    more_may_come = Job.objects.filter(collection_id=collection.pk, state__in=ACTIVE_STATES).exists()
    if not pages or (len(pages) < FIRST_PAGES and more_may_come):
        return
    readings = []
    for page in pages:
        with suppress(ImageError):
            readings.append(plain_reader(active_version()).read(scan_of(page)))
    still_open = Collection.objects.filter(pk=collection.pk, picks_profile=True)
    still_open.update(profile=likely_profile(readings), picks_profile=False)
    collection.refresh_from_db()
