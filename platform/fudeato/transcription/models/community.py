from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Collection, Page
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models.glyphs import Glyph


class Comment(models.Model):
    class Kind(models.TextChoices):
        COMMENT = "comment", _("Comment")
        SEND_BACK = "send_back", _("Sent back")
        DISPUTE = "dispute", _("Asked a curator")
        DELETION = "deletion", _("Deleted confirmed glyphs")

    id = models.UUIDField(primary_key=True, default=ordered_id)
    page = models.ForeignKey(Page, models.CASCADE, related_name="comments")
    glyph = models.ForeignKey(Glyph, models.CASCADE, null=True, related_name="comments")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.COMMENT)
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        editor = reverse("transcription:editor", args=[self.page_id])
        return f"{editor}?glyph={self.glyph_id}" if self.glyph_id else editor


class Notice(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="notices")
    comment = models.ForeignKey(Comment, models.CASCADE, related_name="notices")
    seen = models.BooleanField(default=False)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("comment", "user"), name="one_notice_a_comment"),)

    def __str__(self) -> str:
        return f"{self.comment} for {self.user}"


class Activity(models.Model):
    """A person's day in a collection, counted in glyphs, so that no figure has to read the revisions."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+", db_index=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="activity")
    day = models.DateField()
    transcribed = models.IntegerField(default=0)
    reviewed = models.IntegerField(default=0)
    accepted = models.IntegerField(default=0)
    changed = models.IntegerField(default=0)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("collection", "day", "user"), name="one_activity_a_day"),)

    def __str__(self) -> str:
        return f"{self.user} on {self.day}"
