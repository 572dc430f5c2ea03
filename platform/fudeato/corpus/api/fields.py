from typing import Any

from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fudeato.corpus.api.paging import PageQuery
from fudeato.corpus.start_export import site_address
from fudeato.corpus.transcripts import Include

LARGEST_ID = 2**63 - 1


@extend_schema_field({"type": "integer", "format": "int64", "example": 1})
class _Id(serializers.IntegerField):
    """Without an example, the API page would fill in the largest."""


def id_field(**options: Any) -> serializers.IntegerField:
    return _Id(min_value=1, max_value=LARGEST_ID, **options)


def id_filter(lookup: str | None = None) -> serializers.IntegerField:
    return id_field(source=lookup, required=False)


def box_field(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(), help_text="x, y, width, height", **options)


def outline_field(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.ListField(child=serializers.IntegerField()), allow_null=True, **options
    )


def include_field() -> serializers.ChoiceField:
    hint = "Glyphs in other states show as 〓."
    return serializers.ChoiceField(Include.values, default=Include.VERIFIED.value, help_text=hint)


@extend_schema_field(OpenApiTypes.URI)
class Link(serializers.Field[Any, Any, str, Any]):
    """The full address of a route that takes the row's id."""

    def __init__(self, route: str) -> None:
        super().__init__(source="pk", read_only=True)
        self.route = route

    def to_representation(self, value: Any) -> str:
        return site_address(self.context["request"]) + reverse(self.route, args=[value])


class ByCollection(PageQuery):
    collection = id_filter()


class Changes(PageQuery):
    changed_since = serializers.DateTimeField(required=False, help_text="Also gives deleted rows, marked `deleted`.")
