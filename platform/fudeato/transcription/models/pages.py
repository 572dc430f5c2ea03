from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Collection, Page
from fudeato.transcription.models.glyphs import State

NOBODY = 0
"""In `awaiting`, the author of imported work. In `returned_by`, it stands for the glyphs that nobody sent back."""


class Status(models.TextChoices):
    UNREAD = "unread", _("Waiting for suggestions")
    OPEN = "open", _("To transcribe")
    REVIEW = "review", _("To review")
    DISPUTED = "disputed", _("Disputed")
    VERIFIED = "verified", _("Verified")


class Difficulty(models.TextChoices):
    EASY = "easy", _("Easy")
    MEDIUM = "medium", _("Moderate")
    HARD = "hard", _("Hard")


EASY_BELOW, HARD_FROM = 0.12, 0.25
"""Of a page's doubt. Clean woodblock print has 0.07 to 0.12, and most brush-written sheets over 0.25."""


class PageProgress(models.Model):
    """A page's summary, and the row that every change to the page locks first. A page without one is unread."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="progress")
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+", db_index=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.UNREAD)
    suggested = models.IntegerField(default=0)
    confirmed = models.IntegerField(default=0)
    verified = models.IntegerField(default=0)
    disputed = models.IntegerField(default=0)
    blank_state = models.CharField(max_length=10, choices=State, blank=True, help_text="Empty unless marked blank.")
    blank_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    unaligned = models.IntegerField(default=0, help_text="Glyphs whose box alignment has yet to look for.")
    awaiting = ArrayField(models.BigIntegerField(), default=list, help_text="Whose work here awaits a second person.")
    returned_by = ArrayField(models.BigIntegerField(), default=list, help_text="Who sent its open glyphs back.")
    returned_to = ArrayField(models.BigIntegerField(), default=list, help_text="Whose work here was sent back.")
    model_name = models.CharField(max_length=100, blank=True, help_text="The model that last read the page.")
    has_gaps = models.BooleanField(default=False, help_text="An import covered only a part, and no model has read it.")
    priority = models.FloatField(default=0, help_text="Pages with more are handed out first.")
    doubt = models.FloatField(null=True, help_text="One less the mean confidence of the machine's reading.")
    version = models.IntegerField(default=0, help_text="Grows with every change to the page's lines or glyphs.")
    changed_at = models.DateTimeField(default=timezone.now, db_index=True)
    reordered_at = models.DateTimeField(null=True, help_text="When its lines last changed their order.")

    class Meta:
        indexes = (
            models.Index(fields=("collection", "status", "-priority", "page"), name="pages_to_hand_out"),
            models.Index(fields=("changed_at",), condition=models.Q(unaligned__gt=0), name="pages_to_align"),
        )

    def __str__(self) -> str:
        return f"page {self.page_id}: {self.status}"

    @property
    def total(self) -> int:
        return self.suggested + self.confirmed + self.verified + self.disputed

    @property
    def difficulty(self) -> Difficulty | None:
        if self.doubt is None:
            return None
        return (
            Difficulty.EASY
            if self.doubt < EASY_BELOW
            else Difficulty.MEDIUM
            if self.doubt < HARD_FROM
            else Difficulty.HARD
        )

    @property
    def blank(self) -> bool:
        return bool(self.blank_state)


class Lease(models.Model):
    """Says who has a page open. It steers people apart, and never stops a save."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="lease")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.user} on page {self.page_id}"
