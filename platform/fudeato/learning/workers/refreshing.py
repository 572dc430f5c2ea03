"""One short round of bringing stale things up to date, the most wanted first. Rounds follow one another."""

import logging
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain

from fudeato.jobs.models import Job, JobState
from fudeato.jobs.running import JobStoppedError, Run
from fudeato.learning import backlog
from fudeato.learning.models import PageStamp
from fudeato.learning.stamps import current_stamp
from fudeato.learning.suggest import queue_suggestions
from fudeato.learning.versions import version_for
from fudeato.learning.workers.aligning import align_page
from fudeato.learning.workers.class_models import teach_class_models
from fudeato.learning.workers.embeddings import embed_page
from fudeato.learning.workers.opinions import score_engines
from fudeato.learning.workers.pages import read_page
from fudeato.learning.workers.profiles import pick_profile
from fudeato.library.models import Collection, Page
from fudeato.transcription.leases import live_leases
from fudeato_ocr.errors import ImageError

logger = logging.getLogger(__name__)

STEP_SECONDS = 4.0
"""For each kind of work in a collection. New pages wait for the same worker, and newer work for the next round."""
CROWD, SECONDS_IN_A_CROWD = 30, 1.0
"""With so many pages open, what is not urgent slows down: the database's part of it cannot give way to saves."""


class Round:
    def __init__(self, run: Run) -> None:
        self._run, self._done, self._errors = run, Counter[str](), list[Exception]()
        self._had_leisure = False

    def carry_out(self) -> dict[str, int]:
        """Returns how much of each kind of work it did."""
        for page in self._soon(backlog.typed_pages()):
            self._count("aligned")
            align_page(page)
        for page in backlog.pages_never_queued():
            queue_suggestions(page)
        for collection in Collection.objects.order_by("pk"):
            with self._alone(collection):
                self._refresh(collection)
        if self._errors:
            raise self._errors[0]
        return dict(+self._done)

    def _refresh(self, collection: Collection) -> None:
        pick_profile(collection)
        version = version_for(collection.pk)
        to_embed = backlog.pages_to_embed(collection.pk, version)
        for page in chain(self._soon(backlog.just_verified(to_embed)), self._at_leisure(backlog.at_rest(to_embed))):
            self._count("embedded")
            embed_page(page, version)
            score_engines(page)
        self._done["characters"] += teach_class_models(collection, version)
        stamp = current_stamp(collection)
        near, far = backlog.stale_pages_near_the_work, backlog.other_stale_pages
        for page in chain(self._soon(near(collection.pk, stamp)), self._at_leisure(far(collection.pk, stamp))):
            self._count("read")
            # First, so that a page that can't be read does not stop every later round.
            PageStamp.objects.filter(page=page).update(suggested_with=str(stamp))
            with suppress(ImageError):
                read_page(page)

    def _soon(self, pages: Iterable[Page], seconds: float = STEP_SECONDS) -> Iterator[Page]:
        end = time.monotonic() + seconds
        for page in pages:
            yield page
            if time.monotonic() > end:
                return

    def _at_leisure(self, pages: Iterable[Page]) -> Iterator[Page]:
        """Gives way to typed text and to new pages. A busy site still gets one page a round."""
        waiting_jobs = Job.objects.filter(queue=self._run.job.queue, state=JobState.QUEUED)
        for page in self._soon(pages, SECONDS_IN_A_CROWD if live_leases().count() >= CROWD else STEP_SECONDS):
            if self._had_leisure and (backlog.pages_to_align().exists() or waiting_jobs.exists()):
                return
            self._had_leisure = True
            yield page

    def _count(self, kind: str) -> None:
        self._done[kind] += 1
        self._run.progress(self._done.total(), self._done.total())

    @contextmanager
    def _alone(self, collection: Collection) -> Iterator[None]:
        """One collection's fault, such as a lost model file, fails the round only after the others have had it."""
        try:
            yield
        except JobStoppedError:
            raise
        except Exception as error:
            logger.exception("Collection %s could not be refreshed.", collection.pk)
            self._errors.append(error)
