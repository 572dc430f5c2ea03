"""A collection's index of people, places and dates."""

from typing import NamedTuple

from django.contrib import messages
from django.contrib.postgres.aggregates import ArrayAgg
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from fudeato.library.access import Right, can, get_collection
from fudeato.library.iiif import image_path
from fudeato.tags.entries import mentions_for, merge, set_apart, states_shown
from fudeato.tags.models import Kind, Mention
from fudeato.transcription.boxes import on_page
from fudeato.transcription.from_rows import transcriptions_of
from fudeato_ocr.errors import InputError
from fudeato_ocr.lexicon.line_tags import written
from fudeato_ocr.page import Box
from fudeato_ocr.transcription import Transcription, bounds, text_of

ENTRIES_A_SCREEN, LINES_A_SCREEN = 100, 20
AROUND = 4
LINE_SIZE = (900, 900)


class ShownLine(NamedTuple):
    mention: Mention
    number: int
    before: str
    after: str
    picture: str


@require_safe
def index(request: HttpRequest, collection_id: int) -> HttpResponse:
    collection, kind, wanted = get_collection(request.user, collection_id), _kind(request), _asked(request, "q")
    entries = (
        mentions_for(request.user, collection, kind)
        .values("heading")
        .annotate(lines=Count("pk"), confirmed=Count("pk", Q(is_confirmed=True)), texts=ArrayAgg("text", distinct=True))
        .order_by("heading")
    )
    if wanted:
        matching = mentions_for(request.user, collection, kind).filter(
            Q(text__contains=wanted) | Q(heading__contains=wanted)
        )
        entries = entries.filter(heading__in=matching.values("heading"))
    listing = Paginator(entries, ENTRIES_A_SCREEN).get_page(request.GET.get("page"))
    context = {"collection": collection, "kind": kind, "kinds": Kind.choices, "wanted": wanted, "listing": listing}
    return render(request, "tags/index.html", context | {"can_curate": can(request.user, Right.CURATE, collection)})


@require_safe
def entry(request: HttpRequest, collection_id: int) -> HttpResponse:
    collection, kind, heading = get_collection(request.user, collection_id), _kind(request), _asked(request, "heading")
    mentions = mentions_for(request.user, collection, kind).filter(Q(heading=heading)).select_related("page__document")
    in_order = mentions.order_by("page__document__day", "page__document", "page__position", "pk")
    listing = Paginator(in_order, LINES_A_SCREEN).get_page(request.GET.get("page"))
    texts = transcriptions_of({each.page_id for each in listing}, states_shown(request.user, collection))
    context = {
        "collection": collection,
        "kind": kind,
        "kinds": Kind.choices,
        "heading": heading,
        "listing": listing,
        "lines": list(filter(None, (_shown(each, texts[each.page_id]) for each in listing))),
        "merged": mentions.exclude(key=heading).order_by("key").values_list("key", flat=True).distinct(),
        "can_curate": can(request.user, Right.CURATE, collection),
    }
    return render(request, "tags/entry.html", context)


@require_POST
def change(request: HttpRequest, collection_id: int) -> HttpResponse:
    collection, kind = get_collection(request.user, collection_id, Right.CURATE), _kind(request)
    try:
        if key := request.POST.get("apart"):
            set_apart(request.user, collection, kind, key)
        else:
            key = merge(request.user, collection, kind, request.POST.getlist("heading"), request.POST.get("into", ""))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(f"{reverse('tags:index', args=[collection.pk])}?kind={kind}")
    messages.success(request, _("The index was changed. The transcriptions stay as they were written."))
    return redirect(f"{reverse('tags:entry', args=[collection.pk])}?{urlencode({'kind': kind, 'heading': key})}")


def _kind(request: HttpRequest) -> str:
    if (kind := request.GET.get("kind", Kind.PERSON.value)) not in Kind.values:
        raise Http404
    return kind


def _asked(request: HttpRequest, name: str) -> str:
    return request.GET.get(name, "").replace("\0", "").strip()


def _shown(mention: Mention, text: Transcription) -> ShownLine | None:
    """None for a line that has changed since it was indexed."""
    for number, line in enumerate(text.lines, 1):
        if line.id == str(mention.line_id) and mention.text in (whole := text_of(written(line))):
            start = mention.start if whole.startswith(mention.text, mention.start) else whole.index(mention.text)
            # A long line would be too small to read.
            box = bounds(written(line)[max(start - AROUND, 0) : start + len(mention.text) + AROUND]) or line.box
            picture = _picture(mention, box) if box else ""
            return ShownLine(mention, number, whole[:start], whole[start + len(mention.text) :], picture)
    return None


def _picture(mention: Mention, box: Box) -> str:
    margin = min(box.width, box.height) // 6
    around = Box(box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin)
    return image_path(mention.page_id, on_page(around, mention.page), LINE_SIZE)
