from datetime import timedelta

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class JobState(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


ACTIVE_STATES = (JobState.QUEUED, JobState.RUNNING)
PATIENCE = {
    "editor": timedelta(minutes=30),
    "pages": timedelta(minutes=30),
    "transfers": timedelta(hours=2),
    "exports": timedelta(hours=2),
    "training": timedelta(hours=6),
}
"""How long a job of each queue may report no progress before it is ended. After half as long, it is shown as stuck."""


class Job(models.Model):
    """The row is the truth about a piece of work. A broker's message only wakes a worker, and may be lost."""

    kind = models.CharField(max_length=100)
    queue = models.CharField(max_length=20)
    arguments = models.JSONField(default=dict)
    key = models.CharField(max_length=200, blank=True, help_text="Jobs of one kind and key never overlap.")
    title = models.TextField(blank=True, help_text="What the job works on, such as a file name.")
    # Not a foreign key: collections belong to an app that builds on this one.
    collection_id = models.BigIntegerField(null=True, db_index=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED)
    attempt = models.PositiveIntegerField(default=0)
    interruptions = models.PositiveSmallIntegerField(default=0)
    done = models.PositiveBigIntegerField(default=0)
    total = models.PositiveBigIntegerField(default=0)
    result = models.JSONField(default=dict)
    error = models.TextField(blank=True)

    created_at = models.DateTimeField(default=timezone.now)
    queued_at = models.DateTimeField(default=timezone.now)
    heartbeat_at = models.DateTimeField(null=True)
    progressed_at = models.DateTimeField(null=True, help_text="A job that hangs still has a heartbeat, but not this.")
    finished_at = models.DateTimeField(null=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("kind", "key"), condition=Q(state__in=ACTIVE_STATES) & ~Q(key=""), name="one_active_job_a_key"
            ),
        )
        indexes = (models.Index(fields=("queue", "id"), condition=Q(state__in=ACTIVE_STATES), name="active_jobs"),)

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES

    @property
    def is_stuck(self) -> bool:
        since = self.progressed_at if self.state == JobState.RUNNING else None
        return since is not None and timezone.now() - since > PATIENCE[self.queue] / 2
