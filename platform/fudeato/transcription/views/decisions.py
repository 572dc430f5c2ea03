from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fudeato.accounts.models import User
from fudeato.library.access import find_page
from fudeato.library.models import Page
from fudeato.transcription.decide import decide
from fudeato.transcription.fields import objects
from fudeato.transcription.models import Decision, Glyph, Revision
from fudeato.transcription.page_edit import PageEdit, unborn_glyph
from fudeato.transcription.payloads import glyph_json, page_json
from fudeato.transcription.values import upgraded
from fudeato.transcription.views.json_view import Json, SignedOutError, body_of, json_view, signed_in
from fudeato_ocr.errors import InputError

MAX_DECISIONS = 200


@require_POST
@json_view
def decisions(request: HttpRequest) -> Json:
    """Each decision is its own transaction, so one that is refused holds up none of the others in a queue."""
    user, body = signed_in(request), body_of(request)
    if body.get("user", user.pk) != user.pk:
        raise SignedOutError
    given = objects(body.get("decisions"), "decisions", MAX_DECISIONS)
    pages = {pk: find_page(pk) for pk in {decision["page"] for decision in given if _names_a_page(decision)}}
    results, edits = [], dict[int, list[PageEdit]]()
    for decision in given:
        result: Json = {"id": decision.get("id"), "status": "refused", "error": "", "conflicts": []}
        try:
            edit = _apply(user, pages, decision)
        except InputError as error:
            result["error"] = str(error)
        else:
            edits.setdefault(edit.page.pk, []).append(edit)
            result["conflicts"] = _conflicts(edit)
            result["status"] = "conflict" if edit.decision.conflicts else "saved"
        results.append(result)
    return {"results": results, "pages": {pk: _touched(of_page) for pk, of_page in edits.items()}}


def _names_a_page(decision: Json) -> bool:
    return type(decision.get("page")) is int


def _apply(user: User, pages: dict[int, Page | None], decision: Json) -> PageEdit:
    gone = InputError(_("This page is gone, or is not open to you."))
    if not _names_a_page(decision) or not (page := pages[decision["page"]]):
        raise gone
    try:
        return decide(user, page, decision)
    except Http404:
        raise gone from None
    except PermissionDenied:
        raise InputError(_("You may not change this collection.")) from None


def _conflicts(edit: PageEdit) -> list[Json]:
    layers = [_layer_conflict(edit, conflict) for conflict in edit.decision.conflicts if "layer" in conflict]
    if not (conflicts := {UUID(conflict["id"]): conflict for conflict in edit.decision.conflicts if "id" in conflict}):
        return layers
    edit.load(conflicts)
    glyphs = {pk: _stored(edit, pk, conflict) for pk, conflict in conflicts.items()}
    neighbours = edit.load_lines({glyph.line_id for glyph in glyphs.values()})
    revisions = Revision.objects.filter(glyph__in=[*conflicts, *(glyph.pk for glyph in neighbours)])
    latest = revisions.order_by("glyph", "-version").distinct("glyph").select_related("decision__user")
    names = {last.glyph_id: str(last.decision.user or "") for last in sorted(latest, key=lambda last: last.pk)}
    last_in_line = next(reversed(names.values()), "")
    return layers + [
        conflict | {"theirs": glyph_json(glyphs[pk]), "by": names.get(pk, last_in_line)}
        for pk, conflict in conflicts.items()
    ]


def _layer_conflict(edit: PageEdit, conflict: Json) -> Json:
    last = (
        Decision.objects.filter(page=edit.page, after__layers__has_key=conflict["layer"]).order_by("created_at").last()
    )
    return conflict | {"theirs": edit.layers[conflict["layer"]], "by": str((last and last.user) or "")}


def _stored(edit: PageEdit, glyph_id: UUID, conflict: Json) -> Glyph:
    """A new glyph of a decision that collided was never made, which the browser knows as deleted."""
    return edit.glyphs.get(glyph_id) or unborn_glyph(edit.page, glyph_id, upgraded(conflict["mine"], {"spans": []}))


def _touched(edits: list[PageEdit]) -> Json:
    glyphs = {pk: glyph for edit in edits for pk, glyph in edit.touched.items()}
    parts = {pk: part for edit in edits for pk, part in edit.layout.touched.items()}
    layers = {}
    for edit in edits:
        if edit.decision.conflicts:
            parts |= edit.layout.parts
        if edit.decision.conflicts or "layers" in edit.decision.after:
            layers = edit.layers
    return page_json(edits[-1].progress, parts.values(), list(glyphs.values()), layers, edits[-1].user)
