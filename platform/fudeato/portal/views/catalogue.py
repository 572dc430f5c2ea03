"""A collection's page: its catalogue, to browse, sort, filter and download."""

from collections import Counter
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from fudeato.corpus.file_names import safe_stem
from fudeato.corpus.formats import catalogue_table
from fudeato.library.access import Right, can, documents_for, get_collection
from fudeato.library.catalogue import in_order, other_labels
from fudeato.library.guidelines import render_guidelines
from fudeato.library.models import Collection, Document, Page
from fudeato.library.selection_form import SelectionForm, field_choices
from fudeato.portal.views.browsing import standing
from fudeato.portal.views.helpers import listing
from fudeato.transcription.figures import Progress, progress_by_collection, progress_by_document

MOST_BARS = 40
FILES = {
    "csv": (catalogue_table.as_csv, "text/csv; charset=utf-8"),
    "xlsx": (catalogue_table.as_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


class Bar(NamedTuple):
    first: int
    last: int
    documents: int
    percent: int


@require_safe
def collection(request: HttpRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk)
    form, listed = SelectionForm(request.GET), _listed(request, collection)
    chosen = _chosen(request, form, listed)
    cover = Page.objects.filter(document=OuterRef("pk")).values("pk")[:1]
    shown = listing(request, chosen.annotate(cover=Subquery(cover)), 30)
    progress = progress_by_document(Document.objects.filter(pk__in=[document.pk for document in shown]))
    form.offer_fields(labels := other_labels(listed))
    context = standing(request, collection) | {
        "form": form,
        "is_narrowed": any(form.selection) or bool(form.errors),
        "sort": request.GET.get("sort", "number"),
        "fields": field_choices(labels),
        "timeline": _timeline(chosen),
        "listing": shown,
        "documents": [(document, progress.get(document.pk, Progress())) for document in shown],
        "progress": progress_by_collection(Collection.objects.filter(pk=pk)).get(pk, Progress()),
        "guidelines": render_guidelines(collection),
    }
    return render(request, "portal/collection.html", context)


@require_safe
def download(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    collection = get_collection(request.user, pk)
    if kind not in FILES:
        raise Http404
    write, content_type = FILES[kind]
    documents = _chosen(request, SelectionForm(request.GET), _listed(request, collection))
    disposition = content_disposition_header(True, f"{safe_stem(collection.name)}.{kind}")
    return HttpResponse(write(documents), content_type, headers={"Content-Disposition": disposition})


def _listed(request: HttpRequest, collection: Collection) -> QuerySet[Document]:
    """An entry without scans is part of the catalogue. A document with neither is only its admins' concern."""
    documents = documents_for(request.user).filter(collection=collection)
    if can(request.user, Right.ADMINISTER, collection):
        return documents
    return documents.filter(~Q(number="") | ~Q(date="") | Exists(Page.objects.filter(document=OuterRef("pk"))))


def _chosen(request: HttpRequest, form: SelectionForm, documents: QuerySet[Document]) -> QuerySet[Document]:
    form.full_clean()
    return in_order(documents.filter(form.selection.condition()), request.GET.get("sort", "").replace("\0", ""))


def _timeline(documents: QuerySet[Document]) -> list[Bar]:
    years = list(documents.exclude(day=None).order_by().values_list("day__year", flat=True))
    if len(set(years)) < 2:
        return []
    step = next(n for n in (1, 2, 5, 10, 20, 50, 100) if max(years) - min(years) < n * MOST_BARS)
    counts = Counter(year // step * step for year in years)
    starts, most = range(min(counts), max(counts) + 1, step), max(counts.values())
    return [Bar(start, start + step - 1, counts[start], -(-100 * counts[start] // most)) for start in starts]
