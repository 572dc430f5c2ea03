"""The periodic checks, and the task that answers the editor."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.utils import timezone, translation

from fudeato.jobs.broker import app, periodic
from fudeato.jobs.models import ACTIVE_STATES, Job
from fudeato.learning import asking, backlog, runs, work
from fudeato.learning.versions import install_shipped
from fudeato_ocr.errors import InputError

BETWEEN_ROUNDS = timedelta(seconds=5)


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


@periodic("learning.refresh_when_due", seconds=2)
def refresh_when_due() -> None:
    """The job itself looks for what is stale, because this worker must be free for the editor's questions."""
    rounds = Job.objects.filter(kind=work.refresh.name)
    if backlog.pages_to_align().exists() or not rounds.filter(queued_at__gt=timezone.now() - BETWEEN_ROUNDS).exists():
        rounds.exclude(state__in=ACTIVE_STATES).delete()  # Only the last is worth listing.
        work.refresh.enqueue({}, key="all")


@periodic("learning.train_when_due", seconds=min(settings.RETRAIN_CHECK_SECONDS, 30))
def train_when_due() -> None:
    runs.start_if_due()
