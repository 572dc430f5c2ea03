"""What the editor and the glyph grid ask of the model."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from rest_framework import serializers

from fudeato.learning.asking import WorkerAwayError, ask
from fudeato.learning.similar import by_likeness
from fudeato.library.access import Right, get_collection, get_page
from fudeato.transcription.models.glyphs import MAX_TEXT
from fudeato.transcription.payloads import whole_page
from fudeato.transcription.views.json_view import Json, body_of, json_view, signed_in
from fudeato_ocr.errors import InputError

MOST_BOXES, MOST_IN_A_LINE, MOST_IN_A_GRID = 100, 500, 2000
READING_SECONDS = 20


def _box() -> serializers.ListField:
    pixels = serializers.IntegerField(min_value=-(2**24), max_value=2**24)
    return serializers.ListField(child=pixels, min_length=4, max_length=4)


def _text() -> serializers.CharField:
    return serializers.CharField(max_length=MAX_TEXT, allow_blank=True, trim_whitespace=False, default="")


class _Boxes(serializers.Serializer[Json]):
    boxes = serializers.ListField(child=_box(), max_length=MOST_BOXES)


class _OneBox(serializers.Serializer[Json]):
    box = _box()


class _Candidate(serializers.Serializer[Json]):
    text = _text()
    confidence = serializers.FloatField(min_value=0, max_value=1)


class _Glyph(_OneBox):
    text = _text()
    confidence = serializers.FloatField(min_value=0, max_value=1, allow_null=True, default=None)
    candidates = serializers.ListField(child=_Candidate(), max_length=20, default=list)
    inferred = serializers.BooleanField(default=False)
    fixed = serializers.BooleanField(default=False)


class _Line(serializers.Serializer[Json]):
    glyphs = serializers.ListField(child=_Glyph(), max_length=MOST_IN_A_LINE)


class _Part(serializers.Serializer[Json]):
    region = serializers.UUIDField(required=False)
    line = serializers.UUIDField(required=False)


class _Grid(serializers.Serializer[Json]):
    text = _text()
    glyphs = serializers.ListField(child=serializers.UUIDField(), max_length=MOST_IN_A_GRID)


def _needs_worker(view: Callable[..., JsonResponse]) -> Callable[..., JsonResponse]:
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> JsonResponse:
        try:
            return view(request, **arguments)
        except WorkerAwayError:
            message = _("The machine cannot suggest anything just now. You can go on without it.")
            return JsonResponse({"error": message}, status=503, headers={"Retry-After": "10"})

    return answer


@require_POST
@_needs_worker
@json_view
def candidates(request: HttpRequest, page_id: int) -> Json:
    return _ask_about(request, page_id, "candidates", _Boxes)


@require_POST
@_needs_worker
@json_view
def split(request: HttpRequest, page_id: int) -> Json:
    return _ask_about(request, page_id, "split", _OneBox)


@require_POST
@_needs_worker
@json_view
def redecode(request: HttpRequest, page_id: int) -> Json:
    return _ask_about(request, page_id, "redecode", _Line)


@require_POST
@_needs_worker
@json_view
def read(request: HttpRequest, page_id: int) -> Json:
    page, parts = get_page(signed_in(request), page_id, Right.TRANSCRIBE), _checked(request, _Part).values()
    if len(parts) != 1:
        raise InputError("Name one region or one line.")
    ask("read_part", patience=READING_SECONDS, page_id=page.pk, part_id=str(*parts))
    return whole_page(page)


@require_POST
@json_view
def likeness(request: HttpRequest, collection_id: int) -> Json:
    collection = get_collection(request.user, collection_id)
    grid = _checked(request, _Grid)
    return {"glyphs": by_likeness(request.user, collection, grid["text"], grid["glyphs"])}


def _ask_about(request: HttpRequest, page_id: int, question: str, shape: type[serializers.Serializer[Json]]) -> Json:
    page = get_page(signed_in(request), page_id, Right.TRANSCRIBE)
    return ask(question, page_id=page.pk, **_checked(request, shape))


def _checked(request: HttpRequest, shape: type[serializers.Serializer[Json]]) -> Json:
    body = shape(data=body_of(request))
    if not body.is_valid():
        raise InputError(_first_problem(body.errors))
    return dict(body.validated_data)


def _first_problem(errors: Any) -> str:
    if isinstance(errors, dict):
        place, inner = next(iter(errors.items()))
        return f"{place}: {_first_problem(inner)}"
    return str(errors[0])
