from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fudeato.jobs.models import Job
from fudeato.library.models import Collection, Document, Page


class Import(models.Model):
    """Files or an address, and what became of them. It has no job while its files are still arriving."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="imports")
    document = models.ForeignKey(Document, models.SET_NULL, null=True, related_name="+", help_text="Takes every page.")
    title = models.TextField(blank=True, help_text="Names a document that takes every page.")
    address = models.TextField(blank=True)
    verified = models.BooleanField(default=False)
    by_machine = models.BooleanField(default=False, help_text="Its transcriptions are another program's readings.")
    language = models.CharField(max_length=10, help_text="The worker writes its messages in it.")
    is_paused = models.BooleanField(default=False, help_text="A server kept refusing, and an admin must resume it.")
    job = models.OneToOneField(Job, models.SET_NULL, null=True, related_name="+")
    working_on = models.TextField(blank=True, help_text="Outlives a worker that dies, and so names what it had open.")
    deaths = models.JSONField(default=dict, help_text="How many workers died on each file.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"import {self.pk}"


class Upload(models.Model):
    """A file that waits in the storage, which is all that a web server, a command and a worker have in common."""

    batch = models.ForeignKey(Import, models.CASCADE, related_name="uploads", db_index=False)
    number = models.PositiveIntegerField()
    name = models.TextField(help_text="With its folders.")
    stored = models.CharField(max_length=200, blank=True)
    size = models.PositiveBigIntegerField(default=0)
    refusal = models.TextField(blank=True, help_text="Why it was not stored.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("batch", "number"), name="no_upload_twice"),)

    def __str__(self) -> str:
        return self.name


class ImportedPage(models.Model):
    """A page that the import has finished with, be it new or already there."""

    batch = models.ForeignKey(Import, models.CASCADE, related_name="pages", db_index=False)
    page = models.ForeignKey(Page, models.CASCADE, related_name="+")
    is_new = models.BooleanField()
    is_labelled = models.BooleanField()
    characters = models.IntegerField(default=0, help_text="In its transcription.")
    reading = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    remarks = models.JSONField(default=list, help_text="What had to be mended or decided in its transcription.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("batch", "page"), name="no_imported_page_twice"),)

    def __str__(self) -> str:
        return f"page {self.page_id} of import {self.batch_id}"

    @property
    def notes(self) -> list[str]:
        result = self.reading.result if self.reading else {}
        if not result.get("fits", True):
            return [*self.remarks, _("The text is stored, but little of it was found on the image. Is it this page's?")]
        # The reader looks for no punctuation, and a page of print has dozens.
        if text := result.get("unplaced_text", "").translate(dict.fromkeys(map(ord, "。、"))):
            return [*self.remarks, _("Stored without a box, because none was found: %(text)s") % {"text": text[:100]}]
        return list(self.remarks)


class Failure(models.Model):
    batch = models.ForeignKey(Import, models.CASCADE, related_name="failures")
    name = models.TextField()
    cause = models.TextField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}"


class PassedOver(models.Model):
    """A file that held nothing to store: a note, a log, an empty text, or the loser among a page's transcriptions."""

    batch = models.ForeignKey(Import, models.CASCADE, related_name="passed_over")
    name = models.TextField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name


class Division(models.Model):
    """The text of a whole document, and the part of it that each page is to get."""

    class State(models.TextChoices):
        DIVIDING = "dividing", gettext_lazy("Being divided among its pages")
        PROPOSED = "proposed", gettext_lazy("Waiting for you to check its division")
        ACCEPTED = "accepted", gettext_lazy("Stored on its pages")
        DISCARDED = "discarded", gettext_lazy("Discarded")

    class Method(models.TextChoices):
        MARKS = "marks", gettext_lazy("It was divided at its page marks.")
        READING = "reading", gettext_lazy("It was divided by comparing it with what the machine read on each page.")
        NONE = "none", gettext_lazy("The machine did not find it on these pages, so all of it is on the first.")

    batch = models.ForeignKey(Import, models.CASCADE, related_name="divisions")
    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    name = models.TextField(help_text="Of its file.")
    text = models.TextField(help_text="In Koji.")
    remarks = models.JSONField(default=list)
    parts = models.JSONField(default=list, help_text="[[page id, Koji], …]")
    method = models.CharField(max_length=10, choices=Method, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.DIVIDING)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name


class Catalogue(models.Model):
    """A spreadsheet that waits for an admin to confirm its columns."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.TextField()
    header = models.JSONField()
    rows = models.JSONField(help_text="[[its number in the file, [cell, …]], …]")

    def __str__(self) -> str:
        return self.name


class MemberUploads(models.Model):
    """A collection that has one lets its members add documents."""

    collection = models.OneToOneField(Collection, models.CASCADE, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return f"members' uploads to {self.collection}"
