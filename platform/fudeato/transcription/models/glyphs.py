from __future__ import annotations

from typing import ClassVar

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Collection, Page
from fudeato.transcription.ids import ordered_id
from fudeato_ocr.page import Box, Role

MAX_TEXT = 32


class State(models.TextChoices):
    SUGGESTED = "suggested", _("Suggested")
    CONFIRMED = "confirmed", _("Confirmed")
    VERIFIED = "verified", _("Verified")
    DISPUTED = "disputed", _("Disputed")


class Legibility(models.TextChoices):
    READABLE = "readable", _("Readable")
    LOST = "lost", _("Lost")
    UNREADABLE = "unreadable", _("Unreadable")


PLACEHOLDERS: dict[str, str] = {Legibility.LOST: "□", Legibility.UNREADABLE: "■"}


def legibility_of(text: str) -> str:
    return next((legibility for legibility, mark in PLACEHOLDERS.items() if mark == text), Legibility.READABLE)


class Flag(models.TextChoices):
    """Why a glyph wants another look. The next verdict on it clears the flag."""

    SENT_BACK = "sent_back", _("Sent back by a reviewer")
    MODEL = "model", _("The machine reads it differently")


class Line(models.Model):
    """Only an order. A line whose glyphs are all deleted stays, unseen, so that a revert can fill it again."""

    id = models.UUIDField(primary_key=True, default=ordered_id)
    page = models.ForeignKey(Page, models.CASCADE, related_name="lines")
    position = models.FloatField()

    def __str__(self) -> str:
        return f"line {self.position:g} of page {self.page_id}"


class GlyphSet(models.QuerySet["Glyph"]):
    def on_present_pages(self) -> GlyphSet:
        return self.filter(page__removed_at=None)

    def verified(self) -> GlyphSet:
        return self.filter(state=State.VERIFIED)

    def in_reading_order(self) -> GlyphSet:
        return self.order_by("page_id", "line__position", "line_id", "position", "id")


class PresentGlyphs(models.Manager["Glyph"]):
    def get_queryset(self) -> GlyphSet:
        return GlyphSet(self.model, using=self._db).filter(deleted_at=None)

    def all(self) -> GlyphSet:
        return self.get_queryset()

    def of_collection(self, collection_id: int) -> GlyphSet:
        return self.all().filter(collection_id=collection_id).on_present_pages()


class Glyph(models.Model):
    id = models.UUIDField(primary_key=True, default=ordered_id)
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="glyphs", db_index=False)
    page = models.ForeignKey(Page, models.CASCADE, related_name="glyphs")
    line = models.ForeignKey(Line, models.DO_NOTHING, related_name="glyphs")
    position = models.FloatField()
    x = models.IntegerField()
    y = models.IntegerField()
    width = models.IntegerField()
    height = models.IntegerField()
    outline = models.JSONField(null=True, help_text="[[x, y], …] in page pixels.")
    text = models.CharField(max_length=MAX_TEXT, blank=True, db_collation="C")
    role = models.CharField(max_length=12, default=Role.MAIN.value)
    legibility = models.CharField(max_length=10, choices=Legibility, default=Legibility.READABLE)
    unsure = models.BooleanField(default=False)

    state = models.CharField(max_length=10, choices=State, default=State.SUGGESTED)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    flag = models.CharField(max_length=10, choices=Flag, blank=True)

    model_name = models.CharField(max_length=100, blank=True, help_text="Blank when no model suggested the glyph.")
    suggested_text = models.CharField(max_length=MAX_TEXT, blank=True)
    confidence = models.FloatField(null=True)
    candidates = models.JSONField(default=list, help_text="[[text, confidence], …], best first.")
    inferred = models.BooleanField(default=False)
    doubtful_cut = models.BooleanField(default=False)

    version = models.IntegerField(default=0, help_text="Its number of revisions: 0 is an untouched suggestion.")
    changed_at = models.DateTimeField(default=timezone.now)
    verified_at = models.DateTimeField(null=True)
    deleted_at = models.DateTimeField(null=True)

    objects: ClassVar[PresentGlyphs] = PresentGlyphs()
    with_deleted: ClassVar[models.Manager[Glyph]] = models.Manager()

    class Meta:
        constraints = (
            models.CheckConstraint(condition=~Q(author=F("reviewer")), name="no_review_of_own_work"),
            models.CheckConstraint(condition=Q(state="suggested") | ~Q(text=""), name="decided_glyphs_have_text"),
        )
        indexes = (
            models.Index(
                fields=("collection", "text", "state", "page"), condition=Q(deleted_at=None), name="glyphs_by_text"
            ),
            models.Index(fields=("collection", "changed_at", "id"), name="glyphs_by_change"),
        )

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        return f"{reverse('transcription:editor', args=[self.page_id])}?glyph={self.pk}"

    @property
    def box(self) -> Box:
        return Box(self.x, self.y, self.width, self.height)

    @box.setter
    def box(self, box: Box) -> None:
        self.x, self.y, self.width, self.height = box
