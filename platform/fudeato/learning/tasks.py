"""The periodic checks, and the task that answers the editor."""

from typing import Any

from django.conf import settings
from django.utils import translation

from fudeato.jobs.broker import app, periodic
from fudeato.jobs.models import Job, JobState
from fudeato.learning import asking, backlog, runs, work
from fudeato.learning.models import Knowledge
from fudeato.learning.suggest import queue_suggestions
from fudeato.learning.versions import active_version, install_shipped
from fudeato.library.models import Collection
from fudeato_ocr.errors import InputError

PAGES_QUEUED_AT_ONCE = 100


@app.task(name=asking.TASK, ignore_result=False)
def answer(question: str, arguments: dict[str, Any], language: str | None = None) -> dict[str, Any]:
    from fudeato.learning.workers import answers

    try:
        with translation.override(language):
            return dict(getattr(answers, question)(**arguments))
    except InputError as error:
        return {"error": str(error)}


@periodic("learning.warm_up", seconds=5)
def warm_up() -> None:
    """Not at the worker's start, which the site's start waits for. Repeated, because the model may change."""
    install_shipped()
    answer("warm_up", {})


@periodic("learning.read_forgotten_pages", seconds=30)
def read_forgotten_pages() -> None:
    for page in backlog.pages_never_queued(PAGES_QUEUED_AT_ONCE):
        queue_suggestions(page)


@periodic("learning.align_typed_text", seconds=2)
def align_typed_text() -> None:
    if backlog.pages_to_align().exists():
        Job.objects.filter(kind=work.align.name, state__in=(JobState.DONE, JobState.FAILED)).delete()
        work.align.enqueue({}, key="all")


@periodic("learning.keep_up", seconds=10)
def keep_up() -> None:
    version = active_version()
    for collection in Collection.objects.all():
        backlog.note_setup(collection, version)
    behind = backlog.collections_to_embed(version)
    for rows in (backlog.pages_to_refresh(), Knowledge.objects.exclude(unlearned=[])):
        behind.update(rows.values_list("collection", flat=True).distinct())
    for pk in behind:
        # There is a round every few seconds while people work, and only the last is worth listing.
        Job.objects.filter(kind=work.study.name, collection_id=pk, state__in=(JobState.DONE, JobState.FAILED)).delete()
        work.study.enqueue({"collection_id": pk}, key=str(pk), collection_id=pk)


@periodic("learning.train_when_due", seconds=min(settings.RETRAIN_CHECK_SECONDS, 30))
def train_when_due() -> None:
    runs.start_if_due()
