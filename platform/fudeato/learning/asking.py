"""Questions that a person waits for. The editor's worker answers them, because the web process loads no model."""

from typing import Any

from celery.exceptions import TimeoutError as NoAnswerError
from django.utils.translation import get_language

from fudeato.jobs import presence
from fudeato.jobs.broker import Queue, app
from fudeato.jobs.queueing import BROKER_ERRORS
from fudeato_ocr.errors import InputError

TASK = "learning.answer"
PATIENCE_SECONDS = 5


class WorkerAwayError(Exception):
    """The broker or the editor's worker is down, or too busy to answer."""


def ask(question: str, patience: float = PATIENCE_SECONDS, **arguments: Any) -> dict[str, Any]:
    """`question` names a function in `workers.answers`."""
    if not presence.is_up(Queue.EDITOR):
        raise WorkerAwayError
    try:
        pending = app.send_task(TASK, [question, arguments, get_language()], queue=Queue.EDITOR.value, expires=patience)
        answer: dict[str, Any] = pending.get(timeout=patience, propagate=False)
    except (NoAnswerError, *BROKER_ERRORS) as error:
        raise WorkerAwayError from error
    if isinstance(answer, Exception):
        raise WorkerAwayError from answer
    if "error" in answer:
        raise InputError(answer["error"])
    return answer
