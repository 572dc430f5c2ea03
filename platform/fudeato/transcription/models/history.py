from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Collection, Page
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models.glyphs import MAX_TEXT, Glyph


class Kind(models.TextChoices):
    EDIT = "edit", _("Edited")
    TYPE = "type", _("Typed")
    LAYER = "layer", _("Wrote the reading or translation")
    SPLIT = "split", _("Split a box")
    MERGE = "merge", _("Merged boxes")
    SEND_BACK = "send_back", _("Sent back")
    DISPUTE = "dispute", _("Asked a curator")
    BLANK = "blank", _("Said whether the page is blank")
    REVERT = "revert", _("Reverted")
    IMPORT = "import", _("Imported")
    CARRY_OVER = "carry_over", _("Carried over from the page that this was made from")
    MODEL_DOUBT = "model_doubt", _("Returned to review")


class Decision(models.Model):
    """One act on one page. The browser chooses the id, so a repeated request finds its first answer."""

    id = models.UUIDField(primary_key=True, default=ordered_id)
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+")
    page = models.ForeignKey(Page, models.CASCADE, related_name="decisions", db_index=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    kind = models.CharField(max_length=12, choices=Kind)
    note = models.TextField(blank=True)
    reverts = models.UUIDField(null=True)
    before = models.JSONField(default=dict, help_text="What it changed outside glyphs, such as lines and layers.")
    after = models.JSONField(default=dict)
    conflicts = models.JSONField(default=list, help_text="What the person wanted and did not get.")
    credit = models.JSONField(null=True, help_text="What it added to an Activity row, for a revert to take back.")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = (models.Index(fields=("page", "created_at")), models.Index(fields=("user", "created_at")))

    def __str__(self) -> str:
        return f"{self.kind} on page {self.page_id}"


class Outcome(models.TextChoices):
    """What a person made of the machine's suggestion."""

    ACCEPTED = "accepted"
    CHANGED = "changed"


class Revision(models.Model):
    """Append-only. `before` and `after` hold the fields that changed, and for a split or merge always the box."""

    decision = models.ForeignKey(Decision, models.CASCADE, related_name="revisions")
    glyph = models.ForeignKey(Glyph, models.CASCADE, related_name="revisions", db_index=False)
    version = models.IntegerField(help_text="The glyph's version once this was applied.")
    before = models.JSONField()
    after = models.JSONField()
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("glyph", "version"), name="one_successor_a_revision"),)

    def __str__(self) -> str:
        return f"version {self.version} of {self.glyph_id}"


class Vote(models.Model):
    """A person's last word on a glyph. It stays when someone else overrules it."""

    glyph = models.ForeignKey(Glyph, models.CASCADE, related_name="votes", db_index=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    collection = models.ForeignKey(Collection, models.DO_NOTHING, related_name="+", db_index=False)
    text = models.CharField(max_length=MAX_TEXT, db_collation="C")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("glyph", "user"), name="one_vote_a_person"),)
        indexes = (models.Index(fields=("collection", "user", "id")),)

    def __str__(self) -> str:
        return self.text
