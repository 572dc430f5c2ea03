"""Glyphs, their crops, and glyphs of a similar shape."""

from functools import cached_property
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.accounts.models import Scope
from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.changes import on_pages
from fudeato.corpus.api.fields import Changes, Link, id_filter, outline_field
from fudeato.corpus.api.lines import ROLES, SpanSerializer, line_ranks, listed_in
from fudeato.corpus.flat_lines import flat_id, flat_position
from fudeato.corpus.formats.pictures import crop_jpeg
from fudeato.corpus.search.dictionary import similar_to_upload
from fudeato.learning.similar import similar_to_glyph
from fudeato.transcription.models import Glyph, State
from fudeato.transcription.models.glyphs import spans_from
from fudeato.transcription.pictures import place_of
from fudeato_ocr.transcription import SURE_BOX


class GlyphSerializer(serializers.ModelSerializer[Glyph]):
    document = serializers.IntegerField(source="page.document_id")
    line = serializers.SerializerMethodField()
    line_position = serializers.SerializerMethodField()
    role = serializers.ChoiceField(ROLES)
    outline = outline_field()
    spans = serializers.SerializerMethodField()
    box_sure = serializers.SerializerMethodField(help_text="False only with `without_boxes`, or on a deleted row.")
    model = serializers.CharField(source="model_name", allow_blank=True, help_text="The model that suggested it.")
    deleted = serializers.SerializerMethodField(help_text="It or its page was removed. Its text is then empty.")
    crop = Link("corpus:glyph-crop")

    class Meta:
        model = Glyph
        fields = (
            *("id", "collection", "document", "page", "line", "line_position", "position", "text", "role", "state"),
            *("legibility", "unsure", "x", "y", "width", "height", "outline", "model", "changed_at", "deleted", "crop"),
            *("spans", "placed_by", "box_sure"),
        )

    def get_line(self, glyph: Glyph) -> UUID:
        return UUID(flat_id(glyph.line_id, glyph.role))

    def get_line_position(self, glyph: Glyph) -> float:
        if glyph.line_id not in self._ranks:
            listed = self.root.instance if isinstance(self.root.instance, list) else [glyph]
            self._ranks |= line_ranks({each.page_id for each in listed})
        return flat_position(self._ranks[glyph.line_id], glyph.role)

    @cached_property
    def _ranks(self) -> dict[UUID, int]:
        return {}

    @extend_schema_field(SpanSerializer(many=True))
    def get_spans(self, glyph: Glyph) -> Any:
        return [SpanSerializer(span).data for span in spans_from(glyph.spans)]

    def get_box_sure(self, glyph: Glyph) -> bool:
        return glyph.sure_box is not None

    def get_deleted(self, glyph: Glyph) -> bool:
        """To a mirror of the glyphs with sure boxes, one that has lost its box is gone."""
        return bool(
            glyph.deleted_at or glyph.page.removed_at or (self.context.get("boxed_only") and not glyph.sure_box)
        )

    def to_representation(self, instance: Glyph) -> dict[str, Any]:
        row = super().to_representation(instance)
        if row["deleted"]:
            row |= {"text": "", "spans": []} | {name: row[name] or 0 for name in ("x", "y", "width", "height")}
        return row


class SimilarSerializer(serializers.Serializer[Any]):
    glyph = GlyphSerializer()
    likeness = serializers.FloatField(help_text="1 is the same shape.")


class SimilarListSerializer(serializers.Serializer[Any]):
    results = SimilarSerializer(many=True)


class CropSerializer(serializers.Serializer[Any]):
    image = serializers.FileField(help_text="A picture of one character.")


class GlyphsQuery(Changes):
    collection = id_filter()
    document = id_filter("page__document")
    page = id_filter()
    line = serializers.UUIDField(required=False, source="flat_line")
    without_boxes = serializers.BooleanField(
        default=False, help_text="Also gives the characters whose box is doubtful, or unknown and so null."
    )
    state = serializers.ListField(child=serializers.ChoiceField(State.values), required=False, source="state__in")
    character = serializers.CharField(required=False, source="text", help_text="Compared exactly.")
    role = serializers.ChoiceField(ROLES, required=False)


class Glyphs(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """Characters that have a sure box, in every state. Reading order is by page, `line_position` and `position`."""

    model = Glyph
    serializer_class = GlyphSerializer
    lookup_value_converter = "uuid"
    key = ("page_id", "id")
    queries: ClassVar = {"list": GlyphsQuery}
    token_scope = Scope.READ

    def rows(self) -> QuerySet[Glyph]:
        since = self.query.get("changed_since")
        glyphs = Glyph.with_deleted.filter(on_pages(self.request.user, self.query)).prefetch_related("page")
        if line := self.query.get("flat_line"):
            glyphs = glyphs.filter(listed_in(line))
        if "text" in self.query:
            glyphs = glyphs.filter(page__hiding="")  # Asking for each character in turn would spell a hidden page.
        if since:
            page_changed = Q(page__changed_at__gte=since) | Q(page__progress__reordered_at__gte=since)
            return glyphs.filter(Q(changed_at__gte=since) | page_changed)
        return glyphs.filter(Q() if self._has_boxless else Q(box_confidence__gte=SURE_BOX), deleted_at=None)

    @property
    def _has_boxless(self) -> bool:
        return self.action != "list" or bool(self.query.get("without_boxes"))

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "boxed_only": not self._has_boxless}

    @extend_schema(responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    @action(detail=True)
    def crop(self, request: Request, pk: UUID) -> HttpResponse:
        """The glyph's box at full size, or its line if it has none."""
        glyph = self.get_object()
        return HttpResponse(crop_jpeg(glyph.page, place_of(glyph)), "image/jpeg")

    @extend_schema(responses=SimilarListSerializer)
    @action(detail=True)
    def similar(self, request: Request, pk: UUID) -> Response:
        """The verified glyphs that look most like this one."""
        return self._listed(similar_to_glyph(request.user, self.get_object()))

    @extend_schema(request=CropSerializer, responses=SimilarListSerializer)
    @action(["POST"], detail=False, url_path="similar", parser_classes=(MultiPartParser,))
    def similar_to_crop(self, request: Request) -> Response:
        """The verified glyphs that look most like a picture. Nothing is stored."""
        return self._listed(similar_to_upload(request.user, self.checked(CropSerializer)["image"]))

    def _listed(self, found: Any) -> Response:
        return Response(SimilarListSerializer({"results": found}, context={"request": self.request}).data)
