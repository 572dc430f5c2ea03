"""Puts jobs in the queue, and takes them out."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from kombu.exceptions import OperationalError
from redis import RedisError

from fudeato.accounts.models import User
from fudeato.jobs.broker import Queue, app
from fudeato.jobs.models import ACTIVE_STATES, Job, JobState
from fudeato.jobs.running import Work, run_job
from fudeato_ocr.errors import InputError

logger = logging.getLogger(__name__)

BROKER_ERRORS = (OperationalError, RedisError, OSError)
_urgent: dict[str, Work] = {}


@dataclass(frozen=True)
class JobKind:
    name: str
    """Stored in the database: it can never change."""
    queue: Queue
    label: StrOrPromise

    def enqueue(
        self,
        arguments: Mapping[str, object],
        *,
        key: str = "",
        title: str = "",
        collection_id: int | None = None,
        user: User | None = None,
    ) -> Job:
        """With a key, an active job of this kind and key is returned in place of a new one."""
        fields: dict[str, object] = {
            "arguments": arguments,
            "title": title,
            "collection_id": collection_id,
            "created_by": user,
        }
        fields["queue"] = self.queue.value
        if key:
            job, is_new = Job.objects.filter(state__in=ACTIVE_STATES).get_or_create(fields, kind=self.name, key=key)
        else:
            job, is_new = Job.objects.create(kind=self.name, **fields), True
        if is_new:
            transaction.on_commit(partial(wake_worker, job))
        return job


def job(name: str, queue: Queue, label: StrOrPromise, *, urgent: bool = False) -> Callable[[Work], JobKind]:
    """Makes a function `(run, **arguments) -> result` a kind of job.

    It may be run again after a crash, so it must skip what it has already done. An `InputError` fails the job with
    that message. An urgent job is run before the others that wait in its queue.
    """

    def register(work: Work) -> JobKind:
        def task(job_id: int) -> None:
            _run_urgent_jobs(queue)
            run_job(job_id, name, work)

        if urgent:
            _urgent[name] = work
        app.task(name=name, label=label)(task)
        return JobKind(name, queue, label)

    return register


def _run_urgent_jobs(queue: Queue) -> None:
    """The broker delivers in order, so their own messages may come hours later. Those then do nothing."""
    waiting = Job.objects.filter(queue=queue, state=JobState.QUEUED, kind__in=_urgent)
    for pk, kind in waiting.order_by("pk").values_list("pk", "kind"):
        run_job(pk, kind, _urgent[kind])


def label_of(job: Job) -> str:
    return str(getattr(app.tasks.get(job.kind), "label", job.kind))


def wake_worker(job: Job) -> None:
    try:
        app.send_task(job.kind, args=[job.pk], queue=job.queue, ignore_result=True)
    except BROKER_ERRORS:
        logger.warning("The broker is down; %s will start when it is back.", job)


def cancel(job: Job) -> None:
    """A running job stops at its next report of progress."""
    Job.objects.filter(pk=job.pk, state__in=ACTIVE_STATES).update(state=JobState.CANCELLED, finished_at=timezone.now())


def retry(job: Job) -> None:
    ended = Job.objects.filter(pk=job.pk, state__in=(JobState.FAILED, JobState.CANCELLED))
    try:
        with transaction.atomic():
            ended.update(state=JobState.QUEUED, interruptions=0, error="", queued_at=timezone.now(), finished_at=None)
    except IntegrityError:
        raise InputError(_("The same work is already waiting or running.")) from None
    transaction.on_commit(partial(wake_worker, job))
