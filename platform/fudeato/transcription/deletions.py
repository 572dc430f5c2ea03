"""A deleted glyph leaves nothing to review, so deleting what others vouched for takes its second person beforehand."""

from collections.abc import Iterator
from itertools import groupby

from fudeato.transcription.boxes import covered
from fudeato.transcription.comments import announce, curators_of
from fudeato.transcription.fields import MAX_COMMENT
from fudeato.transcription.models import Comment, Flag, Glyph, Kind, State, Vote
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.past import steps_of
from fudeato.transcription.review import Act, Judge
from fudeato.transcription.values import STANDING, Values, only, values_of
from fudeato_ocr.page import Role

REPLACED_BY_ONE = 3
"""Typing one character may stand for so many that were there. Beyond that, it is a deletion."""


def check_deletions(edit: PageEdit, judge: Judge) -> None:
    """The first person's deletion makes the glyph disputed. Those who vouched for it are told, whichever happens."""
    replaced = dict(_retyped(edit, judge)) if edit.decision.kind in (Kind.TYPE, Kind.REVERT) else {}
    for glyph in replaced:
        edit.revise(glyph, {"deleted": True})
    deleted = [glyph for glyph in _gone(edit) if glyph.version]
    replaced |= _reboxed(edit, [glyph for glyph in deleted if glyph not in replaced])
    _hand_on_votes(edit, judge, {old: new for old, new in replaced.items() if old.version})
    for glyph in (each for each in deleted if each not in replaced):
        if not (verdict := judge.rule(Act.DELETE, glyph.pk, edit.originals[glyph.pk]))["deleted"]:
            _hold_back(edit, judge, glyph, verdict)
    _tell_of(edit, judge, [glyph for glyph in deleted if glyph.deleted_at and glyph not in replaced])


def is_proposed_by(glyph: Glyph, judge: Judge) -> bool:
    return glyph.flag == Flag.DELETION and glyph.objector_id == judge.user.pk and not glyph.deleted_at


def standing_before_proposal(glyph: Glyph) -> Values:
    """Or the present one, if somebody has changed the glyph since."""
    steps = [step for step in steps_of({glyph.pk: glyph})[glyph.pk] if step.changed(("text", *STANDING))]
    is_proposal = steps and steps[-1].changed(["flag", "objector"]) and not steps[-1].before["deleted"]
    return only(steps[-1].before if is_proposal else values_of(glyph), STANDING)


def _gone(edit: PageEdit) -> list[Glyph]:
    return [edit.glyphs[pk] for pk, old in edit.originals.items() if edit.glyphs[pk].deleted_at and not old["deleted"]]


def _retyped(edit: PageEdit, judge: Judge) -> Iterator[tuple[Glyph, Glyph]]:
    """Each glyph that gave way to text typed in its place, with a glyph of that text, which gets its own review."""
    typed = {pk for pk, old in edit.originals.items() if _is_typed(edit.glyphs[pk], old)}
    present, gone = edit.load_lines({edit.glyphs[pk].line_id for pk in typed}), _gone(edit)
    if not gone and not any(is_proposed_by(glyph, judge) for glyph in present):
        return
    ordered = sorted([*present, *gone], key=lambda glyph: (glyph.line_id, glyph.position))
    # A person who paused after Backspace has proposed the deletion in an earlier decision.
    leaving = {
        glyph for glyph in ordered if glyph.deleted_at or (is_proposed_by(glyph, judge) and glyph.pk not in typed)
    }
    for (_line, is_touched), group in groupby(ordered, lambda g: (g.line_id, g in leaving or g.pk in typed)):
        run = list(group) if is_touched else []
        old, new = [glyph for glyph in run if glyph in leaving], [glyph for glyph in run if glyph not in leaving]
        if len(old) <= REPLACED_BY_ONE * len(new):
            yield from (
                (glyph, new[index * len(new) // len(old)]) for index, glyph in enumerate(old) if _may_go(edit, glyph)
            )


def _is_typed(glyph: Glyph, old: Values) -> bool:
    is_new = old["deleted"] or old["text"] != glyph.text
    return is_new and not glyph.deleted_at and glyph.role != Role.EDITORIAL and bool(glyph.text.strip())


def _may_go(edit: PageEdit, glyph: Glyph) -> bool:
    """A question to the curators is not answered by replacing its glyph."""
    old = edit.originals.get(glyph.pk) or values_of(glyph)
    standing = standing_before_proposal(glyph) if old["flag"] == Flag.DELETION else old
    return standing["state"] != State.DISPUTED


def _reboxed(edit: PageEdit, deleted: list[Glyph]) -> dict[Glyph, Glyph]:
    """Those whose ink went to another box, as in a merge."""
    revised = ((edit.glyphs[pk], old) for pk, old in edit.originals.items() if deleted)
    drawn = [g for g, old in revised if not g.deleted_at and (old["deleted"] or old["text"] != g.text) and g.box]
    inked = ((glyph, covered([new.box for new in drawn], [glyph.box])) for glyph in deleted if _may_go(edit, glyph))
    return {glyph: drawn[min(found)] for glyph, found in inked if found}


def _hand_on_votes(edit: PageEdit, judge: Judge, replaced: dict[Glyph, Glyph]) -> None:
    """Or one person could replace a glyph, and then delete the replacement as their own."""
    heirs = {old.pk: new for old, new in replaced.items()}
    for vote in Vote.objects.filter(glyph__in=heirs).exclude(user=judge.user) if heirs else ():
        edit.inherited_votes.append(
            Vote(glyph=heirs[vote.glyph_id], user_id=vote.user_id, collection_id=vote.collection_id, text=vote.text)
        )


def _hold_back(edit: PageEdit, judge: Judge, glyph: Glyph, verdict: Values) -> None:
    old = edit.originals[glyph.pk]
    vouched = old["text"] or glyph.votes.values_list("text", flat=True).first() or "■"
    edit.revise(glyph, old | {"text": vouched} | verdict)
    if only(old, STANDING) != only(values_of(glyph), STANDING):
        comment = Comment(page=edit.page, glyph=glyph, user=judge.user, kind=Comment.Kind.PROPOSAL, text=glyph.text)
        announce(comment, curators_of(edit.page) | {old["author"], old["reviewer"]})


def _tell_of(edit: PageEdit, judge: Judge, gone: list[Glyph]) -> None:
    olds = [old for glyph in gone if (old := edit.originals[glyph.pk])["state"] != State.SUGGESTED]
    if others := [
        old for old in olds if (old["author"], old["reviewer"], old["objector"]) != (judge.user.pk, None, None)
    ]:
        text = "".join(old["text"] for old in others)[:MAX_COMMENT]
        concerned = {person for old in others for person in (old["author"], old["reviewer"])} - {None, judge.user.pk}
        comment = Comment(page=edit.page, glyph=gone[0], user=judge.user, kind=Comment.Kind.DELETION, text=text)
        announce(comment, concerned or curators_of(edit.page))
