"""The kinds of job. Each imports its worker module as it starts, which keeps torch out of every other process."""

from django.utils.translation import gettext_lazy as _

from fudeato.jobs.broker import Queue
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Result, Run
from fudeato.library.models import Page


@job("learning.read_page", Queue.PAGES, _("Reading a page"))
def read_page(run: Run, page_id: int) -> Result:
    from fudeato.learning.workers import pages

    page = Page.objects.select_related("document__collection").filter(pk=page_id).first()
    return pages.read_page(page) if page else {"skipped": "The page was removed."}


# Urgent, or a large import would keep volunteers' boxes and lessons waiting for hours.
@job("learning.refresh", Queue.PAGES, _("Learning from typed and verified text"), urgent=True)
def refresh(run: Run) -> Result:
    from fudeato.learning.workers.refreshing import Round

    return Round(run).carry_out()


@job("learning.train", Queue.TRAINING, _("Training a model"))
def train(run: Run, collection_id: int | None = None) -> Result:
    from fudeato.learning.workers.training import train_and_judge

    return train_and_judge(run, collection_id)


@job("learning.check_upload", Queue.TRAINING, _("Checking an uploaded model"))
def check_upload(run: Run, stored_name: str) -> Result:
    from fudeato.learning.workers.uploads import accept_upload

    return accept_upload(stored_name)


@job("learning.try_methods", Queue.PAGES, _("Trying a way of reading"), urgent=True)
def try_methods(run: Run, page_id: int, profile: str, segmenter: str, classifier: str) -> Result:
    from fudeato.learning.workers import trials

    page = Page.objects.select_related("document__collection").filter(pk=page_id).first()
    return trials.try_methods(page, profile, segmenter, classifier) if page else {"skipped": "The page was removed."}
