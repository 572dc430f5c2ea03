"""The kinds of job. Each imports its worker module as it starts, which keeps torch out of every other process."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from fudeato.jobs.broker import Queue, app
from fudeato.jobs.models import Job, JobState
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Run
from fudeato.library.models import Page

Result = dict[str, Any]


@job("learning.read_page", Queue.PAGES, _("Reading a page"))
def read_page(run: Run, page_id: int) -> Result:
    from fudeato.learning.workers import pages

    _let_studies_go_first()
    page = Page.objects.select_related("document__collection").filter(pk=page_id).first()
    return pages.read_page(page) if page else {"skipped": "The page was removed."}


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


def _let_studies_go_first() -> None:
    """Or a large import would keep volunteers' lessons waiting for hours. The message that comes later does nothing."""
    for pk in Job.objects.filter(kind=study.name, state=JobState.QUEUED).values_list("pk", flat=True):
        app.tasks[study.name].run(pk)
