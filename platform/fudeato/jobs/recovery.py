"""Finds jobs whose worker died or whose message was lost, and sets them going again."""

from datetime import timedelta

from django.db.models import F
from django.utils import timezone

from fudeato.jobs.broker import Queue, queue_depth
from fudeato.jobs.models import Job, JobState
from fudeato.jobs.queueing import wake_worker

SILENCE_OF_A_DEAD_WORKER = timedelta(seconds=40)
MOST_INTERRUPTIONS = 3
MESSAGES_AT_ONCE = 500


def requeue_abandoned() -> None:
    now = timezone.now()
    abandoned = Job.objects.filter(state=JobState.RUNNING, heartbeat_at__lt=now - SILENCE_OF_A_DEAD_WORKER)
    abandoned.filter(interruptions__gte=MOST_INTERRUPTIONS).update(
        state=JobState.FAILED,
        finished_at=now,
        error="The job was interrupted again and again. Its worker may be running out of memory or disk space.",
    )
    abandoned.update(
        state=JobState.QUEUED,
        queued_at=now,
        interruptions=F("interruptions") + 1,
        error="The job was interrupted, and starts again by itself.",
    )


def requeue_after_restart() -> None:
    """For a site that knows that no worker is running. Being stopped is not the job's fault, so it is not counted."""
    Job.objects.filter(state=JobState.RUNNING).update(state=JobState.QUEUED, queued_at=timezone.now())
    resend_lost_messages()


def resend_lost_messages() -> None:
    """Waiting rows beside an empty queue mean that messages were lost."""
    for queue in Queue:
        if queue_depth(queue) == 0:
            for job in Job.objects.filter(queue=queue, state=JobState.QUEUED).order_by("pk")[:MESSAGES_AT_ONCE]:
                wake_worker(job)
