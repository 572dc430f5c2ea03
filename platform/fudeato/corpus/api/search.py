from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import box_field, id_filter, include_field
from fudeato.corpus.api.lines import CharacterSerializer, GlyphInLineSerializer
from fudeato.corpus.api.paging import PageQuery, link_after
from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search import find
from fudeato.corpus.search.find import CURSOR, LONGEST_QUERY, Query, Within
from fudeato.corpus.search.hits import Hit, Strip
from fudeato.corpus.start_export import site_address
from fudeato.library.catalogue import Selection
from fudeato.library.iiif import image_path


class SearchQuery(PageQuery):
    q = serializers.CharField(source="text", max_length=LONGEST_QUERY)
    fold_kanji = serializers.BooleanField(default=False, help_text="国 also finds 國, and the other way round.")
    fold_kana = serializers.BooleanField(default=False, help_text="か also finds が, and the other way round.")
    fold_variants = serializers.BooleanField(
        default=False, help_text="島 also finds 嶋, より ゟ, は ハ, and 人人 人々."
    )
    operators = serializers.BooleanField(
        default=False, help_text="Spaces part words that must share a page. `?` is any character, and `*` up to ten."
    )
    within = serializers.ChoiceField(Within.values, default=Within.TEXT.value)
    described = serializers.CharField(source="words", required=False, help_text="Words of the document's description.")
    field = serializers.CharField(required=False, help_text="The one field, or metadata label, that must hold them.")
    year_from = serializers.IntegerField(min_value=1, max_value=9998, required=False)
    year_to = serializers.IntegerField(min_value=1, max_value=9998, required=False)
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
    characters = serializers.SerializerMethodField(help_text="Empty for a hit in a layer.")
    strips = StripSerializer(many=True, help_text="One for each line that the hit lies in.")
    editor = serializers.SerializerMethodField()
    address = serializers.SerializerMethodField(help_text="Of its line in the reading view.")

    @extend_schema_field(CharacterSerializer(many=True))
    def get_characters(self, hit: Hit) -> Any:
        return [] if hit.layer else list(map(CharacterSerializer().to_representation, hit.characters))

    def get_editor(self, hit: Hit) -> str:
        return site_address(self.context["request"]) + hit.editor_path

    def get_address(self, hit: Hit) -> str:
        return site_address(self.context["request"]) + hit.reading_path


class Search(ApiViewSet):
    model = SearchEntry
    serializer_class = HitSerializer
    queries: ClassVar = {"list": SearchQuery}

    @extend_schema(operation_id="search")
    def list(self, request: Request) -> Response:
        """Finds text, also across line ends."""
        wanted: dict[str, Any] = dict(self.query)
        limit, cursor = wanted.pop("limit"), wanted.pop("cursor", "")
        selection = Selection(**{name: wanted.pop(name) for name in Selection._fields if name in wanted})
        hits, more = find.Search(request.user, Query(**wanted, selection=selection)).find(limit, cursor)
        results = self.get_serializer(hits, many=True).data
        return Response({"next": link_after(request, [more]) if more else None, "results": results})
