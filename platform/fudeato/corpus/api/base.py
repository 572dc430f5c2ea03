"""What every route of the API shares: rate limits, ETags, checked parameters and the error format."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, cast

from django.conf import settings
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import patch_cache_control
from django.views.decorators.http import conditional_page
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser
from rest_framework.permissions import IsAuthenticatedOrReadOnly
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle
from rest_framework.viewsets import GenericViewSet

from fudeato.accounts.models import User
from fudeato.corpus.api.errors import ErrorSerializer, handle_error
from fudeato.corpus.api.paging import KeysetPagination, PageQuery


class PersonThrottle(SimpleRateThrottle):
    scope = "person"

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        return f"api-rate:{request.user.pk}" if request.user.is_authenticated else None


class AnonymousThrottle(SimpleRateThrottle):
    scope = "anonymous"

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        """Only the site's own proxies are believed about the visitor's address."""
        route = [*request.headers.get("X-Forwarded-For", "").replace(",", " ").split(), request.META["REMOTE_ADDR"]]
        address = route[max(0, len(route) - 1 - settings.PROXY_COUNT)]
        return None if request.user.is_authenticated else f"api-rate:{self.scope}:{address[:50]}"


class AnyAccept(DefaultContentNegotiation):
    """Each route has one kind of answer, so a client that asks for image/jpeg is not refused its crop."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "fudeato.accounts.authentication.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        view = cast(ApiViewSet, self.view)
        query = view.queries.get(view.action)
        return [query] if query else []

    def get_operation(self, *arguments: Any, **options: Any) -> Any:
        if operation := super().get_operation(*arguments, **options):
            error = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer, "response").ref}}
            operation["responses"]["default"] = {"description": "An error.", "content": error}
        return operation


class ApiViewSet(GenericViewSet[Any]):
    schema = Schema()
    permission_classes = (IsAuthenticatedOrReadOnly,)
    throttle_classes = (PersonThrottle, AnonymousThrottle)
    parser_classes = (JSONParser,)
    content_negotiation_class = AnyAccept
    pagination_class: Any = KeysetPagination
    lookup_value_converter = "int"

    model: ClassVar[type[Model]]
    key: tuple[str, ...] = ("id",)
    queries: ClassVar[dict[str, type[serializers.Serializer[Any]]]] = {"list": PageQuery}
    """The parameters of each action."""

    def rows(self) -> QuerySet[Any]:
        """All that the visitor may read."""
        raise NotImplementedError

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        not_filters = ("limit", "cursor", "include", "changed_since", "without_boxes", "flat_line")
        return self.rows().filter(**{name: value for name, value in self.query.items() if name not in not_filters})

    @cached_property
    def query(self) -> dict[str, Any]:
        """A mistyped parameter is refused: ignoring `stat=verified` would pass suggestions off as verified."""
        form = self.queries.get(self.action, serializers.Serializer)(data=self.request.query_params)
        if unknown := sorted(set(self.request.query_params) - set(form.fields)):
            known = ", ".join(form.fields) or "none"
            raise serializers.ValidationError(dict.fromkeys(unknown, f"No such parameter. This route has: {known}."))
        form.is_valid(raise_exception=True)
        return dict(form.validated_data)

    @property
    def signed_in(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def checked(self, form: type[serializers.Serializer[Any]]) -> dict[str, Any]:
        """The request's body."""
        filled = form(data=self.request.data)
        filled.is_valid(raise_exception=True)
        return dict(filled.validated_data)

    def get_exception_handler(self) -> Callable[..., Any]:
        return handle_error

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        response = conditional_page(super().dispatch)(request, *args, **kwargs)
        patch_cache_control(response, private=True, no_cache=True)
        # Browsers send no cookie to a route that allows every origin, so other sites see only what is public.
        response["Access-Control-Allow-Origin"] = "*"
        return response
