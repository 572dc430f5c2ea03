"""Applies one person's decision about one page, at most once."""

from dataclasses import replace

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Page
from fudeato.rows import select_by_id
from fudeato.transcription.comments import announce, curators_of
from fudeato.transcription.deletions import check_deletions
from fudeato.transcription.fields import Unchecked
from fudeato.transcription.merging import apply_changes, collides, paired
from fudeato.transcription.models import Comment, Decision, Glyph, Kind, Revision, State
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.parsing import LayerChange, Proposal, parse_proposal
from fudeato.transcription.revert import revert
from fudeato.transcription.review import Act, Judge
from fudeato.transcription.values import values_of
from fudeato_ocr.errors import InputError


@transaction.atomic
def decide(user: User, page: Page, given: Unchecked) -> PageEdit:
    """The edit that comes back holds the decision, and the glyphs that it touched as they now stand."""
    require(user, Right.TRANSCRIBE, page.document.collection)
    proposal = parse_proposal(given, page)
    edit = PageEdit(page, user, proposal.kind, proposal.id)
    if proposal.seen is not None:
        edit.load_lines(proposal.lines_named)  # They are needed anyway, and mostly hold the changed glyphs.
    edit.named = {change.glyph_id for change in proposal.changes}
    edit.load(edit.named)
    if earlier := select_by_id(Decision, [proposal.id]):
        return _repeated(edit, earlier[0], user)
    judge = Judge(user, page)
    match proposal.kind:
        case Kind.SEND_BACK:
            _send_back(edit, judge, proposal)
        case Kind.DISPUTE:
            _dispute(edit, judge, proposal)
        case Kind.LAYER if proposal.layer:
            _write_layer(edit, proposal.layer)
        case Kind.BLANK if proposal.blank:
            _mark_blank(edit, judge)
        case Kind.BLANK:
            _unmark_blank(edit)
        case Kind.REVERT:
            revert(edit, judge, proposal.reverts)
        case _:
            apply_changes(edit, judge, proposal)
    check_deletions(edit, judge)
    revisions = edit.save()
    if proposal.kind != Kind.DISPUTE:
        _tell_of_disputes(edit, user, revisions)
    return edit


def _tell_of_disputes(edit: PageEdit, user: User, revisions: list[Revision]) -> None:
    for revision in revisions:
        if revision.after.get("state") == State.DISPUTED and "text" in revision.before:
            readings = f"{revision.before['text']} / {revision.glyph.text}"
            comment = Comment(page=edit.page, glyph=revision.glyph, user=user, kind=Comment.Kind.CLASH, text=readings)
            announce(comment, curators_of(edit.page) | {revision.before.get("author")})


def _repeated(edit: PageEdit, earlier: Decision, user: User) -> PageEdit:
    if (earlier.user_id, earlier.page_id) != (user.pk, edit.page.pk):
        raise InputError("This id belongs to another decision.")
    edit.decision = earlier
    edit.named |= set(earlier.revisions.values_list("glyph", flat=True))
    edit.load(edit.named)
    edit.layout.touched = edit.layout.parts
    return edit


def _send_back(edit: PageEdit, judge: Judge, proposal: Proposal) -> None:
    verdicts = {glyph: judge.rule(Act.SEND_BACK, glyph.pk, values_of(glyph)) for glyph in _as_seen(edit, proposal)}
    glyphs = [glyph for glyph, verdict in verdicts.items() if verdict]
    if not glyphs and not edit.decision.conflicts:
        raise InputError(_("Only glyphs that someone else confirmed can be sent back."))
    for glyph in glyphs:
        edit.revise(glyph, verdicts[glyph])
    _give_reason(edit, judge.user, proposal, glyphs, {glyph.author_id for glyph in glyphs})


def _dispute(edit: PageEdit, judge: Judge, proposal: Proposal) -> None:
    glyphs = [glyph for glyph in _as_seen(edit, proposal) if glyph.text]
    if not glyphs and not edit.decision.conflicts:
        raise InputError(_("Choose a glyph that has a reading."))
    for glyph in glyphs:
        edit.revise(glyph, judge.rule(Act.ASK, glyph.pk, values_of(glyph)))
    _give_reason(edit, judge.user, proposal, glyphs, curators_of(edit.page) | {glyph.author_id for glyph in glyphs})


def _as_seen(edit: PageEdit, proposal: Proposal) -> list[Glyph]:
    """The named glyphs that still read as the person saw them. The others are conflicts."""
    unchanged = []
    for glyph, change in paired(edit, proposal):
        if glyph.deleted_at or collides(glyph, replace(change, now=change.was, confirm=True)):
            edit.collide(glyph, change.was)
        else:
            unchanged.append(glyph)
    return unchanged


def _write_layer(edit: PageEdit, change: LayerChange) -> None:
    if edit.layers[change.name] in (change.was, change.now):
        edit.write_layer(change.name, change.now)
    else:
        edit.decision.conflicts.append({"layer": change.name, "mine": change.now})


def _give_reason(
    edit: PageEdit, user: User, proposal: Proposal, glyphs: list[Glyph], concerned: set[int | None]
) -> None:
    edit.decision.note = proposal.reason
    if glyphs:
        announce(
            Comment(page=edit.page, glyph=glyphs[0], user=user, kind=proposal.kind, text=proposal.reason), concerned
        )


def _mark_blank(edit: PageEdit, judge: Judge) -> None:
    glyphs = edit.load_all()
    if any(glyph.state != State.SUGGESTED or glyph.author_id for glyph in glyphs):
        raise InputError(_("This page has confirmed glyphs. Delete them before you mark it blank."))
    for glyph in glyphs:
        edit.revise(glyph, {"deleted": True})
    edit.layout.clear()
    first = edit.progress.blank_by_id or judge.user.pk
    if edit.progress.blank_state != State.VERIFIED:
        edit.mark_blank(State.VERIFIED if first != judge.user.pk or judge.needs_no_review else State.CONFIRMED, first)


def _unmark_blank(edit: PageEdit) -> None:
    """Brings back the suggestions that the mark deleted."""
    edit.mark_blank("", None)
    cleared = Revision.objects.filter(
        decision__page=edit.page, decision__kind=Kind.BLANK, after__deleted=True, version=F("glyph__version")
    )
    glyph_ids = list(cleared.values_list("glyph", flat=True))
    edit.load(glyph_ids)
    for glyph_id in glyph_ids:
        edit.revise(edit.glyphs[glyph_id], {"deleted": False})
