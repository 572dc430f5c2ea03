"""What the editor shows beside the page: history, comments and verified examples."""

from collections import defaultdict

from django.db.models import Count, F, Q, Window
from django.db.models.functions import RowNumber
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_http_methods, require_safe

from fudeato.library.access import Right, can, get_page
from fudeato.library.models import Page
from fudeato.transcription.comments import add_comment
from fudeato.transcription.fields import comment_text, glyph_text, uuid
from fudeato.transcription.models import Comment, Decision, Glyph, Legibility, Revision
from fudeato.transcription.pictures import crop_path, spot_path
from fudeato.transcription.revert import FOR_CURATORS, is_final
from fudeato.transcription.views.json_view import Json, body_of, json_view, signed_in

DECISIONS_SHOWN = 50
CHANGES_SHOWN = 40
EXAMPLES_SHOWN = 6
MAX_TEXTS = 10


@require_safe
@json_view
def history(request: HttpRequest, page_id: int) -> Json:
    page = get_page(request.user, page_id)
    decisions, revisions = Decision.objects.filter(page=page), Revision.objects.all()
    if glyph_id := request.GET.get("glyph"):
        revisions = revisions.filter(glyph=uuid(glyph_id, "glyph"))
        decisions = decisions.filter(pk__in=revisions.values("decision"))
    if before := request.GET.get("before"):
        decisions = decisions.filter(created_at__lt=get_object_or_404(decisions, pk=uuid(before, "before")).created_at)
    decisions = decisions.annotate(count=Count("revisions")).filter(Q(count__gt=0) | ~Q(after={}))
    found = list(decisions.select_related("user").order_by("-created_at")[: DECISIONS_SHOWN + 1])
    shown = found[:DECISIONS_SHOWN]

    changes = defaultdict(list)
    numbered = revisions.filter(decision__in=shown).annotate(n=Window(RowNumber(), F("decision"), order_by="pk"))
    for change in (
        numbered.filter(n__lte=CHANGES_SHOWN)
        .order_by("pk")
        .values("decision", "glyph", "glyph__text", "before", "after")
    ):
        described = {"id": change["glyph"], "text": change["glyph__text"]}
        changes[change["decision"]].append(described | {"before": change["before"], "after": change["after"]})
    edits, curates = (can(request.user, right, page.document.collection) for right in (Right.TRANSCRIBE, Right.CURATE))
    return {
        "decisions": [
            _signed(decision)
            | {"label": decision.get_kind_display(), "note": decision.note, "count": decision.count}
            | _layer_change(decision)
            | {
                "changes": changes[decision.pk],
            }
            | {"can_revert": (curates or (edits and decision.kind not in FOR_CURATORS)) and not is_final(decision)}
            for decision in shown
        ],
        "next": shown[-1].pk if len(found) > len(shown) else None,
    }


def _layer_change(decision: Decision) -> Json:
    for name, text in decision.after.get("layers", {}).items():
        return {"layer": {"name": name, "before": decision.before["layers"][name], "after": text}}
    return {}


@require_http_methods(["GET", "HEAD", "POST"])
@json_view
def comments(request: HttpRequest, page_id: int) -> Json:
    if request.method == "POST":
        user = signed_in(request)
        page, body = get_page(user, page_id, Right.TRANSCRIBE), body_of(request)
        glyph_id = uuid(body["glyph"], "glyph") if body.get("glyph") else None
        add_comment(user, page, uuid(body.get("id"), "id"), comment_text(body.get("text")), glyph_id)
    else:
        page = get_page(request.user, page_id)
    written = page.comments.select_related("user").order_by("created_at")
    return {"comments": [_signed(comment) | _said(comment) for comment in written]}


def _said(comment: Comment) -> Json:
    label = "" if comment.kind == Comment.Kind.COMMENT else comment.get_kind_display()
    return {"glyph": comment.glyph_id, "text": comment.wording, "label": label, "picture": spot_path(comment)}


def _signed(entry: Comment | Decision) -> Json:
    by = str(entry.user or "")
    return {"id": entry.pk, "kind": entry.kind, "user": entry.user_id, "by": by, "at": entry.created_at}


@require_safe
@json_view
def examples(request: HttpRequest, page_id: int) -> Json:
    page = get_page(request.user, page_id)
    texts = [glyph_text(text) for text in request.GET.getlist("text")[:MAX_TEXTS]]
    # As a list: given a join, the database walks all of a character's glyphs until it reaches the document.
    siblings = list(page.document.pages.values_list("pk", flat=True))
    return {"examples": {text: _examples_of(text, page, siblings) for text in texts}}


def _examples_of(text: str, page: Page, siblings: list[int]) -> list[Json]:
    """In no order, so that the commonest character costs no more than the rarest."""
    verified = Glyph.objects.of_collection(page.document.collection_id).verified()
    glyphs = verified.with_sure_boxes().select_related("page", "line__region")
    glyphs = glyphs.filter(text=text, legibility=Legibility.READABLE, unsure=False)
    found = list(glyphs.filter(page__in=siblings)[:EXAMPLES_SHOWN])
    found += glyphs.exclude(page__document=page.document)[: EXAMPLES_SHOWN - len(found)]
    return [
        {"image": crop_path(g), "url": g.get_absolute_url(), "same_document": g.page.document_id == page.document_id}
        for g in found
    ]
