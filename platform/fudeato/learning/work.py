"""The kinds of job. Each imports its worker module as it starts, which keeps torch out of every other process."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from fudeato.jobs.broker import Queue
from fudeato.jobs.models import Job
from fudeato.jobs.queueing import job, let_go_first
from fudeato.jobs.running import Run
from fudeato.library.models import Page

Result = dict[str, Any]


@job("learning.read_page", Queue.PAGES, _("Reading a page"))
def read_page(run: Run, page_id: int) -> Result:
    from fudeato.learning.workers import pages

    # Or a large import would keep volunteers' lessons waiting for hours.
    let_go_first(Job.objects.filter(queue=Queue.PAGES, kind__in=(align.name, study.name)))
    page = Page.objects.select_related("document__collection").filter(pk=page_id).first()
    return pages.read_page(page) if page else {"skipped": "The page was removed."}


@job("learning.align", Queue.PAGES, _("Finding the boxes of typed text"))
def align(run: Run) -> Result:
    from fudeato.learning.workers.aligning import align_typed_pages

    return align_typed_pages(run)


@job("learning.study", Queue.PAGES, _("Learning from verified glyphs"))
def study(run: Run, collection_id: int) -> Result:
    from fudeato.learning.workers.study import study_collection

    return study_collection(collection_id, run.progress)


@job("learning.train", Queue.TRAINING, _("Training a model"))
def train(run: Run) -> Result:
    from fudeato.learning.workers.training import train_and_judge

    return train_and_judge(run)


@job("learning.check_upload", Queue.TRAINING, _("Checking an uploaded model"))
def check_upload(run: Run, stored_name: str) -> Result:
    from fudeato.learning.workers.uploads import accept_upload

    return accept_upload(stored_name)
