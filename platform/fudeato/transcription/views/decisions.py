from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fudeato.accounts.models import User
from fudeato.library.access import find_page
from fudeato.library.models import Page
from fudeato.transcription.decide import decide
from fudeato.transcription.models import Glyph, Revision
from fudeato.transcription.page_edit import PageEdit, unborn_glyph
from fudeato.transcription.parsing import objects
from fudeato.transcription.payloads import glyph_json, page_json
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
    conflicts = {UUID(conflict["id"]): conflict for conflict in edit.decision.conflicts}
    if not conflicts:
        return []
    edit.load(conflicts)
    latest = Revision.objects.filter(glyph__in=conflicts).order_by("glyph", "-version").distinct("glyph")
    names = {last.glyph_id: str(last.decision.user or "") for last in latest.select_related("decision__user")}
    return [
        conflict | {"theirs": glyph_json(_stored(edit, pk, conflict)), "by": names.get(pk, "")}
        for pk, conflict in conflicts.items()
    ]


def _stored(edit: PageEdit, glyph_id: UUID, conflict: Json) -> Glyph:
    """The new half of a split that collided was never made, which the browser knows as deleted."""
    return edit.glyphs.get(glyph_id) or unborn_glyph(edit.page, glyph_id, conflict["mine"])


def _touched(edits: list[PageEdit]) -> Json:
    glyphs = {pk: glyph for edit in edits for pk, glyph in edit.glyphs.items()}
    named = {str(glyph.line_id) for glyph in glyphs.values()}
    named |= {line_id for edit in edits for line_id in edit.decision.after.get("lines", ())}
    lines = [line for line in edits[-1].lines.values() if str(line.pk) in named]
    return page_json(edits[-1].progress, lines, list(glyphs.values()))
