import secrets
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import F
from django.db.models.functions import Abs
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST, require_safe

from fudeato.accounts.models import User
from fudeato.accounts.requests import SignedInRequest
from fudeato.library.access import Right, can, get_collection, get_page
from fudeato.library.guidelines import render_guidelines
from fudeato.library.iiif import describe, image_path, service_path
from fudeato.library.models import Page
from fudeato.rows import select
from fudeato.transcription.fields import long_text
from fudeato.transcription.handing_out import hand_out
from fudeato.transcription.leases import LEASE_TIME, release_lease, take_lease
from fudeato.transcription.models import Glyph
from fudeato.transcription.payloads import latest_progress, whole_page
from fudeato.transcription.views.json_view import Json, body_of, json_view, signed_in
from fudeato_ocr.formats.koji import read_koji_lines
from fudeato_ocr.profiles import Profile

PAGE_ROUTES = ("transcription", "lease", "release", "history", "comments", "examples")
OVERVIEW_SIZE = (1400, 1400)
_SIBLINGS = "document_id = %s AND removed_at IS NULL"
_BEFORE = f"{_SIBLINGS} AND (position, id) < (%s, %s) ORDER BY position DESC, id DESC LIMIT 1"
_AFTER = f"{_SIBLINGS} AND (position, id) > (%s, %s) ORDER BY position, id LIMIT 1"


@require_safe
@gzip_page
@never_cache
@ensure_csrf_cookie
def editor(request: HttpRequest, page_id: int) -> HttpResponse:
    try:
        page = get_page(request.user, page_id)
    except Http404:
        if request.user.is_authenticated:
            raise
        return redirect(login_path(request))  # Most likely a member whose login has expired.
    collection, place = page.document.collection, (page.document_id, page.position, page.pk)
    rights = {
        "can_edit": can(request.user, Right.TRANSCRIBE, collection),
        "can_curate": can(request.user, Right.CURATE, collection),
    }
    context = {
        "page": page,
        "document": page.document,
        "collection": collection,
        "previous_page": next(iter(select(Page, _BEFORE, *place)), None),
        "next_page": next(iter(select(Page, _AFTER, *place)), None),
        "guidelines": render_guidelines(collection),
        "transcription": whole_page(page),
        "config": _config(request, page) | rights,
    }
    return render(request, "transcription/editor.html", context | rights)


def _config(request: HttpRequest, page: Page) -> Json:
    collection, user = page.document.collection, request.user if isinstance(request.user, User) else None
    urls = {name: reverse(f"transcription:{name}", args=[page.pk]) for name in PAGE_ROUTES} | {
        "decisions": reverse("transcription:decisions"),
        "koji": reverse("transcription:koji"),
        "read": reverse("learning:read", args=[page.pk]),
        "ask": reverse("teaching:ask", args=[page.pk]),
        "tags": reverse("tags:page", args=[page.pk]),
        "guide_seen": reverse("transcription:guide_seen"),
        "next_page": reverse("transcription:next_page", args=[collection.pk]),
        "login": login_path(request),
    }
    return {
        "page": page.pk,
        "width": page.width,
        "height": page.height,
        "image_service": service_path(page.pk),
        "image_info": describe(page, service_path(page.pk)),
        "overview": image_path(page.pk, fit=OVERVIEW_SIZE),
        "horizontal": collection.profile == Profile.HORIZONTAL,
        "policy": collection.review_policy,
        "user": user and user.pk,
        "user_name": user.public_name if user else "",
        "show_guide": bool(user and not user.has_seen_guide),
        "focus": _focus(page, request.GET.get("glyph")),
        "mode": "review" if request.GET.get("mode") == "review" else "transcribe",
        "urls": urls,
    }


def _focus(page: Page, asked: str | None) -> str | None:
    """A link to a glyph that has since been deleted leads to where it stood."""
    try:
        gone = Glyph.with_deleted.exclude(deleted_at=None).filter(page=page, pk=UUID(asked)).first() if asked else None
    except ValueError:
        return asked
    if not gone:
        return asked
    distances = Abs(F("line__position") - gone.line.position), Abs(F("position") - gone.position)
    nearest = Glyph.objects.filter(page=page, line__region=gone.line.region_id).order_by(*distances).first()
    return str(nearest.pk) if nearest else None


def login_path(request: HttpRequest) -> str:
    return f"{reverse('account_login')}?{urlencode({'next': request.get_full_path()})}"


@require_safe
@gzip_page
@json_view
def transcription(request: HttpRequest, page_id: int) -> Json:
    page, since = get_page(request.user, page_id), request.GET.get("since")
    return {"unchanged": True} if since and since == str(latest_progress(page).version) else whole_page(page)


@require_POST
@json_view
def koji(request: HttpRequest) -> Json:
    signed_in(request)
    text = "\n".join(long_text(body_of(request).get("text")).replace("\t", "　").replace("\r\n", "\n").split("\r"))
    return {
        "lines": [
            {
                "indent": line.indent,
                "glyphs": [{"text": c.text, "spans": [span.to_json() for span in c.spans]} for c in line.characters],
            }
            for line in read_koji_lines(text, prefix=secrets.token_hex(3))
        ]
    }


@require_POST
@json_view
def lease(request: HttpRequest, page_id: int) -> Json:
    user = signed_in(request)
    page = get_page(user, page_id)
    held = take_lease(user, page)
    return {
        "mine": held.user_id == user.pk,
        "holder": (user if held.user_id == user.pk else held.user).public_name,
        "seconds": LEASE_TIME.seconds,
        "version": latest_progress(page).version,
    }


@require_POST
@json_view
def release(request: HttpRequest, page_id: int) -> Json:
    user = signed_in(request)
    release_lease(user, get_page(user, page_id).pk)
    return {}


@require_POST
@json_view
def guide_seen(request: HttpRequest) -> Json:
    User.objects.filter(pk=signed_in(request).pk).update(has_seen_guide=True)
    return {}


@login_required
def next_page(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.TRANSCRIBE)
    if request.method != "POST":  # Someone who pressed the button before signing in comes back with a GET.
        return redirect(collection)
    review, after = request.POST.get("kind") == "review", request.POST.get("after", "")
    page = hand_out(request.user, collection, review, int(after) if after.isdecimal() and len(after) < 18 else None)
    if page:
        return redirect(reverse("transcription:editor", args=[page.pk], query={"mode": "review"} if review else None))
    if review:
        messages.info(request, _("No page is waiting for your review. Your own pages need someone else."))
    else:
        messages.info(request, _("No page is free to transcribe just now. Thank you! Perhaps you could review one."))
    return redirect(collection)
