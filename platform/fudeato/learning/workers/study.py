"""One short round of catching up with a collection. Rounds follow one another for as long as there is work."""

import time
from contextlib import suppress
from typing import Any

from fudeato.learning import backlog
from fudeato.learning.models import ModelVersion, PageStudy, Urgency
from fudeato.learning.versions import active_version
from fudeato.learning.workers.class_models import teach_class_models
from fudeato.learning.workers.embeddings import embed_page
from fudeato.learning.workers.opinions import score_engines
from fudeato.learning.workers.pages import read_page
from fudeato.library.models import Page
from fudeato.transcription.leases import live_leases
from fudeato_ocr.errors import ImageError
from fudeato_ocr.training import Progress

EMBEDDING_SECONDS = 8
"""New pages wait for the same worker, and a newer lesson for the next round."""
REFRESHING_SECONDS = 30
"""An outside engine may take that long for one page."""
CROWD, SECONDS_IN_A_CROWD = 30, 2
"""With so many pages open, what is not urgent slows down: the database's part of it cannot give way to saves."""
FEWEST_EMBEDDED, MOST_EMBEDDED, PAGES_REFRESHED = 3, 200, 10


def study_collection(collection_id: int, progress: Progress) -> dict[str, Any]:
    version = active_version()
    return {
        "embedded": _embed_changes(collection_id, version, progress),
        "characters": teach_class_models(collection_id, version),
        "refreshed": _refresh(collection_id, progress),
    }


def _embed_changes(collection_id: int, version: ModelVersion, progress: Progress) -> int:
    start = time.monotonic()
    lessons = backlog.pages_with_lessons(collection_id, version, MOST_EMBEDDED)
    taught = _embed_until(start + EMBEDDING_SECONDS, lessons, version, progress)
    seconds = SECONDS_IN_A_CROWD if live_leases().count() >= CROWD else EMBEDDING_SECONDS
    others = [page for page in backlog.pages_at_rest(collection_id, version, MOST_EMBEDDED) if page not in taught]
    taught |= _embed_until(start + seconds, others, version, progress)
    if taught_on := [page for page in reversed(taught) if taught[page]]:
        backlog.note_lessons(collection_id, taught_on)
    return len(taught)


def _embed_until(end: float, pages: list[Page], version: ModelVersion, progress: Progress) -> dict[Page, bool]:
    """For each page that it got to, whether its examples changed."""
    taught = {}
    for done, page in enumerate(pages):
        if done >= FEWEST_EMBEDDED and time.monotonic() > end:
            break
        progress(done, len(pages))
        taught[page] = embed_page(page, version)
        score_engines(page)
    return taught


def _refresh(collection_id: int, progress: Progress) -> int:
    due = backlog.pages_to_refresh().filter(collection_id=collection_id).select_related("page__document__collection")
    studies = list(due.order_by("-urgency", "-page__progress__priority", "pk")[:PAGES_REFRESHED])
    end = time.monotonic() + REFRESHING_SECONDS
    for done, study in enumerate(studies):
        if time.monotonic() > end:
            return done
        progress(done, len(studies))
        # First, so that a page that can't be read does not stop every later round.
        PageStudy.objects.filter(pk=study.pk).update(urgency=Urgency.NONE)
        with suppress(ImageError):
            read_page(study.page)
    return len(studies)
