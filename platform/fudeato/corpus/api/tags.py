"""Tags: people, places, dates and amounts."""

from typing import Any, ClassVar, NamedTuple

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import id_filter, include_field
from fudeato.corpus.api.paging import PageQuery
from fudeato.corpus.transcripts import transcripts
from fudeato.library.access import pages_for
from fudeato.library.models import Page
from fudeato.tags.tagger import PageTag, Tagger
from fudeato_ocr.lexicon.tagging import FINDERS


class TaggedPage(NamedTuple):
    page: int
    document: int
    tags: list[PageTag]


class TagSerializer(serializers.Serializer[PageTag]):
    kind = serializers.CharField(source="tag.kind", help_text=f"One of {', '.join(FINDERS)}.")
    text = serializers.CharField(source="tag.text")
    line = serializers.UUIDField(source="line.id")
    glyphs = serializers.ListField(source="glyph_ids", child=serializers.UUIDField())
    confirmed = serializers.BooleanField(source="is_confirmed", help_text="False for the machine's suggestion.")
    heading = serializers.CharField(help_text="What the collection's index lists it under.")
    date = serializers.CharField(source="day", allow_null=True, help_text="The Gregorian day, or only the year.")
    amount = serializers.FloatField(source="tag.amount", allow_null=True)
    unit = serializers.CharField(source="tag.unit", allow_blank=True)


class TaggedPageSerializer(serializers.Serializer[TaggedPage]):
    page = serializers.IntegerField()
    document = serializers.IntegerField()
    tags = TagSerializer(many=True)


class TagsQuery(PageQuery):
    collection = id_filter("document__collection")
    document = id_filter()
    page = id_filter("pk")
    include = include_field()


class Tags(ApiViewSet):
    model = Page
    serializer_class = TaggedPageSerializer
    queries: ClassVar = {"list": TagsQuery}

    def rows(self) -> QuerySet[Any]:
        return pages_for(self.request.user).select_related("document")

    def list(self, request: Request) -> Response:
        """Each page with its tags. `limit` counts the pages."""
        pages = self.paginate_queryset(self.get_queryset()) or []
        texts = transcripts((page.pk for page in pages), self.query["include"])
        taggers = Tagger.of_each({page.document.collection_id for page in pages})
        tagged = [
            TaggedPage(page.pk, page.document_id, [*taggers[page.document.collection_id].tags(page.pk, texts[page.pk])])
            for page in pages
        ]
        return self.get_paginated_response(self.get_serializer(tagged, many=True).data)
