"""Every error has one shape: `{"error": {"code": …, "message": …, "fields": {…}}}`."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_errors
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from fudeato.learning.asking import WorkerAwayError
from fudeato_ocr.errors import InputError


class ProblemSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="Such as invalid, not_found, permission_denied or throttled.")
    message = serializers.CharField()

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        messages = serializers.ListField(child=serializers.CharField())
        return super().get_fields() | {"fields": serializers.DictField(child=messages)}


class ErrorSerializer(serializers.Serializer[Any]):
    error = ProblemSerializer()


class UnavailableError(exceptions.APIException):
    status_code = 503
    default_code = "unavailable"
    default_detail = "The worker that compares shapes does not answer. Try again in a moment."


def handle_error(error: Exception, context: dict[str, Any]) -> Response | None:
    error = _as_api_error(error)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        detail = error.detail if isinstance(error.detail, dict) else {}
        fields = {name: list(_messages(messages)) for name, messages in detail.items()}
        message = " ".join(f"{name}: {' '.join(messages)}" for name, messages in fields.items())
        message = message or " ".join(_messages(error.detail))
        response.data = {"error": {"code": error.default_code, "message": message, "fields": fields}}
    return response


def _as_api_error(error: Exception) -> Exception:
    match error:
        case InputError() | django_errors.SuspiciousOperation():
            return exceptions.ValidationError(str(error))
        case RecursionError():
            return exceptions.ParseError("The request is nested too deeply.")
        case Http404():
            return exceptions.NotFound()
        case django_errors.PermissionDenied():
            return exceptions.PermissionDenied()
        case WorkerAwayError():
            return UnavailableError()
    return error


def _messages(detail: Any) -> Iterator[str]:
    if isinstance(detail, dict | list):
        for part in detail.values() if isinstance(detail, dict) else detail:
            yield from _messages(part)
    else:
        yield str(detail).encode(errors="replace").decode()
