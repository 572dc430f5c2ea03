from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Collection, Page
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models.layout import Line
from fudeato_ocr.page import Box, Role
from fudeato_ocr.spans import Span, SpanKind, Spans, is_unsure, role_of
from fudeato_ocr.transcription import LOST, SURE_BOX, UNREADABLE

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


PLACEHOLDERS: dict[str, str] = {Legibility.LOST: LOST, Legibility.UNREADABLE: UNREADABLE}


def legibility_of(text: str) -> str:
    return next((legibility for legibility, mark in PLACEHOLDERS.items() if mark == text), Legibility.READABLE)


def spans_from(stored: Iterable[Mapping[str, Any]]) -> Spans:
    return tuple(Span(**{**each, "kind": SpanKind(each["kind"])}) for each in stored)


class Flag(models.TextChoices):
    """Why a glyph wants another look. The next verdict on it clears the flag."""

    SENT_BACK = "sent_back", _("Sent back by a reviewer")
    DELETION = "deletion", _("One person has proposed to delete it")
    MODEL = "model", _("The machine reads it differently")


class GlyphSet(models.QuerySet["Glyph"]):
    def on_present_pages(self) -> GlyphSet:
        return self.filter(page__removed_at=None)

    def verified(self) -> GlyphSet:
        return self.filter(state=State.VERIFIED)

    def with_sure_boxes(self) -> GlyphSet:
        return self.filter(box_confidence__gte=SURE_BOX)

    def in_reading_order(self) -> GlyphSet:
        lines = ("line__region__position", "line__region_id", "line__position", "line_id")
        return self.order_by("page_id", *lines, "position", "id")


class PresentGlyphs(models.Manager["Glyph"]):
    def get_queryset(self) -> GlyphSet:
        return GlyphSet(self.model, using=self._db).filter(deleted_at=None)

    def all(self) -> GlyphSet:
        return self.get_queryset()

    def of_collection(self, collection_id: int) -> GlyphSet:
        return self.all().filter(collection_id=collection_id).on_present_pages()


class Glyph(models.Model):
    """One character of a page's text, with its box if one is known."""

    id = models.UUIDField(primary_key=True, default=ordered_id)
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="glyphs", db_index=False)
    page = models.ForeignKey(Page, models.CASCADE, related_name="glyphs")
    line = models.ForeignKey(Line, models.DO_NOTHING, related_name="glyphs")
    position = models.FloatField()
    text = models.CharField(max_length=MAX_TEXT, blank=True, db_collation="C")
    legibility = models.CharField(max_length=10, choices=Legibility, default=Legibility.READABLE)
    spans = models.JSONField(default=list, help_text="Those that it lies in, outermost first.")
    role = models.CharField(max_length=12, default=Role.MAIN.value, help_text="Follows from the spans, for queries.")
    unsure = models.BooleanField(default=False, help_text="Follows from the spans, for queries.")

    x = models.IntegerField(null=True)
    y = models.IntegerField(null=True)
    width = models.IntegerField(null=True)
    height = models.IntegerField(null=True)
    outline = models.JSONField(null=True, help_text="[[x, y], …] in page pixels.")
    placed_by = models.CharField(max_length=10, default="detector", blank=True, help_text="Blank without a box.")
    box_confidence = models.FloatField(null=True, default=1, help_text="Null while it waits for alignment.")

    state = models.CharField(max_length=10, choices=State, default=State.SUGGESTED)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    objector = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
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
    def box(self) -> Box | None:
        if self.x is None or self.y is None or self.width is None or self.height is None:
            return None
        return Box(self.x, self.y, self.width, self.height)

    @box.setter
    def box(self, box: Box | None) -> None:
        self.x, self.y, self.width, self.height = box or (None, None, None, None)

    @property
    def sure_box(self) -> Box | None:
        return self.box if (self.box_confidence or 0) >= SURE_BOX else None

    def set_spans(self, spans: Spans) -> None:
        self.spans = [span.to_json() for span in spans]
        self.role, self.unsure = role_of(spans).value, is_unsure(spans)
