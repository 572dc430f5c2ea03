"""Cursor pagination. A cursor is the key of the last row, so rows added or removed meanwhile shift nothing."""

from collections.abc import Sequence
from typing import Any

from django.core import exceptions as django_errors
from django.db.models import Q, QuerySet
from rest_framework import serializers
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.corpus.start_export import site_address
from fudeato_ocr.errors import InputError

BAD_CURSOR = "The cursor is not one that this list gave out."


class PageQuery(serializers.Serializer[Any]):
    """In a subclass, a field's `source` is the lookup that it filters by."""

    limit = serializers.IntegerField(min_value=1, max_value=1000, default=100)
    cursor = serializers.CharField(required=False, max_length=100, help_text="From `next`.")


def link_after(request: Request, key: Sequence[object]) -> str:
    query = request.query_params.copy()
    query["cursor"] = "_".join(map(str, key))
    return f"{site_address(request)}{request.path}?{query.urlencode()}"


class KeysetPagination(BasePagination):
    """The view has `key`, the fields that order its rows, and `query`, its checked parameters."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        limit = view.query["limit"]
        if cursor := view.query.get("cursor"):
            queryset = _after(queryset, view.key, cursor.split("_"))
        rows = list(queryset.order_by(*view.key)[: limit + 1])
        has_more = len(rows) > limit
        self.next = link_after(request, [getattr(rows[limit - 1], name) for name in view.key]) if has_more else None
        return rows[:limit]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next, "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        properties = {"next": {"type": "string", "format": "uri", "nullable": True}, "results": schema}
        return {"type": "object", "required": ["next", "results"], "properties": properties}


def _after(rows: QuerySet[Any], key: Sequence[str], values: Sequence[str]) -> QuerySet[Any]:
    try:
        last = dict(zip(key, values, strict=True))
        # The first condition is the one that an index can use.
        start = Q(**{f"{key[0]}__gte": values[0]})
        return rows.filter(start, Q(*((f"{name}__gt", value) for name, value in last.items()), _connector=Q.OR))
    except (ValueError, django_errors.ValidationError):
        raise InputError(BAD_CURSOR) from None
