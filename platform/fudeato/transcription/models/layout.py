from django.db import models
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Page
from fudeato.transcription.ids import ordered_id
from fudeato_ocr.page import RegionKind

MAX_LABEL = 40


class Part(models.Model):
    """A region or a line. One that is deleted holds nothing, and stays so that a revert can fill it again."""

    id = models.UUIDField(primary_key=True, default=ordered_id)
    position = models.FloatField()
    outline = models.JSONField(null=True, help_text="[[x, y], …] in page pixels.")
    drawn = models.BooleanField(
        default=False, help_text="A person or a file gave the outline, so the machine keeps it."
    )
    deleted = models.BooleanField(default=False)

    class Meta:
        abstract = True


class Region(Part):
    page = models.ForeignKey(Page, models.CASCADE, related_name="regions")
    kind = models.CharField(max_length=12, default=RegionKind.TEXT.value)
    turn = models.SmallIntegerField(default=0, help_text="Degrees clockwise that bring it upright.")
    horizontal = models.BooleanField(default=False)
    label = models.TextField(blank=True, help_text="What an imported text called it, such as 表紙.")

    def __str__(self) -> str:
        return f"region {self.position:g} of page {self.page_id}"


class Line(Part):
    page = models.ForeignKey(Page, models.CASCADE, related_name="lines")
    region = models.ForeignKey(Region, models.DO_NOTHING, related_name="lines")
    baseline = models.JSONField(null=True, help_text="Only where a file gave one.")
    indent = models.SmallIntegerField(default=0)
    cell = models.JSONField(null=True, help_text="[row, column, rows, columns] in a table.")
    folio = models.CharField(max_length=MAX_LABEL, blank=True, help_text="The leaf that begins with this line.")

    def __str__(self) -> str:
        return f"line {self.position:g} of page {self.page_id}"


class Layer(models.Model):
    """A further text of a page. Its history is in the page's decisions."""

    class Name(models.TextChoices):
        READING = "reading", _("Reading in Japanese order (読み下し)")
        TRANSLATION = "translation", _("Translation")

    page = models.ForeignKey(Page, models.CASCADE, related_name="layers", db_index=False)
    name = models.CharField(max_length=12, choices=Name)
    text = models.TextField(blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("page", "name"), name="one_text_a_layer"),)

    def __str__(self) -> str:
        return f"{self.name} of page {self.page_id}"
