"""What the editor's panel shows of a page: its tags, and its ledger."""

from typing import TypedDict

from django.http import HttpRequest
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from fudeato.library.access import get_page
from fudeato.library.models import Page
from fudeato.tags.entries import dismiss
from fudeato.tags.ledgers import LedgerRow, figure, rows_on
from fudeato.tags.tagger import PageTag, Tagger
from fudeato.transcription.from_rows import transcriptions_of
from fudeato.transcription.models import State
from fudeato.transcription.views.json_view import Json, body_of, json_view, signed_in
from fudeato_ocr.lexicon.calendar import signs_of, year_name
from fudeato_ocr.lexicon.dates import Date, find_dates
from fudeato_ocr.transcription import Transcription


class Year(TypedDict):
    year: int
    label: str


class ShownTag(TypedDict):
    kind: str
    text: str
    glyphs: list[str]
    span: str | None
    value: str
    is_impossible: bool
    years: list[Year]


class ShownRow(TypedDict):
    glyphs: list[str]
    item: str
    amount: str
    unit: str
    party: str
    is_total: bool
    verdict: str
    remark: str


@require_http_methods(["GET", "HEAD", "POST"])
@json_view
def page_tags(request: HttpRequest, page_id: int) -> Json:
    """A POST dismisses a suggestion."""
    page = get_page(request.user, page_id)
    if request.method == "POST":
        body = body_of(request)
        dismiss(signed_in(request), page, str(body.get("kind")), str(body.get("text", "")))
    tagger, text = Tagger(page.document.collection_id), transcriptions_of([page.pk])[page.pk]
    tags = list(tagger.tags(page.pk, text))
    near = _years_of(page, text)
    return {
        "tags": [_tag(each, near) for each in tags],
        "rows": [_row(each) for each in rows_on(page, text, State.values, tagger)],
        "files": {form: reverse("corpus:ledger_file", args=[page.document_id, form]) for form in ("xlsx", "csv")},
    }


def _years_of(page: Page, text: Transcription) -> list[int]:
    """The catalogue's, and the first that the page gives, even across a line's end."""
    on_page = next(filter(None, (date.year for date in find_dates("".join(text.text.split())))), None)
    catalogued = page.document.day.year if page.document.day else None
    return [year for year in (catalogued, on_page) if year]


def _tag(found: PageTag, near: list[int]) -> ShownTag:
    tag, date = found.tag, found.tag.date
    return {
        "kind": tag.kind,
        "text": tag.text,
        "glyphs": found.glyph_ids,
        "span": tag.span.id if tag.span else None,
        "value": figure(tag.amount) + tag.unit if tag.amount is not None else found.heading,
        "is_impossible": bool(date and not date.is_possible),
        "years": _years(date, near) if date and not date.has_era else [],
    }


def _years(date: Date, near: list[int]) -> list[Year]:
    fitting = dict.fromkeys(year for each in near for year in date.years_near(each))
    return [{"year": year, "label": f"{year_name(year)} {signs_of(year)} ({year})"} for year in fitting]


def _row(found: LedgerRow) -> ShownRow:
    row = found.row
    return {
        "glyphs": [each.id for each in row.amount.characters],
        "item": row.item,
        "amount": found.amount,
        "unit": row.amount.unit,
        "party": f"{row.place} {row.person}".strip(),
        "is_total": found.is_total,
        "verdict": found.check.verdict,
        "remark": found.remark,
    }
