"""IIIF Presentation 3 under the collection's permissions. Like the image service, these have no rate limit."""

from django.http import HttpRequest, JsonResponse
from django.utils.cache import patch_cache_control
from django.views.decorators.http import conditional_page, require_safe

from fudeato.accounts.authentication import accepts_tokens
from fudeato.corpus.formats import iiif
from fudeato.corpus.provenance import for_publication, terms_of
from fudeato.corpus.start_export import site_address
from fudeato.corpus.transcripts import Include, transcripts
from fudeato.library.access import get_collection, get_document, get_page


@conditional_page
@require_safe
@accepts_tokens
def collection(request: HttpRequest, pk: int) -> JsonResponse:
    found = get_collection(request.user, pk)
    documents = map(for_publication, found.documents.filter(hidden_at=None).order_by("pk"))
    return _for_viewers(iiif.collection_of(found, documents, site_address(request)))


@conditional_page
@require_safe
@accepts_tokens
def manifest(request: HttpRequest, pk: int) -> JsonResponse:
    document, site = get_document(request.user, pk), site_address(request)
    canvases = [iiif.canvas(page, site, iiif.annotation_reference(page, site)) for page in document.pages.all()]
    described = iiif.manifest(for_publication(document), terms_of(document.collection), site)
    return _for_viewers(described | {"items": canvases})


@conditional_page
@require_safe
@accepts_tokens
def text(request: HttpRequest, pk: int) -> JsonResponse:
    page = get_page(request.user, pk)
    written = transcripts([page.pk], Include.VERIFIED)[page.pk]
    return _for_viewers(iiif.CONTEXT | iiif.annotation_page(page, written, site_address(request)))


def _for_viewers(document: iiif.Json) -> JsonResponse:
    headers = {"Access-Control-Allow-Origin": "*"}
    response = JsonResponse(document, headers=headers, json_dumps_params={"ensure_ascii": False})
    patch_cache_control(response, private=True, no_cache=True)
    return response
