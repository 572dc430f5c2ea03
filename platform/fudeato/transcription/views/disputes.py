import re

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fudeato.accounts.models import User
from fudeato.accounts.requests import SignedInRequest
from fudeato.library.access import Right, get_collection
from fudeato.library.models import Collection
from fudeato.transcription.decide import decide
from fudeato.transcription.fields import glyph_text, uuid
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models import Comment, Flag, Glyph, Kind, PageProgress, Revision, State, Vote
from fudeato.transcription.models.glyphs import legibility_of
from fudeato.transcription.pictures import context_of
from fudeato.transcription.values import values_of
from fudeato_ocr.errors import InputError

DISPUTES_A_PAGE = 20


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def disputes(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.CURATE)
    if request.method == "POST":
        try:
            messages.success(request, _("Settled as %(text)s.") % {"text": _settle(request, collection)})
        except InputError as error:
            messages.error(request, str(error))
        return redirect(request.get_full_path())
    pages = PageProgress.objects.filter(collection=collection, disputed__gt=0).values("page")
    glyphs = Glyph.objects.all().on_present_pages().filter(page__in=pages, state=State.DISPUTED)
    glyphs = glyphs.select_related("page__document", "line").prefetch_related(
        Prefetch("votes", Vote.objects.select_related("user").order_by("pk")),
        Prefetch("revisions", Revision.objects.filter(decision__kind=Kind.DISPUTE).select_related("decision__user")),
        Prefetch("comments", Comment.objects.select_related("user").order_by("created_at")),
    )
    listed = Paginator(glyphs.order_by("changed_at", "pk"), DISPUTES_A_PAGE).get_page(request.GET.get("page"))
    cases = [
        {
            "glyph": glyph,
            "context": context_of(glyph, collection.profile),
            "remarks": _remarks_on(glyph),
            "readings": list(dict.fromkeys([*(vote.text for vote in glyph.votes.all()), glyph.text])),
        }
        for glyph in listed
    ]
    context = {"collection": collection, "listing": listed, "cases": cases}
    return render(request, "transcription/disputes.html", context)


def _remarks_on(glyph: Glyph) -> list[tuple[User | None, str]]:
    """A question about several glyphs is a comment on only the first, so it is taken from its decision."""
    questions = [(revision.decision.user, revision.decision.note) for revision in glyph.revisions.all()]
    stands = glyph.flag == Flag.DELETION
    comments = [
        (each.user, each.wording) for each in glyph.comments.all() if stands or each.kind != Comment.Kind.PROPOSAL
    ]
    return list(dict.fromkeys([*questions, *comments]))


def _settle(request: SignedInRequest, collection: Collection) -> str:
    glyphs = Glyph.objects.of_collection(collection.pk).select_related("page__document__collection")
    glyph = get_object_or_404(glyphs, pk=uuid(request.POST.get("glyph"), "glyph"))
    if not (text := glyph_text(request.POST.get("text", "").strip())):
        raise InputError(_("Choose or type a reading."))
    if re.search("[A-Za-z]", text) and text != glyph.text and not request.POST.get("roman"):
        message = _("“%(text)s” has roman letters. Turn your Japanese input on, or tick the box if the page has them.")
        raise InputError(message % {"text": text})
    was = values_of(glyph)
    now = was if text == glyph.text else was | {"text": text, "legibility": legibility_of(text)}
    proposal = {"id": ordered_id(), "changes": [{"id": glyph.pk, "was": was, "now": now, "confirm": True}]}
    if (
        request.POST.get("version") != str(glyph.version)
        or decide(request.user, glyph.page, proposal).decision.conflicts
    ):
        raise InputError(_("Someone changed that glyph in the meantime. Please look at it again."))
    return text
