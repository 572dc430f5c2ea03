"""Undo, redo and the history's revert: a new decision that takes back an earlier one."""

from uuid import UUID

from django.utils.translation import gettext as _

from fudeato.transcription.activity import taken_back
from fudeato.transcription.models import Decision, Glyph, Kind, Vote
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.past import Step, steps_of
from fudeato.transcription.review import Judge
from fudeato.transcription.values import ORDER, PLACE, READING, STANDING, Values, only, same_reading, values_of
from fudeato_ocr.errors import InputError
from fudeato_ocr.transcription import PlacedBy

_SHOWN = (*READING, "deleted")
FOR_CURATORS = (Kind.IMPORT, Kind.MODEL_DOUBT, Kind.CARRY_OVER)


def is_final(decision: Decision) -> bool:
    """The glyphs that were carried over have the revisions of those who wrote them, and none of the move's."""
    return decision.kind == Kind.CARRY_OVER and not decision.revisions.exists()


def revert(edit: PageEdit, judge: Judge, decision_id: UUID | None) -> None:
    undone = Decision.objects.filter(page=edit.page, pk=decision_id).first() if decision_id else None
    if not undone:
        raise InputError(_("There is no such decision on this page."))
    if undone.kind in FOR_CURATORS and not judge.curates:
        raise InputError(_("Only a curator can revert that."))
    if is_final(undone):
        raise InputError(_("To undo that, restore the page that this one was made from."))
    edit.decision.reverts = undone.pk
    edit.load(undone.revisions.values_list("glyph", flat=True))
    own = undone.user_id == judge.user.pk
    steps = {pk: step for pk, past in steps_of(edit.glyphs).items() for step in past if step.decision_id == undone.pk}
    restored = [pk for pk, step in steps.items() if _revert_glyph(edit, judge, edit.glyphs[pk], step, own)]
    if own or judge.curates:
        restore_page_marks(edit, undone)
    else:
        _restore_layout(edit, undone)
    if steps and edit.is_empty:
        raise InputError(
            _("Nothing was reverted. A confirmation that is not yours, or that was reviewed, needs a curator.")
        )
    # Those who are still a glyph's author or reviewer get their vote back when the edit is saved.
    Vote.objects.filter(glyph__in=restored, user=undone.user_id).delete()
    if undone.credit and len(restored) == sum(step.changed((*_SHOWN, *STANDING)) for step in steps.values()):
        edit.decision.credit = taken_back(undone.credit)


def restore_page_marks(edit: PageEdit, undone: Decision) -> None:
    _restore_layout(edit, undone)
    if undone.after.get("blank") == edit.blank_mark:
        edit.mark_blank(*undone.before["blank"])


def restored_place(current: Values, before: Values, after: Values) -> Values:
    """Alignment moves boxes and makes no revisions, so one of its boxes is looked for again for the earlier text."""
    if before["box"] != after["box"]:
        is_moved_since = current["placed_by"] == PlacedBy.PERSON and current["box"] != after["box"]
        return {} if is_moved_since else only(before, PLACE)
    if current["placed_by"] in (PlacedBy.PERSON, PlacedBy.DETECTOR):
        return only(before, ["box_confidence"]) if before["box_confidence"] != after["box_confidence"] else {}
    return {} if same_reading(before, after) or before["deleted"] else {"box_confidence": None}


def _restore_layout(edit: PageEdit, undone: Decision) -> None:
    edit.layout.restore(undone.before, undone.after)
    for name, text in undone.before.get("layers", {}).items():
        if edit.layers[name] in (text, undone.after["layers"][name]):
            edit.write_layer(name, text)
        else:
            edit.decision.conflicts.append({"layer": name, "mine": text})


def _revert_glyph(edit: PageEdit, judge: Judge, glyph: Glyph, step: Step, own: bool) -> bool:
    """Whether the person's word on the glyph is gone, and it is back as it was, state and all."""
    current = values_of(glyph)
    order = only(step.before, ORDER) if only(current, ORDER) == only(step.after, ORDER) else {}
    place = restored_place(current, step.before, step.after)
    if not step.changed((*_SHOWN, *STANDING)):
        edit.revise(glyph, order | place)
        return False
    if not same_reading(current, step.after):
        if not same_reading(current, step.before):
            edit.collide(glyph, step.before)
        return False
    shown = only(step.before, _SHOWN) | order | place
    if (own and only(current, STANDING) == only(step.after, STANDING)) or judge.curates:
        edit.revise(glyph, shown | only(step.before, STANDING))
        return True
    edit.revise(glyph, shown | judge.standing(glyph.pk, current, current | shown, confirm=current["deleted"]))
    return False
