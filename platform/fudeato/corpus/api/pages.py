"""Pages. Their text holds verified glyphs unless `include` asks for more."""

from typing import Any, ClassVar

from django.db.models import QuerySet, Value
from django.db.models.functions import Coalesce
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.changes import pages_changed
from fudeato.corpus.api.fields import Changes, Link, id_filter, outline_field
from fudeato.corpus.api.lines import LineTextSerializer, TextQuery, listed
from fudeato.corpus.flat_lines import flat_lines
from fudeato.corpus.formats.text import plain_text
from fudeato.corpus.transcripts import transcripts
from fudeato.library.models import Page
from fudeato.transcription.figures import progress_of
from fudeato.transcription.models import Layer, State, Status
from fudeato_ocr.formats.koji import write_koji
from fudeato_ocr.page import RegionKind
from fudeato_ocr.transcription import Region


class RegionSerializer(serializers.Serializer[Region]):
    id = serializers.UUIDField()
    kind = serializers.ChoiceField([kind.value for kind in RegionKind])
    outline = outline_field()
    turn = serializers.IntegerField(help_text="Degrees clockwise that bring it upright.")
    horizontal = serializers.BooleanField()


class LayersSerializer(serializers.Serializer[Any]):
    reading = serializers.CharField(allow_blank=True, help_text="読み下し. The layers are not reviewed.")
    translation = serializers.CharField(allow_blank=True)


class CountsSerializer(serializers.Serializer[Any]):
    suggested = serializers.IntegerField()
    confirmed = serializers.IntegerField()
    verified = serializers.IntegerField()
    disputed = serializers.IntegerField()


class PageSerializer(serializers.ModelSerializer[Page]):
    collection = serializers.IntegerField(source="document.collection_id")
    image_service = Link("library:image_service")
    status = serializers.SerializerMethodField()
    counts = serializers.SerializerMethodField()
    changed_at = serializers.SerializerMethodField()
    deleted = serializers.SerializerMethodField()

    class Meta:
        model = Page
        fields: tuple[str, ...] = (
            *("id", "collection", "document", "position", "name", "label", "source", "width", "height"),
            *("image_service", "status", "counts", "changed_at", "deleted", "full_width"),
        )

    @extend_schema_field(serializers.ChoiceField(Status.values))
    def get_status(self, page: Page) -> str:
        return progress_of(page).status

    @extend_schema_field(CountsSerializer)
    def get_counts(self, page: Page) -> Any:
        return {state: getattr(progress_of(page), state) for state in State.values}

    @extend_schema_field(serializers.DateTimeField())
    def get_changed_at(self, page: Page) -> str:
        latest = max(page.changed_at, page.progress.changed_at) if hasattr(page, "progress") else page.changed_at
        return serializers.DateTimeField().to_representation(latest)

    def get_deleted(self, page: Page) -> bool:
        return page.removed_at is not None

    def to_representation(self, instance: Page) -> dict[str, Any]:
        withheld = dict.fromkeys(("name", "label", "source"), "") if instance.hiding else {}
        return super().to_representation(instance) | withheld


class PageTextSerializer(PageSerializer):
    """The context has the page's `text`."""

    text = serializers.SerializerMethodField(help_text="Without ruby and notes; a line for each column.")
    koji = serializers.SerializerMethodField()
    regions = serializers.SerializerMethodField()
    lines = serializers.SerializerMethodField()
    layers = serializers.SerializerMethodField()

    class Meta(PageSerializer.Meta):
        fields = (*PageSerializer.Meta.fields, "text", "koji", "regions", "lines", "layers")

    def get_text(self, page: Page) -> str:
        return plain_text(self.context["text"])

    def get_koji(self, page: Page) -> str:
        return write_koji(self.context["text"])

    @extend_schema_field(RegionSerializer(many=True))
    def get_regions(self, page: Page) -> Any:
        return RegionSerializer(self.context["text"].regions, many=True).data

    @extend_schema_field(LineTextSerializer(many=True))
    def get_lines(self, page: Page) -> Any:
        return [LineTextSerializer(listed(line)).data for line in flat_lines(self.context["text"])]

    @extend_schema_field(LayersSerializer)
    def get_layers(self, page: Page) -> Any:
        return dict.fromkeys(Layer.Name.values, "") | dict(self.context["text"].layers)


class PagesQuery(Changes):
    collection = id_filter("document__collection")
    document = id_filter()
    status = serializers.ChoiceField(Status.values, required=False, source="current_status")


class Pages(mixins.ListModelMixin, ApiViewSet):
    model = Page
    serializer_class = PageSerializer
    queries: ClassVar = {"list": PagesQuery, "retrieve": TextQuery}

    def rows(self) -> QuerySet[Page]:
        pages = pages_changed(self.request.user, self.query.get("changed_since"))
        pages = pages.alias(current_status=Coalesce("progress__status", Value(Status.UNREAD.value)))
        return pages.select_related("document", "progress")

    @extend_schema(responses=PageTextSerializer)
    def retrieve(self, request: Request, pk: int) -> Response:
        """A page with its text, lines and boxes."""
        page = self.get_object()
        text = transcripts([page.pk], self.query["include"])[page.pk]
        return Response(PageTextSerializer(page, context={"request": request, "text": text}).data)
