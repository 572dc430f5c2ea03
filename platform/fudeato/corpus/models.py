from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.corpus.formats.catalogue import format_choices
from fudeato.corpus.records import EditionOptions
from fudeato.corpus.transcripts import Include
from fudeato.jobs.models import Job, JobState
from fudeato.library.models import Collection, Document, Page

EXPORT_LIFETIME = timedelta(days=7)


class Release(models.Model):
    """Once it is frozen, neither it nor its exports change."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="releases")
    number = models.PositiveIntegerField()
    notes = models.TextField(blank=True)
    citation = models.TextField(blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    frozen_at = models.DateTimeField(null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("collection", "number"), name="one_release_a_number"),)

    def __str__(self) -> str:
        return f"{self.collection}, release {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("corpus:release", args=[self.collection_id, self.number])

    @property
    def state(self) -> str:
        return _state(self.job, is_done=bool(self.frozen_at))


class Export(models.Model):
    """One ZIP file. Anyone who may read the collection may download it."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="exports")
    document = models.ForeignKey(Document, models.CASCADE, null=True, related_name="+")
    release = models.ForeignKey(Release, models.CASCADE, null=True, related_name="exports")
    format = models.CharField(max_length=20, choices=format_choices)
    include = models.CharField(max_length=10, choices=Include, default=Include.VERIFIED)
    run_on = models.BooleanField(_("Run lines on"), default=False)
    modern_forms = models.BooleanField(_("Modern character forms"), default=False)
    scans = models.BooleanField(_("The scan on the facing page"), default=False)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    file_name = models.TextField(help_text="Stored, because a release's checksums must outlive a renaming.")
    file = models.FileField(max_length=200, blank=True)
    size = models.BigIntegerField(null=True)
    sha256 = models.CharField(max_length=64, blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("release", "format"), name="one_file_a_format"),)

    def __str__(self) -> str:
        return self.file_name

    @property
    def state(self) -> str:
        return _state(self.job, is_done=bool(self.file))

    @property
    def edition(self) -> EditionOptions:
        return EditionOptions(self.run_on, self.modern_forms, self.scans)

    @property
    def expires_at(self) -> datetime | None:
        return None if self.release_id else self.created_at + EXPORT_LIFETIME


def _state(job: Job | None, is_done: bool) -> str:
    if is_done:
        return JobState.DONE
    return job.state if job else JobState.FAILED


class SearchEntry(models.Model):
    """Finds the pages that may hold a text. It is made from the glyphs, and made again if it is deleted."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="search_entry")
    version = models.IntegerField(help_text="The version of the page that it was made from.")
    text = models.TextField(db_collation="C")
    verified_text = models.TextField(db_collation="C", default="")
    keys = ArrayField(models.IntegerField())

    class Meta:
        indexes = (GinIndex(fields=("keys",), name="search_keys"),)

    def __str__(self) -> str:
        return f"text of page {self.page_id}"
