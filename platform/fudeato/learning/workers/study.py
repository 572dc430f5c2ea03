"""One short round of catching up with a collection. Rounds follow one another for as long as there is work."""

import time
from contextlib import suppress
from typing import Any

from fudeato.learning import backlog
from fudeato.learning.models import ModelVersion, PageStudy, Urgency
from fudeato.learning.versions import active_version
from fudeato.learning.workers.class_models import teach_class_models
from fudeato.learning.workers.embeddings import embed_page
from fudeato.learning.workers.pages import read_page
from fudeato.library.models import Page
from fudeato_ocr.adapt.teach import Progress
from fudeato_ocr.errors import ImageError

EMBEDDING_SECONDS = 8
"""New pages wait for the same worker, and a newer lesson for the next round."""
FEWEST_EMBEDDED, MOST_EMBEDDED, PAGES_REFRESHED = 4, 200, 10


def study_collection(collection_id: int, progress: Progress) -> dict[str, Any]:
    version = active_version()
    return {
        "embedded": _embed_changes(collection_id, version, progress),
        "characters": teach_class_models(collection_id, version),
        "refreshed": _refresh(collection_id, progress),
    }


def _embed_changes(collection_id: int, version: ModelVersion, progress: Progress) -> int:
    pages = backlog.pages_to_embed(collection_id, version, MOST_EMBEDDED)
    done, end = 0, time.monotonic() + EMBEDDING_SECONDS
    taught_on: list[Page] = []
    while done < len(pages) and (done < FEWEST_EMBEDDED or time.monotonic() < end):
        progress(done, len(pages))
        if embed_page(pages[done], version):
            taught_on.append(pages[done])
        done += 1
    if taught_on:
        backlog.note_lessons(collection_id, taught_on[::-1])
    return done


def _refresh(collection_id: int, progress: Progress) -> int:
    due = backlog.pages_to_refresh().filter(collection_id=collection_id).select_related("page__document__collection")
    studies = list(due.order_by("-urgency", "-page__progress__priority", "pk")[:PAGES_REFRESHED])
    for done, study in enumerate(studies):
        progress(done, len(studies))
        # First, so that a page that can't be read does not stop every later round.
        PageStudy.objects.filter(pk=study.pk).update(urgency=Urgency.NONE)
        with suppress(ImageError):
            read_page(study.page)
    return len(studies)
