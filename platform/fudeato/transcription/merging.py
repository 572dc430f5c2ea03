"""Lays a person's changes over whatever happened to the glyphs since they last saw them."""

from uuid import UUID

from fudeato.transcription.boxes import covered
from fudeato.transcription.judging import Judge
from fudeato.transcription.models import Glyph, Kind
from fudeato.transcription.page_edit import PageEdit, unborn_glyph
from fudeato.transcription.parsing import Change, Wish
from fudeato.transcription.values import ORDER, READING, Values, only, same_reading, values_of


def apply_changes(edit: PageEdit, judge: Judge, wish: Wish) -> None:
    glyphs = [edit.glyphs.get(c.glyph_id) or unborn_glyph(edit.page, c.glyph_id, c.now) for c in wish.changes]
    pairs = list(zip(glyphs, wish.changes, strict=True))
    colliding = {glyph.pk for glyph, change in pairs if collides(glyph, change)}
    if colliding and wish.kind in (Kind.SPLIT, Kind.MERGE):
        for glyph, change in pairs:
            if glyph.pk in edit.glyphs or not change.now["deleted"]:
                edit.collide(glyph, change.now)
        return
    for line_id, position in wish.lines.items():
        edit.place_line(line_id, position)
    withdrawn = [glyph for glyph, change in pairs if _was_withdrawn(glyph) and not change.now["deleted"]]
    for glyph, change in pairs:
        if glyph.pk in colliding:
            edit.collide(glyph, change.now)
        else:
            _apply(edit, judge, glyph, change)
    if withdrawn:
        _retire_rivals(edit, withdrawn, {glyph.pk for glyph in glyphs})


def collides(glyph: Glyph, change: Change) -> bool:
    """Only people collide: whatever the machine has done to a glyph since, the person's word stands."""
    current = values_of(glyph)
    if not glyph.version or same_reading(current, change.was) or same_reading(current, change.now):
        return False
    return not _only_reorders(change)


def _only_reorders(change: Change) -> bool:
    return same_reading(change.was, change.now) and not change.confirm


def _apply(edit: PageEdit, judge: Judge, glyph: Glyph, change: Change) -> None:
    old = values_of(glyph)
    wanted: Values = {}
    if change.now["deleted"]:
        wanted["deleted"] = True
    else:
        if old["deleted"] or only(change.was, ORDER) != only(change.now, ORDER):
            wanted |= only(change.now, ORDER)
        if not (glyph.version and _only_reorders(change)):
            wanted |= only(change.now, (*READING, "outline", "deleted"))
    edit.revise(glyph, wanted | judge.standing(glyph.pk, old, old | wanted, change.confirm))


def _was_withdrawn(glyph: Glyph) -> bool:
    """A suggestion that a later reading of the page did away with."""
    return bool(glyph.deleted_at and glyph.model_name and not glyph.version)


def _retire_rivals(edit: PageEdit, revived: list[Glyph], named: set[UUID]) -> None:
    """Otherwise the ink would have two boxes: the person's, and the one that the machine put in its place."""
    untouched = [glyph for glyph in edit.load_all() if not glyph.version and glyph.pk not in named]
    for index in covered([glyph.box for glyph in untouched], [glyph.box for glyph in revived]):
        edit.revise(untouched[index], {"deleted": True})
