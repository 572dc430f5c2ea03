"""Lays a person's changes over whatever happened to the glyphs since they last saw them."""

from bisect import bisect
from dataclasses import replace
from uuid import UUID

from fudeato.transcription.boxes import covered
from fudeato.transcription.deletions import is_proposed_by, standing_before_proposal
from fudeato.transcription.models import Glyph, Kind
from fudeato.transcription.page_edit import PageEdit, unborn_glyph
from fudeato.transcription.parsing import Change, Proposal
from fudeato.transcription.review import Judge
from fudeato.transcription.values import ORDER, READING, UNPLACED, Values, only, same_reading, upgraded, values_of
from fudeato_ocr.transcription import PlacedBy

Pair = tuple[Glyph, Change]
_WHOLLY_OR_NOT_AT_ALL = (Kind.TYPE, Kind.SPLIT, Kind.MERGE)
_NO_SPANS: Values = {"spans": []}


def apply_changes(edit: PageEdit, judge: Judge, proposal: Proposal) -> None:
    pairs = paired(edit, proposal)
    withdrawn_proposals = {glyph for glyph, change in pairs if is_proposed_by(glyph, judge) and _retypes(change)}
    colliding = {glyph for glyph, change in pairs if glyph not in withdrawn_proposals and collides(glyph, change)}
    unseen = _unseen(edit, proposal, pairs)
    if proposal.kind in _WHOLLY_OR_NOT_AT_ALL and (
        colliding or _typed_in_the_same_place(edit, proposal, pairs, unseen)
    ):
        for glyph, change in pairs:
            if glyph.pk in edit.glyphs or not change.now["deleted"]:
                edit.collide(glyph, change.now)
        return
    for region_id, values in proposal.regions.items():
        edit.layout.change_region(region_id, values)
    for line_id, values in proposal.lines.items():
        edit.layout.change_line(line_id, values)
    revived = [glyph for glyph, change in pairs if _was_withdrawn(glyph) and not change.now["deleted"]]
    revived += _keep_what_was_seen(edit, proposal, pairs, unseen)
    for glyph in withdrawn_proposals:
        edit.revise(glyph, standing_before_proposal(glyph))
    for glyph, change in pairs:
        if glyph not in colliding:
            _apply(edit, judge, glyph, change)
        elif glyph.pk in edit.glyphs or not change.now["deleted"]:
            edit.collide(glyph, change.now)
    if revived:
        _retire_rivals(edit, revived, {glyph.pk for glyph, _ in pairs} | (proposal.seen or set()))


def paired(edit: PageEdit, proposal: Proposal) -> list[Pair]:
    """Each change with its glyph, which is unborn if it is not stored."""
    pairs = []
    for change in proposal.changes:
        glyph = edit.glyphs.get(change.glyph_id)
        known: Values = {"spans": glyph.spans} if glyph else _NO_SPANS
        change = replace(change, was=upgraded(change.was, known), now=upgraded(change.now, known))
        pairs.append((glyph or unborn_glyph(edit.page, change.glyph_id, change.now), change))
    return pairs


def collides(glyph: Glyph, change: Change) -> bool:
    """Only people collide: whatever the machine has done to a glyph since, the person's word stands."""
    if glyph._state.adding:
        # The decision that should have made it was itself a conflict.
        return not change.was["deleted"] and not change.now["deleted"]
    if not glyph.version:
        return False
    current, boxes = values_of(glyph), (change.was["box"], change.now["box"])
    if glyph.placed_by == PlacedBy.PERSON and boxes[0] != boxes[1] and current["box"] not in boxes:
        return True
    return not (same_reading(current, change.was) or same_reading(current, change.now) or _leaves_reading(change))


def _leaves_reading(change: Change) -> bool:
    return same_reading(change.was, change.now) and not change.confirm


def _retypes(change: Change) -> bool:
    return not change.now["deleted"] and not same_reading(change.was, change.now)


def _unseen(edit: PageEdit, proposal: Proposal, pairs: list[Pair]) -> list[Glyph]:
    if proposal.seen is None:
        return []
    present, known = edit.load_lines(proposal.lines_named), proposal.seen | {glyph.pk for glyph, _ in pairs}
    edit.load(proposal.seen)
    return [glyph for glyph in present if glyph.pk not in known]


def _typed_in_the_same_place(edit: PageEdit, proposal: Proposal, pairs: list[Pair], unseen: list[Glyph]) -> bool:
    """Two texts typed between the same two neighbours would be shuffled together, or stand there twice."""
    seen = proposal.seen or set()
    if not seen <= edit.glyphs.keys():
        return True
    if not any(glyph.version for glyph in unseen):
        return False
    places = sorted((str(each.line_id), each.position) for pk in seen if not (each := edit.glyphs[pk]).deleted_at)

    def gap(content: Values) -> tuple[str, int]:
        return content["line"], bisect(places, (content["line"], content["position"]))

    theirs = {gap(values_of(glyph)) for glyph in unseen if glyph.version}
    return any(gap(change.now) in theirs for _, change in pairs if change.was["deleted"] and not change.now["deleted"])


def _keep_what_was_seen(edit: PageEdit, proposal: Proposal, pairs: list[Pair], unseen: list[Glyph]) -> list[Glyph]:
    """The machine read the page again while the person was away. Their lines stay as they saw them."""
    for glyph in unseen:
        if not glyph.version:
            edit.revise(glyph, {"deleted": True})
    unnamed = (edit.glyphs[pk] for pk in (proposal.seen or set()) - {glyph.pk for glyph, _ in pairs})
    revived = [glyph for glyph in unnamed if _was_withdrawn(glyph)]
    for glyph in revived:
        edit.revise(glyph, {"deleted": False})
    return revived


def _apply(edit: PageEdit, judge: Judge, glyph: Glyph, change: Change) -> None:
    old = values_of(glyph)
    wanted: Values = {}
    if change.now["deleted"]:
        wanted["deleted"] = True
    else:
        if old["deleted"] or change.was["deleted"] or only(change.was, ORDER) != only(change.now, ORDER):
            wanted |= only(change.now, ORDER)
        if not (glyph.version and _leaves_reading(change)):
            wanted |= only(change.now, (*READING, "deleted"))
        is_typed = edit.decision.kind == Kind.TYPE
        wanted |= _box_after_typing(old, old | wanted) if is_typed else _box_as_seen(glyph, old, change)
    edit.revise(glyph, wanted | judge.standing(glyph.pk, old, old | wanted, change.confirm))


def _box_after_typing(old: Values, new: Values) -> Values:
    """Nobody looked at the box, so whether it holds the new character is for alignment to say."""
    if old["placed_by"] == PlacedBy.PERSON and old["text"] in ("", new["text"]):
        return {}
    return {"box_confidence": None} if old["deleted"] or old["text"] != new["text"] else {}


def _box_as_seen(glyph: Glyph, old: Values, change: Change) -> Values:
    seen = only(change.now, ("box", "outline"))
    is_drawn = glyph._state.adding or seen != only(change.was, seen)
    if not seen["box"]:
        return UNPLACED if is_drawn else _box_after_typing(old, change.now)
    if is_drawn:
        return seen | {"placed_by": PlacedBy.PERSON, "box_confidence": 1.0}
    if _leaves_reading(change) or (old["placed_by"] == PlacedBy.PERSON and old["box"] != seen["box"]):
        return {}
    return seen | {"placed_by": old["placed_by"] or PlacedBy.PERSON, "box_confidence": 1.0}


def _was_withdrawn(glyph: Glyph) -> bool:
    """A suggestion that a later reading of the page did away with."""
    return bool(glyph.deleted_at and glyph.model_name and not glyph.version)


def _retire_rivals(edit: PageEdit, revived: list[Glyph], named: set[UUID]) -> None:
    """Otherwise the ink would have two boxes: the person's, and the one that the machine put in its place."""
    untouched = [glyph for glyph in edit.load_all() if not glyph.version and glyph.pk not in named]
    for index in covered([glyph.box for glyph in untouched], [glyph.box for glyph in revived]):
        edit.revise(untouched[index], {"deleted": True})
