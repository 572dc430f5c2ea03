"""Tells search engines where the public text is."""

from collections.abc import Iterable

from django.contrib.auth.models import AnonymousUser
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe
from lxml import etree

from fudeato.corpus.start_export import site_address
from fudeato.library.access import pages_for
from fudeato.library.models import Page

PAGES_A_PART = 10_000
NAMESPACE = "http://www.sitemaps.org/schemas/sitemap/0.9"


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    closed = "".join(f"Disallow: /{path}/\n" for path in ("search", "dictionary", "api", "accounts"))
    sitemap = site_address(request) + reverse("corpus:sitemap")
    return HttpResponse(f"User-agent: *\n{closed}\nSitemap: {sitemap}\n", "text/plain")


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    paths = (reverse("corpus:sitemap_part", args=[number]) for number in _parts().page_range)
    return _listing(request, "sitemapindex", "sitemap", paths)


@require_safe
def part(request: HttpRequest, number: int) -> HttpResponse:
    if number not in (parts := _parts()).page_range:
        raise Http404
    pages = list(parts.page(number))
    documents = (reverse("corpus:read_document", args=[pk]) for pk in dict.fromkeys(page.document_id for page in pages))
    return _listing(request, "urlset", "url", ["/", *documents, *(page.get_absolute_url() for page in pages)])


def _parts() -> "Paginator[Page]":
    read = pages_for(AnonymousUser()).filter(progress__verified__gt=0)
    return Paginator(read.only("document_id").order_by("pk"), PAGES_A_PART)


def _listing(request: HttpRequest, root: str, entry: str, paths: Iterable[str]) -> HttpResponse:
    listing, site = etree.Element(root, xmlns=NAMESPACE), site_address(request)
    for path in paths:
        etree.SubElement(etree.SubElement(listing, entry), "loc").text = site + path
    return HttpResponse(etree.tostring(listing, xml_declaration=True, encoding="UTF-8"), "application/xml")
