"""Pages and lines. Their text holds verified glyphs unless `include` asks for more."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, ClassVar, NamedTuple
from uuid import UUID

from django.db.models import Exists, Max, Min, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Coalesce
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.accounts.requests import Visitor
from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import Changes, Link, box_field, id_filter, include_field
from fudeato.corpus.formats.text import koji_text, plain_text
from fudeato.corpus.records import GlyphRecord, LineRecord
from fudeato.corpus.transcripts import lines_by_page
from fudeato.library.access import collections_for, pages_for
from fudeato.library.models import Page
from fudeato.transcription.figures import progress_of
from fudeato.transcription.models import Glyph, Line, State, Status
from fudeato_ocr.page import Box, Role
from fudeato_ocr.profiles import Profile

ROLES = [role.value for role in Role]


def pages_changed(visitor: Visitor, since: datetime | None) -> QuerySet[Page]:
    """With a time, removed pages are among them. Without one, it is every page that is there."""
    if since is None:
        return pages_for(visitor)
    pages = Page.with_removed.filter(document__collection__in=collections_for(visitor))
    return pages.filter(Q(changed_at__gte=since) | Q(progress__changed_at__gte=since, removed_at=None))


def on_pages(visitor: Visitor, query: dict[str, Any]) -> Q:
    """For glyphs and lines. Without the range of ids, a list would read through every collection before its own."""
    pages = pages_changed(visitor, query.get("changed_since"))
    if collection := query.get("page__document__collection") or query.get("collection"):
        pages = pages.filter(document__collection=collection)
    elif document := query.get("page__document"):
        pages = pages.filter(document=document)
    else:
        return Q(page__in=pages)
    span = pages.aggregate(first=Min("pk", default=0), last=Max("pk", default=0))
    return Q(page__in=pages, page__gte=span["first"], page__lte=span["last"])


class GlyphInLineSerializer(serializers.Serializer[GlyphRecord]):
    id = serializers.UUIDField()
    text = serializers.CharField()
    box = box_field()
    role = serializers.ChoiceField(ROLES)
    state = serializers.ChoiceField(State.choices)


class LineTextSerializer(serializers.Serializer[LineRecord]):
    id = serializers.UUIDField()
    role = serializers.ChoiceField(ROLES)
    text = serializers.CharField(help_text="With 〓 for each glyph that was left out.")
    box = box_field(allow_null=True)
    glyphs = serializers.SerializerMethodField()

    @extend_schema_field(GlyphInLineSerializer(many=True))
    def get_glyphs(self, line: LineRecord) -> Any:
        return GlyphInLineSerializer([glyph for glyph in line.glyphs if not glyph.is_gap], many=True).data  # type: ignore[arg-type]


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
            *("image_service", "status", "counts", "changed_at", "deleted"),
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


class PageTextSerializer(PageSerializer):
    """The context has the page's `lines`."""

    text = serializers.SerializerMethodField(help_text="Without ruby; a line for each column.")
    koji = serializers.SerializerMethodField()
    lines = serializers.SerializerMethodField()

    class Meta(PageSerializer.Meta):
        fields = (*PageSerializer.Meta.fields, "text", "koji", "lines")

    def get_text(self, page: Page) -> str:
        return plain_text(self.context["lines"], page.document.collection.profile == Profile.HORIZONTAL)

    def get_koji(self, page: Page) -> str:
        return koji_text(self.context["lines"], page.document.collection.profile == Profile.HORIZONTAL)

    @extend_schema_field(LineTextSerializer(many=True))
    def get_lines(self, page: Page) -> Any:
        return LineTextSerializer(self.context["lines"], many=True).data


class PagesQuery(Changes):
    collection = id_filter("document__collection")
    document = id_filter()
    status = serializers.ChoiceField(Status.values, required=False, source="current_status")


class TextQuery(serializers.Serializer[Any]):
    include = include_field()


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
        lines = lines_by_page([page.pk], self.query["include"])[page.pk]
        return Response(PageTextSerializer(page, context={"request": request, "lines": lines}).data)


class ListedLine(NamedTuple):
    id: str
    page: int
    position: float
    role: str = Role.MAIN.value
    text: str = ""
    box: Box | None = None
    glyphs: Sequence[GlyphRecord] = ()
    deleted: bool = True


class LineSerializer(LineTextSerializer):
    page = serializers.IntegerField()
    position = serializers.FloatField(help_text="Lines are read in rising order of this.")
    deleted = serializers.BooleanField()


class LinesQuery(Changes):
    collection = id_filter("page__document__collection")
    document = id_filter("page__document")
    page = id_filter()
    include = include_field()


class Lines(ApiViewSet):
    model = Line
    serializer_class = LineSerializer
    lookup_value_converter = "uuid"
    key = ("page_id", "id")
    queries: ClassVar = {"list": LinesQuery, "retrieve": TextQuery}

    def rows(self) -> QuerySet[Line]:
        since = self.query.get("changed_since")
        lines = Line.objects.filter(on_pages(self.request.user, self.query)).select_related("page")
        return lines if since else lines.filter(Exists(Glyph.objects.filter(line=OuterRef("pk"))))

    def list(self, request: Request) -> Response:
        """With `changed_since`, all the lines of each page that changed."""
        lines = self._with_text(self.paginate_queryset(self.get_queryset()) or [])
        return self.get_paginated_response(self.get_serializer(lines, many=True).data)

    def retrieve(self, request: Request, pk: UUID) -> Response:
        return Response(self.get_serializer(self._with_text([self.get_object()])[0]).data)

    def _with_text(self, lines: Sequence[Line]) -> Sequence[ListedLine]:
        pages = lines_by_page({line.page_id for line in lines if not line.page.removed_at}, self.query["include"])
        records = {record.id: record for page in pages.values() for record in page}
        return [_listed(line, records.get(str(line.pk))) for line in lines]


def _listed(line: Line, record: LineRecord | None) -> ListedLine:
    place = ListedLine(str(line.pk), line.page_id, line.position)
    if record is None:
        return place
    return place._replace(role=record.role, text=record.text, box=record.box, glyphs=record.glyphs, deleted=False)
