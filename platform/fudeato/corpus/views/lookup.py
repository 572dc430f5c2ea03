"""The glyph dictionary, and similar shapes."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fudeato.corpus.api.base import AnonymousThrottle
from fudeato.corpus.forms import DictionaryForm
from fudeato.corpus.search import dictionary as glyph_dictionary
from fudeato.corpus.search.kana_shapes import kana_of, shapes_of, sources_of
from fudeato.learning.asking import WorkerAwayError
from fudeato.learning.similar import Similar, similar_to_glyph
from fudeato.library.access import pages_for
from fudeato.transcription.models import Glyph
from fudeato_ocr.errors import InputError
from fudeato_ocr.kana import HIRAGANA
from fudeato_ocr.text import characters

DOCUMENTS_A_PAGE = 8
FORMS_A_DOCUMENT = 20
FORMS_A_PAGE = 100
CHARACTERS_OFFERED = 120


@require_safe
def dictionary(request: HttpRequest) -> HttpResponse:
    form = DictionaryForm(request.GET or {"fold_kanji": "on"}, request.user)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        typed = characters("".join(form.cleaned_data["q"].split()))
        if len(typed) == 1:
            context |= {"character": typed[0]} | _forms(request, form, typed[0]) | _kana(request, form, typed[0])
        else:
            offered = typed or glyph_dictionary.recent_characters(request.user, form.collection_id, CHARACTERS_OFFERED)
            context |= {"offered": list(dict.fromkeys(offered)), "is_recent": not typed, "syllabary": HIRAGANA}
    return render(request, "corpus/dictionary.html", context)


def _kana(request: HttpRequest, form: DictionaryForm, character: str) -> dict[str, Any]:
    if not (kana := kana_of(character)) or form.cleaned_data["document"] or request.GET.get("page", "1") != "1":
        return {}
    shapes = shapes_of(character, glyph_dictionary.examples(request.user, form.collection_id))
    return {"kana": kana, "sources": sources_of(kana), "shapes": shapes}


def _forms(request: HttpRequest, form: DictionaryForm, character: str) -> dict[str, Any]:
    glyphs = glyph_dictionary.forms(request.user, character, form.cleaned_data["fold_kanji"], form.collection_id)
    if document_id := form.cleaned_data["document"]:
        forms = Paginator(glyph_dictionary.in_document(glyphs, document_id), FORMS_A_PAGE)
        page = forms.get_page(request.GET.get("page"))
        shown = list(page)
        entries = [glyph_dictionary.Entry(shown[0].page.document, forms.count, shown)] if shown else []
        return {"entries": entries, "page": page, "is_one_document": True}
    counts = Paginator(list(glyph_dictionary.counts_by_document(glyphs)), DOCUMENTS_A_PAGE)
    documents = counts.get_page(request.GET.get("page"))
    return {
        "entries": glyph_dictionary.entries(glyphs, dict(documents.object_list), FORMS_A_DOCUMENT),
        "page": documents,
    }


@require_safe
def similar(request: HttpRequest, pk: UUID) -> HttpResponse:
    glyph = get_object_or_404(Glyph.objects.filter(page__in=pages_for(request.user)), pk=pk)
    return _show_similar(request, lambda: similar_to_glyph(request.user, glyph), glyph)


class UploadThrottle(AnonymousThrottle):
    """Decoding a stranger's picture costs far more than any other request that needs no account."""

    scope, rate = "uploads", "10/minute"


def similar_to_crop(request: HttpRequest) -> HttpResponse:
    if not (upload := request.FILES.get("image")):
        return redirect("corpus:dictionary")
    if not UploadThrottle().allow_request(request, None):  # type: ignore[arg-type]
        return render(request, "429.html", status=429)
    return _show_similar(request, lambda: glyph_dictionary.similar_to_upload(request.user, upload))


def _show_similar(request: HttpRequest, look: Callable[[], list[Similar]], glyph: Glyph | None = None) -> HttpResponse:
    context: dict[str, Any] = {"glyph": glyph}
    try:
        context["found"], status = look(), 200
    except InputError as error:
        context["error"], status = str(error), 400
    except WorkerAwayError:
        context["error"], status = _("Shapes cannot be compared just now. Please try again in a moment."), 503
    return render(request, "corpus/similar.html", context, status=status)
