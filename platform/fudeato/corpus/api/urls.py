import json
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import path, re_path, reverse
from django.utils import translation
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import conditional_page, require_safe
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer
from rest_framework.routers import SimpleRouter

from fudeato.corpus.api import downloads, glyphs, library, lines, pages, search, tags, work
from fudeato.corpus.start_export import site_address

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/collections", library.Collections, "collection")
router.register("api/v1/documents", library.Documents, "document")
router.register("api/v1/pages", pages.Pages, "page")
router.register("api/v1/lines", lines.Lines, "line")
router.register("api/v1/glyphs", glyphs.Glyphs, "glyph")
router.register("api/v1/tags", tags.Tags, "tag")
router.register("api/v1/search", search.Search, "search")
router.register("api/v1/exports", downloads.Exports, "export")
router.register("api/v1/releases", downloads.Releases, "release")
router.register("api/v1/lexicons", work.Lexicons, "lexicon")
router.register("api/v1/models", work.Models, "model")
router.register("api/v1/jobs", work.Jobs, "job")


@cache
def openapi_schema() -> dict[str, Any]:
    with translation.override("en"):
        written = JSONRenderer().render(SchemaGenerator(patterns=router.urls).get_schema(public=True))  # type: ignore[no-untyped-call]
    return dict(json.loads(written))


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    routes = {prefix.rpartition("/")[2]: f"corpus:{name}-list" for prefix, _, name in router.registry}
    routes |= {"schema": "corpus:api_schema", "docs": "corpus:api_docs"}
    return JsonResponse({name: site_address(request) + reverse(route) for name, route in routes.items()})


@require_safe
@conditional_page
def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(openapi_schema())


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "corpus/api_docs.html")


@csrf_exempt
def unknown(request: HttpRequest) -> HttpResponse:
    if request.method in ("GET", "HEAD") and not request.path.endswith("/"):
        return redirect(request.get_full_path(force_append_slash=True))
    message = "There is no such route. Routes end with a slash, and /api/v1/ lists them."
    return JsonResponse({"error": {"code": "not_found", "message": message, "fields": {}}}, status=404)


urlpatterns = [
    path("api/v1/", index, name="api_index"),
    path("api/v1/schema/", schema, name="api_schema"),
    path("api/v1/docs/", docs, name="api_docs"),
    *router.urls,
    re_path(r"^api/v1/.", unknown, name="api_unknown"),
]
