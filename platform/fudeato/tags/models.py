"""A confirmed tag is a span of the text. These tables hold only what follows from the text, and curators' choices."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from fudeato.library.models import Collection, Page
from fudeato_ocr.spans import SpanKind

LONGEST_TAG = 200


class Kind(models.TextChoices):
    """The kinds of tag that the index lists."""

    PERSON = SpanKind.PERSON.value, pgettext_lazy("index", "People")
    PLACE = SpanKind.PLACE.value, _("Places")
    DATE = SpanKind.DATE.value, _("Dates")


class IndexedPage(models.Model):
    """It and its mentions are made again if it is deleted."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="indexed")
    version = models.IntegerField(null=True, help_text="Of the page. Null when a new name may stand on it.")
    text = models.TextField(db_collation="C", help_text="To find the pages that hold a new name.")

    class Meta:
        indexes = (models.Index(fields=("page",), condition=Q(version=None), name="pages_to_tag_again"),)

    def __str__(self) -> str:
        return f"tags of page {self.page_id}"


class Mention(models.Model):
    """A tag in text that a person has read."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+", db_index=False)
    page = models.ForeignKey(Page, models.CASCADE, related_name="mentions")
    line_id = models.UUIDField()
    start = models.IntegerField(help_text="In the code points of the line.")
    kind = models.CharField(max_length=12)
    text = models.CharField(max_length=LONGEST_TAG, db_collation="C")
    key = models.CharField(max_length=LONGEST_TAG, db_collation="C", help_text="A date's value, or else the text.")
    is_confirmed = models.BooleanField(help_text="A person marked it.")
    is_verified = models.BooleanField(help_text="Its text is.")
    teaches = models.BooleanField(help_text="It is a name that the collection learns.")

    class Meta:
        indexes = (
            models.Index(fields=("collection", "kind", "key"), name="mentions_by_key"),
            models.Index(fields=("collection", "text"), condition=Q(teaches=True), name="learned_names"),
        )

    def __str__(self) -> str:
        return self.text


class Spelling(models.Model):
    """A curator has said that the mentions with this key belong under another heading."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="spellings", db_index=False)
    kind = models.CharField(max_length=12)
    key = models.CharField(max_length=LONGEST_TAG, db_collation="C")
    heading = models.CharField(max_length=LONGEST_TAG, db_collation="C")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("collection", "kind", "key"), name="one_heading_a_spelling"),)

    def __str__(self) -> str:
        return f"{self.key} → {self.heading}"


class Dismissal(models.Model):
    """A person has said that a suggestion on this page is no tag."""

    page = models.ForeignKey(Page, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=12)
    text = models.CharField(max_length=LONGEST_TAG, db_collation="C")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("page", "kind", "text"), name="one_dismissal_a_tag"),)

    def __str__(self) -> str:
        return self.text
