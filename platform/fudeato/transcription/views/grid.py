"""The glyph grid: one character at a time, across a whole collection."""

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from fudeato.accounts.models import User
from fudeato.accounts.requests import SignedInRequest
from fudeato.library.access import Right, get_collection
from fudeato.library.models import Collection
from fudeato.transcription.fields import glyph_text, uuid
from fudeato.transcription.leases import live_leases
from fudeato.transcription.models import Glyph, PageProgress, State
from fudeato.transcription.payloads import glyph_json
from fudeato.transcription.pictures import context_of, crop_path
from fudeato.transcription.review import may_review_own_work
from fudeato.transcription.views.editor import login_path
from fudeato.transcription.views.json_view import Json, json_view, signed_in
from fudeato_ocr.errors import InputError
from fudeato_ocr.text import characters as characters_of

GLYPHS_A_ROUND = 600
CHARACTERS_A_PAGE = 240
PAGES_COUNTED = 500


def _is_review(request: HttpRequest) -> bool:
    return request.GET.get("mode") == "review"


def _waiting(user: User, collection: Collection, review: bool) -> QuerySet[Glyph]:
    glyphs = Glyph.objects.of_collection(collection.pk).filter(state=State.CONFIRMED if review else State.SUGGESTED)
    glyphs = glyphs.with_sure_boxes()
    if may_review_own_work(collection):
        return glyphs
    return glyphs.exclude(author=user) if review else glyphs.exclude(objector=user)


@require_safe
@login_required
def characters(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection, review = get_collection(request.user, collection_id, Right.TRANSCRIBE), _is_review(request)
    glyphs, wanted = _waiting(request.user, collection, review), request.GET.get("q", "").replace("\0", "").strip()
    page_ids = [] if wanted else _pages_to_count(request.user, collection, review)
    glyphs = glyphs.filter(text__in={wanted, *characters_of(wanted)}) if wanted else glyphs.filter(page__in=page_ids)
    counts = list(glyphs.exclude(text="").values_list("text").annotate(count=Count("*")).order_by("-count", "text"))
    context = {
        "collection": collection,
        "review": review,
        "wanted": wanted,
        "listing": Paginator(counts, CHARACTERS_A_PAGE).get_page(request.GET.get("page")),
        "only_pages": PAGES_COUNTED if len(page_ids) == PAGES_COUNTED else None,
    }
    return render(request, "transcription/characters.html", context)


def _pages_to_count(user: User, collection: Collection, review: bool) -> list[int]:
    """Only the first of those with work waiting, so that the list takes no longer in a large collection."""
    waiting = Q(confirmed__gt=0) if review else Q(suggested__gt=0)
    pages = PageProgress.objects.filter(waiting, collection=collection, page__removed_at=None)
    if review and not may_review_own_work(collection):
        pages = pages.exclude(awaiting=[user.pk])
    return list(pages.order_by("page_id").values_list("page_id", flat=True)[:PAGES_COUNTED])


@require_safe
@login_required
@ensure_csrf_cookie
def grid(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection, review = get_collection(request.user, collection_id, Right.TRANSCRIBE), _is_review(request)
    try:
        text = glyph_text(request.GET.get("text") or None)
    except InputError:
        raise Http404 from None
    mode = {"mode": "review"} if review else {}
    urls = {
        "glyphs": reverse("transcription:grid_glyphs", args=[collection.pk], query={"text": text} | mode),
        "characters": reverse("transcription:characters", args=[collection.pk], query=mode),
        "likeness": reverse("learning:likeness", args=[collection.pk]),
        "decisions": reverse("transcription:decisions"),
        "login": login_path(request),
    }
    config = {"text": text, "review": review, "user": request.user.pk, "urls": urls}
    return render(request, "transcription/grid.html", {"collection": collection, "config": config})


@require_safe
@gzip_page
@json_view
def grid_glyphs(request: HttpRequest, collection_id: int) -> Json:
    """Leaves out pages that someone else has open. `after` takes the last answer's `next`."""
    user = signed_in(request)
    collection = get_collection(user, collection_id, Right.TRANSCRIBE)
    glyphs = _waiting(user, collection, _is_review(request)).filter(text=glyph_text(request.GET.get("text")))
    glyphs = glyphs.exclude(page__in=live_leases().exclude(user=user).values("page"))
    if after := request.GET.get("after"):
        glyphs = glyphs.filter(_beyond(after))
    found = list(glyphs.select_related("page__document", "line__region").order_by("page_id", "pk")[:GLYPHS_A_ROUND])
    return {
        "glyphs": [_tile(glyph, collection) for glyph in found],
        "next": f"{found[-1].page_id}.{found[-1].pk}" if len(found) == GLYPHS_A_ROUND else None,
    }


def _beyond(cursor: str) -> Q:
    page_id, _, glyph_id = cursor.partition(".")
    if not page_id.isdecimal() or len(page_id) > 17:
        raise InputError("after must be the `next` of an earlier answer.")
    return Q(page__gte=int(page_id)) & (Q(page__gt=int(page_id)) | Q(pk__gt=uuid(glyph_id, "after")))


def _tile(glyph: Glyph, collection: Collection) -> Json:
    return glyph_json(glyph) | {
        "page": glyph.page_id,
        "place": f"{glyph.page.document} · {glyph.page}",
        "url": glyph.get_absolute_url(),
        "image": crop_path(glyph),
        "context": context_of(glyph, collection.profile),
    }
