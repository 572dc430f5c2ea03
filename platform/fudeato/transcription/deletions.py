"""A deleted glyph leaves nothing to review, so deleting what others vouched for takes its second person beforehand."""

from django.utils.translation import gettext as _

from fudeato.transcription.boxes import covered
from fudeato.transcription.comments import announce, curators_of
from fudeato.transcription.judging import Judge
from fudeato.transcription.models import Comment, Glyph, State
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.parsing import MAX_COMMENT


def check_deletions(edit: PageEdit, judge: Judge) -> None:
    """The first person's deletion makes the glyph disputed. Those who vouched for it are told, whichever happens."""
    deleted = _vouched_for_and_gone(edit, judge)
    if deleted and not (judge.curates or judge.needs_no_review):
        for glyph in deleted:
            if not _is_seconded(glyph, judge):
                _hold_back(edit, judge, glyph)
    if gone := [glyph for glyph in deleted if glyph.deleted_at]:
        text = "".join(glyph.text for glyph in gone)[:MAX_COMMENT]
        comment = Comment(page=edit.page, user=judge.user, kind=Comment.Kind.DELETION, text=text)
        concerned = {pk for glyph in gone for pk in (glyph.author_id, glyph.reviewer_id)} - {None, judge.user.pk}
        announce(comment, concerned or curators_of(edit.page))


def _vouched_for_and_gone(edit: PageEdit, judge: Judge) -> list[Glyph]:
    """Not those whose ink went to another box, as in a merge: that box gets its own review."""
    revised = [(edit.glyphs[pk], old) for pk, old in edit.originals.items()]
    deleted = [glyph for glyph, old in revised if glyph.deleted_at and not old["deleted"] and _is_others(glyph, judge)]
    if not deleted:
        return []
    drawn = [g.box for g, old in revised if not g.deleted_at and (old["deleted"] or old["box"] != list(g.box))]
    replaced = covered([glyph.box for glyph in deleted], drawn)
    return [glyph for index, glyph in enumerate(deleted) if index not in replaced]


def _is_others(glyph: Glyph, judge: Judge) -> bool:
    is_own = glyph.author_id == judge.user.pk and not glyph.reviewer_id and glyph.state != State.DISPUTED
    return glyph.state != State.SUGGESTED and not is_own


def _is_seconded(glyph: Glyph, judge: Judge) -> bool:
    proposals = Comment.objects.filter(glyph=glyph, kind=Comment.Kind.DELETION).exclude(user=judge.user)
    return glyph.state == State.DISPUTED and proposals.exists()


def _hold_back(edit: PageEdit, judge: Judge, glyph: Glyph) -> None:
    text = _("%(text)s stays until a second person or a curator deletes it too.") % {"text": glyph.text}
    comment = Comment(page=edit.page, glyph=glyph, user=judge.user, kind=Comment.Kind.DELETION, text=text)
    announce(comment, curators_of(edit.page) | {glyph.author_id, glyph.reviewer_id})
    edit.revise(glyph, {"deleted": False, "state": State.DISPUTED, "reviewer": None, "flag": ""})
