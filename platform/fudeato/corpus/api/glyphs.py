"""Glyphs, their crops, and glyphs of a similar shape."""

from typing import Any, ClassVar
from uuid import UUID

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.accounts.models import Scope
from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import Changes, Link, id_filter
from fudeato.corpus.api.pages import ROLES, on_pages
from fudeato.corpus.formats.pictures import crop_jpeg
from fudeato.corpus.search.dictionary import similar_to_upload
from fudeato.learning.similar import similar_to_glyph
from fudeato.transcription.models import Glyph, State


class GlyphSerializer(serializers.ModelSerializer[Glyph]):
    document = serializers.IntegerField(source="page.document_id")
    line_position = serializers.FloatField(source="line.position")
    role = serializers.ChoiceField(ROLES)
    outline = serializers.ListField(child=serializers.ListField(child=serializers.IntegerField()), allow_null=True)
    model = serializers.CharField(source="model_name", allow_blank=True, help_text="The model that suggested it.")
    deleted = serializers.SerializerMethodField(help_text="It or its page was removed. Its text is then empty.")
    crop = Link("corpus:glyph-crop")

    class Meta:
        model = Glyph
        fields = (
            *("id", "collection", "document", "page", "line", "line_position", "position", "text", "role", "state"),
            *("legibility", "unsure", "x", "y", "width", "height", "outline", "model", "changed_at", "deleted", "crop"),
        )

    def get_deleted(self, glyph: Glyph) -> bool:
        return bool(glyph.deleted_at or glyph.page.removed_at)

    def to_representation(self, instance: Glyph) -> dict[str, Any]:
        return super().to_representation(instance) | ({"text": ""} if self.get_deleted(instance) else {})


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
    line = serializers.UUIDField(required=False)
    state = serializers.ListField(child=serializers.ChoiceField(State.values), required=False, source="state__in")
    character = serializers.CharField(required=False, source="text", help_text="Compared exactly.")
    role = serializers.ChoiceField(ROLES, required=False)


class Glyphs(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """Glyphs in every state. Reading order is by page, `line_position` and `position`."""

    model = Glyph
    serializer_class = GlyphSerializer
    lookup_value_converter = "uuid"
    key = ("page_id", "id")
    queries: ClassVar = {"list": GlyphsQuery}
    token_scope = Scope.READ

    def rows(self) -> QuerySet[Glyph]:
        since = self.query.get("changed_since")
        changed = Q(changed_at__gte=since) | Q(page__changed_at__gte=since) if since else Q(deleted_at=None)
        glyphs = Glyph.with_deleted.filter(changed, on_pages(self.request.user, self.query))
        return glyphs.prefetch_related("page", "line")

    @extend_schema(responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    @action(detail=True)
    def crop(self, request: Request, pk: UUID) -> HttpResponse:
        """The glyph's box at full size."""
        glyph = self.get_object()
        return HttpResponse(crop_jpeg(glyph.page, glyph.box), "image/jpeg")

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
        prefetch_related_objects([each.glyph for each in found], "line")
        return Response(SimilarListSerializer({"results": found}, context={"request": self.request}).data)
