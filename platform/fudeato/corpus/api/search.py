from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import box_field, id_filter, include_field
from fudeato.corpus.api.lines import CharacterSerializer, GlyphInLineSerializer
from fudeato.corpus.api.paging import PageQuery, link_after
from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search.find import CURSOR, LONGEST_QUERY, Hit, Query, Strip, find
from fudeato.corpus.start_export import site_address
from fudeato.library.iiif import image_path


class SearchQuery(PageQuery):
    q = serializers.CharField(source="text", max_length=LONGEST_QUERY)
    fold_kanji = serializers.BooleanField(default=False, help_text="国 also finds 國, and the other way round.")
    fold_kana = serializers.BooleanField(default=False, help_text="か also finds が, and the other way round.")
    include = include_field()
    collection = id_filter()
    document = id_filter()
    limit = serializers.IntegerField(min_value=1, max_value=100, default=20)
    cursor = serializers.RegexField(CURSOR, required=False, help_text="From `next`.")


class StripSerializer(serializers.Serializer[Strip]):
    box = box_field()
    line = serializers.CharField(allow_blank=True, help_text="The text of the whole line.")
    image = serializers.SerializerMethodField()

    def get_image(self, strip: Strip) -> str:
        return site_address(self.context["request"]) + image_path(strip.page_id, strip.box)


class HitSerializer(serializers.Serializer[Hit]):
    collection = serializers.IntegerField(source="page.document.collection_id")
    document = serializers.IntegerField(source="page.document_id")
    page = serializers.IntegerField(source="page.pk")
    before = serializers.CharField(allow_blank=True)
    text = serializers.CharField()
    after = serializers.CharField(allow_blank=True)
    glyphs = GlyphInLineSerializer(many=True, help_text="Those of its characters that have a box.")
    characters = CharacterSerializer(many=True)
    strips = StripSerializer(many=True, help_text="One for each line that the hit lies in.")
    editor = serializers.SerializerMethodField()

    def get_editor(self, hit: Hit) -> str:
        return site_address(self.context["request"]) + hit.editor_path


class Search(ApiViewSet):
    model = SearchEntry
    serializer_class = HitSerializer
    queries: ClassVar = {"list": SearchQuery}

    @extend_schema(operation_id="search")
    def list(self, request: Request) -> Response:
        """Finds text, also across line ends."""
        wanted: dict[str, Any] = dict(self.query)
        limit, cursor = wanted.pop("limit"), wanted.pop("cursor", "")
        hits, more = find(request.user, Query(**wanted), limit, cursor)
        results = self.get_serializer(hits, many=True).data
        return Response({"next": link_after(request, [more]) if more else None, "results": results})
