"""Undo, redo and the history's revert: a new decision that takes back an earlier one."""

from uuid import UUID

from django.utils.translation import gettext as _

from fudeato.transcription.activity import taken_back
from fudeato.transcription.judging import Judge
from fudeato.transcription.models import Decision, Glyph, Kind, Vote
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.past import Step, steps_of
from fudeato.transcription.values import ORDER, READING, STANDING, only, same_reading, values_of
from fudeato_ocr.errors import InputError

_SHOWN = (*READING, "outline", "deleted")
FOR_CURATORS = (Kind.IMPORT, Kind.MODEL_DOUBT, Kind.CARRY_OVER)


def revert(edit: PageEdit, judge: Judge, decision_id: UUID | None) -> None:
    undone = Decision.objects.filter(page=edit.page, pk=decision_id).first() if decision_id else None
    if not undone:
        raise InputError(_("There is no such decision on this page."))
    if undone.kind in FOR_CURATORS and not judge.curates:
        raise InputError(_("Only a curator can revert that."))
    edit.decision.reverts = undone.pk
    edit.load(undone.revisions.values_list("glyph", flat=True))
    own = undone.user_id == judge.user.pk
    steps = {pk: step for pk, past in steps_of(edit.glyphs).items() for step in past if step.decision_id == undone.pk}
    restored = [pk for pk, step in steps.items() if _revert_glyph(edit, judge, edit.glyphs[pk], step, own)]
    if own or judge.curates:
        restore_page_marks(edit, undone)
    else:
        _restore_lines(edit, undone)
    if steps and edit.is_empty:
        raise InputError(
            _("Nothing was reverted. A confirmation that is not yours, or that was reviewed, needs a curator.")
        )
    # Those who are still a glyph's author or reviewer get their vote back when the edit is saved.
    Vote.objects.filter(glyph__in=restored, user=undone.user_id).delete()
    if undone.credit and len(restored) == len(steps):
        edit.decision.credit = taken_back(undone.credit)


def restore_page_marks(edit: PageEdit, undone: Decision) -> None:
    _restore_lines(edit, undone)
    if undone.after.get("blank") == edit.blank_mark:
        edit.mark_blank(*undone.before["blank"])


def _restore_lines(edit: PageEdit, undone: Decision) -> None:
    for line_id, position in undone.before.get("lines", {}).items():
        if edit.lines[UUID(line_id)].position == undone.after["lines"][line_id]:
            edit.place_line(UUID(line_id), position)


def _revert_glyph(edit: PageEdit, judge: Judge, glyph: Glyph, step: Step, own: bool) -> bool:
    """Whether the glyph is back exactly as it was, state and all."""
    current = values_of(glyph)
    order = only(step.before, ORDER) if only(current, ORDER) == only(step.after, ORDER) else {}
    if not step.changed((*_SHOWN, *STANDING)):
        edit.revise(glyph, order)
        return only(current, STANDING) == only(step.after, STANDING) and bool(order)
    if not same_reading(current, step.after):
        if not same_reading(current, step.before):
            edit.collide(glyph, step.before)
        return False
    shown = only(step.before, _SHOWN)
    if (own and only(current, STANDING) == only(step.after, STANDING)) or judge.curates:
        edit.revise(glyph, order | shown | only(step.before, STANDING))
        return True
    edit.revise(glyph, order | shown | judge.standing(glyph.pk, current, current | shown, confirm=current["deleted"]))
    return False
