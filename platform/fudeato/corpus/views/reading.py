"""The reading view: a page beside its scan, and a whole document as running text."""

from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from fudeato.corpus.edition.setting import LEGEND, Column, columns_of, has_unverified, run_on
from fudeato.corpus.provenance import names_to_credit, transcribers_of
from fudeato.corpus.start_export import site_address
from fudeato.corpus.transcripts import STATES, Include, transcripts
from fudeato.library.access import Right, can, get_document, get_page_to_look_at
from fudeato.library.iiif import image_path
from fudeato.library.models import Document, Page
from fudeato.tags.ledgers import rows_on
from fudeato.tags.tagger import Tagger
from fudeato_ocr.transcription import Transcription

PAGES_A_SCREEN = 20
SCAN_SIDE = 2000


class View(models.TextChoices):
    ORIGINAL = "original", _("As written")
    MODERN = "modern", _("Modern character forms")
    READING = "reading", _("Reading (読み下し)")
    TRANSLATION = "translation", _("Translation")


class Leaf(NamedTuple):
    page: Page
    columns: list[Column]
    layer: str
    has_unverified: bool
    text: Transcription


@require_safe
def page(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_page_to_look_at(request.user, pk)
    context, (leaf,) = _reading(request, shown.document, [shown])
    order = list(shown.document.pages.values_list("pk", flat=True))
    place = order.index(pk) if pk in order else None
    numbers = iter(range(1, len(leaf.columns) + 1))
    context |= {
        "page": shown,
        "leaf": leaf,
        "columns": [(next(numbers) if column.line else None, column) for column in leaf.columns],
        "scan": image_path(pk, fit=(SCAN_SIDE, SCAN_SIDE)),
        "whole_scan": image_path(pk),
        "ledger": rows_on(shown, leaf.text, STATES[_include(shown.document)], Tagger(shown.document.collection_id)),
        "can_transcribe": can(request.user, Right.TRANSCRIBE, shown.document.collection),
    }
    if place is not None:
        context |= {"number": place + 1, "count": len(order)}
        context |= {"previous": order[place - 1] if place else None, "next": next(iter(order[place + 1 :]), None)}
    return render(request, "corpus/read_page.html", context)


@require_safe
def document(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_document(request.user, pk)
    listing = Paginator(shown.pages.all(), PAGES_A_SCREEN).get_page(request.GET.get("page"))
    context, leaves = _reading(request, shown, list(listing))
    context |= {"listing": listing, "leaves": [leaf._replace(columns=run_on(leaf.columns)) for leaf in leaves]}
    context["credits"] = names_to_credit(transcribers_of(shown))
    return render(request, "corpus/read_document.html", context)


def _reading(request: HttpRequest, document: Document, pages: list[Page]) -> tuple[dict[str, Any], list[Leaf]]:
    view = asked if (asked := request.GET.get("view")) in View.values else View.ORIGINAL.value
    texts = transcripts((each.pk for each in pages), _include(document))
    offered = {View.ORIGINAL, View.MODERN, view, *(name for text in texts.values() for name, _text in text.layers)}
    leaves = [_leaf(each, texts[each.pk], view) for each in pages]
    context = {
        "document": document,
        "view": view,
        "views": [choice for choice in View.choices if choice[0] in offered],
        "is_layer": view in (View.READING, View.TRANSLATION),
        "has_unverified": any(leaf.has_unverified for leaf in leaves),
        "address": site_address(request) + request.path,
        "today": timezone.localdate(),
        "legend": LEGEND,
    }
    return context, leaves


def _include(document: Document) -> Include:
    return Include.ALL if document.collection.shows_unverified else Include.VERIFIED


def _leaf(page: Page, text: Transcription, view: str) -> Leaf:
    is_withheld = all(each.is_left_out for each in text.characters)
    columns = [] if is_withheld else list(columns_of(text, view == View.MODERN))
    return Leaf(page, columns, dict(text.layers).get(view, ""), has_unverified(text.characters), text)
