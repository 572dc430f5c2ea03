import json
from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, JsonResponse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato_ocr.errors import InputError

Json = dict[str, Any]


class SignedOutError(Exception):
    pass


def json_view(view: Callable[..., Json]) -> Callable[..., JsonResponse]:
    """For a view that returns a dict. Errors are JSON too, and an expired login is never a redirect."""

    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> JsonResponse:
        try:
            body, status = view(request, **arguments), 200
        except InputError as error:
            body, status = {"error": str(error)}, 400
        except SignedOutError:
            body, status = {"error": _("Please sign in again.")}, 401
        except PermissionDenied:
            body, status = {"error": _("You may not change this collection.")}, 403
        except Http404:
            body, status = {"error": _("This page is gone, or is not open to you.")}, 404
        response = JsonResponse(body, status=status, json_dumps_params={"separators": (",", ":")})
        add_never_cache_headers(response)
        return response

    return answer


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise SignedOutError
    return copy(request.user)  # The user itself: every use of Django's lazy stand-in is several calls.


def body_of(request: HttpRequest) -> Json:
    try:
        body = json.loads(request.body)
    except (ValueError, RecursionError) as error:
        raise InputError("The request is not valid JSON.") from error
    if not isinstance(body, dict):
        raise InputError("The request must be a JSON object.")
    return body
