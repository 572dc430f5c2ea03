"""The search page, and its hits as a table."""

from io import StringIO
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fudeato.corpus.api.base import AnonymousThrottle
from fudeato.corpus.formats.spreadsheets import write_rows
from fudeato.corpus.forms import SearchForm
from fudeato.corpus.search.find import Search, Within
from fudeato.corpus.search.hits import Hit
from fudeato.corpus.start_export import site_address
from fudeato.library.iiif import image_path
from fudeato_ocr.errors import InputError

HITS_A_PAGE = 20
MOST_HITS_IN_A_TABLE = 2000
COLUMNS = ("before", "match", "after", "standing", "number", "document", "date", "page", "line", "address", "image")
DEFAULTS = {"fold_variants": "on", "fold_kana": "on"}


class TableThrottle(AnonymousThrottle):
    scope, rate = "tables", "6/minute"


@require_safe
def search(request: HttpRequest) -> HttpResponse:
    asked = request.GET.copy()
    # The form always sends `within`. An address that was typed has no ticks, which does not mean that they are off.
    if asked.keys() <= {"q", "collection"}:
        asked.update(DEFAULTS)
    form = SearchForm(asked, request.user)
    context: dict[str, Any] = {"form": form, "same": asked}
    if form.is_valid() and (query := form.query).text:
        try:
            found = Search(request.user, query)
        except InputError as error:
            form.add_error("q", str(error))
            return render(request, "corpus/search.html", context)
        if request.GET.get("as") == "csv":
            return _table(request, found, query.within)
        hits, more = found.find(HITS_A_PAGE, form.cleaned_data["cursor"])
        context |= {"text": query.text, "hits": hits, "more": more, "count": found.count(), "within": query.within}
    return render(request, "corpus/search.html", context)


def _table(request: HttpRequest, found: Search, within: str) -> HttpResponse:
    if not TableThrottle().allow_request(request, None):  # type: ignore[arg-type]
        return render(request, "429.html", status=429)
    hits, more = found.find(MOST_HITS_IN_A_TABLE)
    while more and len(hits) < MOST_HITS_IN_A_TABLE and within == Within.TEXT:
        later, more = found.find(MOST_HITS_IN_A_TABLE - len(hits), more)
        hits += later
    rows = [COLUMNS, *(_row(hit, within, site_address(request)) for hit in hits)]
    write_rows(file := StringIO(), [*rows, ["There are more hits. Narrow the search."]] if more else rows)
    headers = {"Content-Disposition": 'attachment; filename="search.csv"'}
    return HttpResponse(file.getvalue().encode("utf-8-sig"), "text/csv; charset=utf-8", headers=headers)


def _row(hit: Hit, within: str, site: str) -> tuple[object, ...]:
    standing = within if within != Within.TEXT else "verified" if hit.is_verified else "unverified"
    document, strip = hit.page.document, hit.strips[0] if hit.strips else None
    place = document.number, document.title, document.date, str(hit.page), strip and strip.line_number
    image = strip and site + image_path(strip.page_id, strip.box)
    return hit.before, hit.text, hit.after, standing, *place, site + hit.reading_path, image
