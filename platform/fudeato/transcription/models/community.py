from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Collection, Page
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models.glyphs import Glyph
from fudeato.transcription.models.pages import Difficulty


class Comment(models.Model):
    class Kind(models.TextChoices):
        COMMENT = "comment", _("Comment")
        SEND_BACK = "send_back", _("Sent back")
        DISPUTE = "dispute", _("Asked a curator")
        CLASH = "clash", _("Two readings clash")
        PROPOSAL = "proposal", _("Proposed a deletion")
        DELETION = "deletion", _("Deleted confirmed glyphs")
        QUESTION = "question", _("Asked about a spot")

    id = models.UUIDField(primary_key=True, default=ordered_id)
    page = models.ForeignKey(Page, models.CASCADE, related_name="comments")
    glyph = models.ForeignKey(Glyph, models.CASCADE, null=True, related_name="comments")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.COMMENT)
    text = models.TextField()
    spot = models.JSONField(null=True, help_text="[x, y, width, height] of the place that it is about.")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        editor = reverse("transcription:editor", args=[self.page_id])
        return f"{editor}?glyph={self.glyph_id}" if self.glyph_id else editor

    @property
    def wording(self) -> str:
        """The site's own remarks store only the characters, so that each person reads them in their language."""
        sentences: dict[str, object] = {
            self.Kind.CLASH: _("%(text)s: each reading has been put back over the other, so a curator will decide."),
            self.Kind.PROPOSAL: _("%(text)s stays until a second person or a curator deletes it too."),
        }
        return str(sentences.get(self.kind, "%(text)s")) % {"text": self.text}


class Notice(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="notices")
    comment = models.ForeignKey(Comment, models.CASCADE, related_name="notices")
    seen = models.BooleanField(default=False)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("comment", "user"), name="one_notice_a_comment"),)

    def __str__(self) -> str:
        return f"{self.comment} for {self.user}"


class ChosenLevel(models.Model):
    """The pages that a person asks to be given. Without one, that follows how much they have transcribed."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+")
    level = models.CharField(max_length=10, choices=Difficulty)

    def __str__(self) -> str:
        return f"{self.level} for {self.user}"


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
