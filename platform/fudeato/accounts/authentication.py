from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import APIException, AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from fudeato.accounts.models import Scope, Token, User
from fudeato.accounts.tokens import use_token


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer SECRET`. Unsafe methods need the write scope, unless the view sets `token_scope`."""

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = use_token(secret.strip())
        if token is None:
            raise AuthenticationFailed("The token is unknown or was revoked.")
        view = (request.parser_context or {}).get("view")
        needed = getattr(view, "token_scope", Scope.READ if request.method in SAFE_METHODS else Scope.WRITE)
        if needed not in token.scopes:
            raise PermissionDenied(f"The token lacks the {needed} scope.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def accepts_tokens(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """For a plain Django view that programs use too."""

    @wraps(view)
    def wrapper(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            found = TokenAuthentication().authenticate(Request(request))
        except APIException as error:
            return HttpResponse(str(error.detail), "text/plain", error.status_code)
        if found:
            request.user = found[0]
        return view(request, **arguments)

    return wrapper
