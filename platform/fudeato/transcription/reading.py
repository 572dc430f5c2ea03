"""A page's glyphs, for those who only read them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from fudeato.transcription.models import Glyph, Kind, Revision, State
from fudeato_ocr.page import Box


def lines_of(page_id: int) -> list[list[Glyph]]:
    glyphs = Glyph.objects.all().filter(page_id=page_id).in_reading_order()
    return [list(line) for _, line in groupby(glyphs, lambda glyph: glyph.line_id)]


class Correction(NamedTuple):
    page_id: int
    first: Box
    second: Box
    joined: bool


def box_corrections(page_ids: Iterable[int]) -> list[Correction]:
    """Two boxes that people merged, or split one into, wherever the result still stands and is verified."""
    revisions = Revision.objects.filter(
        decision__page__in=page_ids, decision__kind__in=(Kind.SPLIT, Kind.MERGE), after__has_key="box"
    )
    decisions = defaultdict(list)
    for revision in revisions.select_related("glyph", "decision"):
        decisions[revision.decision].append(revision)
    corrections = []
    for decision, changes in decisions.items():
        made = [change for change in changes if not change.after.get("deleted")]
        joined = decision.kind == Kind.MERGE
        old = [change.before["box"] for change in changes if not change.before.get("deleted")]
        boxes = [Box(*box) for box in (old if joined else [change.after["box"] for change in made]) if box]
        boxes.sort(key=lambda box: sum(box.centre))
        if len(boxes) == 2 and all(map(_stands, made)):
            corrections.append(Correction(decision.page_id, boxes[0], boxes[1], joined))
    return corrections


def _stands(revision: Revision) -> bool:
    glyph = revision.glyph
    return glyph.state == State.VERIFIED and not glyph.deleted_at and list(glyph.box or ()) == revision.after["box"]
