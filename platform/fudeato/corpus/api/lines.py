"""Lines. Ruby and return marks are listed as lines of their own, after their column."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, ClassVar, NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.changes import on_pages
from fudeato.corpus.api.fields import Changes, box_field, id_filter, include_field, outline_field
from fudeato.corpus.flat_lines import FlatLine, flat_id, flat_lines, flat_position
from fudeato.corpus.transcripts import transcripts
from fudeato.transcription.models import Glyph, Line, Revision, State
from fudeato_ocr.page import Box, Cell, Outline, Role
from fudeato_ocr.spans import BESIDE_THE_COLUMN, Span, SpanKind
from fudeato_ocr.transcription import Character

ROLES = [role.value for role in Role]
_LISTED_ROLES = (Role.MAIN, *BESIDE_THE_COLUMN)


class ListedLine(NamedTuple):
    id: str
    page: int = 0
    position: float = 0
    deleted: bool = True
    role: str = Role.MAIN.value
    text: str = ""
    box: Box | None = None
    glyphs: Sequence[Character] = ()
    region: str | None = None
    outline: Outline | None = None
    indent: int = 0
    cell: Cell | None = None
    folio: str = ""
    koji: str = ""
    characters: Sequence[Character] = ()


def listed(flat: FlatLine) -> ListedLine:
    line = flat.line
    row = ListedLine(flat.id, 0, 0, False, flat.role, flat.text, flat.box, flat.glyphs, flat.region.id)
    if flat.id != line.id:
        return row
    structure = {"outline": line.outline, "indent": line.indent, "cell": line.cell, "folio": line.folio}
    return row._replace(koji=flat.koji, characters=line.characters, **structure)  # type: ignore[arg-type]


def line_ranks(page_ids: Iterable[int]) -> dict[UUID, int]:
    """Each line's place in its page's reading order, from 1. Deleted lines keep theirs, so that others' stay."""
    lines = Line.objects.filter(page__in=page_ids).order_by(
        "page_id", "region__position", "region_id", "position", "id"
    )
    pages = groupby(lines.values_list("page_id", "id"), itemgetter(0))
    return {pk: rank for _, rows in pages for rank, (_, pk) in enumerate(rows, 1)}


def listed_in(line_id: UUID) -> Q:
    """The glyphs of a line as this API lists it."""
    beside = (Q(line=flat_id(line_id, role), role=role) for role in BESIDE_THE_COLUMN)
    return Q(Q(line=line_id) & ~Q(role__in=BESIDE_THE_COLUMN), *beside, _connector=Q.OR)


class SpanSerializer(serializers.Serializer[Span]):
    id = serializers.CharField(help_text="Neighbours that share it lie in one span.")
    kind = serializers.ChoiceField([kind.value for kind in SpanKind])
    part = serializers.IntegerField(help_text="Of ruby, 0 is the base, 1 the right side and 2 the left.")
    value = serializers.CharField(allow_blank=True)


class GlyphInLineSerializer(serializers.Serializer[Character]):
    id = serializers.UUIDField()
    text = serializers.CharField()
    box = box_field()
    role = serializers.ChoiceField(ROLES)
    state = serializers.ChoiceField(State.choices)


class CharacterSerializer(GlyphInLineSerializer):
    box = box_field(source="sure_box", allow_null=True)
    spans = SpanSerializer(many=True)


class LineTextSerializer(serializers.Serializer[ListedLine]):
    id = serializers.UUIDField()
    role = serializers.ChoiceField(ROLES)
    text = serializers.CharField(allow_blank=True, help_text="With 〓 for each character that was left out.")
    box = box_field(allow_null=True)
    glyphs = GlyphInLineSerializer(many=True, help_text="The characters of `text` that have a sure box.")
    region = serializers.UUIDField(allow_null=True)
    outline = outline_field()
    indent = serializers.IntegerField()
    cell = serializers.ListField(
        child=serializers.IntegerField(), allow_null=True, help_text="Row and column from 0, and how many of each."
    )
    folio = serializers.CharField(allow_blank=True, help_text="The label of a leaf that begins with this line.")
    koji = serializers.CharField(allow_blank=True, help_text="Of a column, with its ruby and marks.")
    characters = CharacterSerializer(many=True, help_text="All of a column, with its ruby and notes, box or no box.")


class LineSerializer(LineTextSerializer):
    page = serializers.IntegerField()
    position = serializers.FloatField(help_text="Lines are read in rising order of this.")
    deleted = serializers.BooleanField()


class TextQuery(serializers.Serializer[Any]):
    include = include_field()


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
        """With `changed_since`, all the lines of each page that changed. `limit` counts the columns."""
        rows = self._with_text(self.paginate_queryset(self.get_queryset()) or [])
        wanted = [row for row in rows if not row.deleted or "changed_since" in self.query]
        return self.get_paginated_response(self.get_serializer(wanted, many=True).data)

    def retrieve(self, request: Request, pk: UUID) -> Response:
        lines = self.get_queryset().filter(pk__in=[flat_id(pk, role) for role in _LISTED_ROLES])
        for row in self._with_text(tuple(lines)):
            if row.id == str(pk) and not row.deleted:
                return Response(self.get_serializer(row).data)
        raise Http404

    def _with_text(self, lines: Sequence[Line]) -> Iterator[ListedLine]:
        pages = transcripts({line.page_id for line in lines if not line.page.removed_at}, self.query["include"])
        flat = {each.id: each for page in pages.values() for each in flat_lines(page)}
        ranks = line_ranks({line.page_id for line in lines})
        annotated = _once_annotated({line.page_id for line in lines})
        for line, role in ((line, role) for line in lines for role in _LISTED_ROLES):
            if role == Role.MAIN or line.page_id in annotated:
                name = flat_id(line.pk, role)
                row = listed(flat[name]) if name in flat else ListedLine(name)
                yield row._replace(page=line.page_id, position=flat_position(ranks[line.pk], role))


def _once_annotated(page_ids: set[int]) -> set[int]:
    """Pages that may ever have had ruby or marks. Any column of theirs may have lost some, which a mirror must hear."""
    beside = Glyph.with_deleted.filter(page__in=page_ids, role__in=BESIDE_THE_COLUMN).values_list("page", flat=True)
    marked = Revision.objects.filter(decision__page__in=page_ids, before__has_key="spans")
    return {*beside.distinct(), *marked.values_list("decision__page", flat=True).distinct()}
