"""Runs one job in a worker."""

import errno
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django import db
from django.db.models import F, QuerySet
from django.utils import timezone

from fudeato.jobs.models import PATIENCE, Job, JobState
from fudeato_ocr.errors import InputError

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 5

Result = Mapping[str, object]
"""Stored as JSON, and shown by the API."""
Work = Callable[..., Result | None]


class JobStoppedError(Exception):
    """The job was cancelled, or given to another worker because this one seemed dead."""


class Run:
    """One attempt at a job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._last_progress = time.monotonic()

    def progress(self, done: int, total: int) -> None:
        """Raises `JobStoppedError` when this attempt should stop."""
        self._last_progress, now = time.monotonic(), timezone.now()
        if not self._own_row().update(done=done, total=total, heartbeat_at=now, progressed_at=now):
            raise JobStoppedError

    def _own_row(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, attempt=self.job.attempt, state=JobState.RUNNING)

    def _finish(self, state: JobState, **fields: Any) -> None:
        self._own_row().update(state=state, finished_at=timezone.now(), **fields)

    def _give_up(self) -> None:
        """No thread can be ended from outside, so the worker ends, and whatever supervises it starts another."""
        error = f"The job made no progress for {PATIENCE[self.job.queue]} (h:m:s), so its worker was restarted."
        logger.error("%s: %s", self.job, error)
        with suppress(db.Error):
            self._finish(JobState.FAILED, error=error)
        os._exit(1)

    @contextmanager
    def _heartbeat(self) -> Iterator[None]:
        ended = threading.Event()

        def beat() -> None:
            while not ended.wait(HEARTBEAT_SECONDS):
                still = timedelta(seconds=time.monotonic() - self._last_progress)
                if still > PATIENCE[self.job.queue]:
                    self._give_up()
                    return
                with suppress(db.Error):
                    self._own_row().update(heartbeat_at=timezone.now(), progressed_at=timezone.now() - still)
                db.connection.close()

        threading.Thread(target=beat, daemon=True).start()
        try:
            yield
        finally:
            ended.set()


def run_job(job_id: int, kind: str, work: Work) -> None:
    """Does nothing unless the job is waiting, so a repeated message is harmless."""
    waiting, now = Job.objects.filter(pk=job_id, kind=kind, state=JobState.QUEUED), timezone.now()
    if not waiting.update(state=JobState.RUNNING, attempt=F("attempt") + 1, heartbeat_at=now, progressed_at=now):
        return
    run, started = Run(Job.objects.get(pk=job_id)), time.monotonic()
    result = None
    try:
        with run._heartbeat():
            result = work(run, **run.job.arguments)
        run._finish(JobState.DONE, result=result or {}, error="")
    except JobStoppedError:
        pass
    except InputError as error:
        run._finish(JobState.FAILED, error=str(error).replace("\0", ""))
    except Exception as error:
        logger.exception("%s failed.", run.job, extra={"job": job_id, "kind": kind})
        # After a passing fault the row stays as it is, and recovery queues it again.
        if not _will_pass(error):
            run._finish(JobState.FAILED, error=f"{type(error).__name__}: {error}".replace("\0", ""))
    # A recurring job that found nothing to do would fill the log.
    level, seconds = logging.DEBUG if result == {} else logging.INFO, time.monotonic() - started
    logger.log(level, "%s ended.", run.job, extra={"job": job_id, "kind": kind, "seconds": seconds})


def _will_pass(error: Exception) -> bool:
    disk_is_full = isinstance(error, OSError) and error.errno == errno.ENOSPC
    return disk_is_full or isinstance(error, db.OperationalError | db.InterfaceError)
