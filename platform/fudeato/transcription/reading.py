"""A page's glyphs, for those who only read them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from fudeato.library.models import Page
from fudeato.transcription.models import Glyph, Kind, Revision, State
from fudeato_ocr import page as ocr
from fudeato_ocr.page import Box


def lines_of(page_id: int) -> list[list[Glyph]]:
    glyphs = Glyph.objects.all().filter(page_id=page_id).in_reading_order()
    return [list(line) for _, line in groupby(glyphs, lambda glyph: glyph.line_id)]


def as_ocr_glyph(glyph: Glyph) -> ocr.Glyph:
    return ocr.Glyph(
        glyph.box,
        glyph.text,
        (glyph.confidence or 0.0) if glyph.state == State.SUGGESTED else 1.0,
        tuple(ocr.Candidate(*candidate) for candidate in glyph.candidates),
        tuple((x, y) for x, y in glyph.outline) if glyph.outline else None,
        glyph.inferred,
        glyph.doubtful_cut,
    )


def as_ocr_page(page: Page, verified_only: bool = False) -> ocr.Page:
    """A line is cut where the role changes, and where a glyph is left out."""
    lines = [
        ocr.Line(tuple(map(as_ocr_glyph, run)), ocr.Role(role))
        for line in lines_of(page.pk)
        for (role, wanted), run in groupby(line, lambda g: (g.role, g.state == State.VERIFIED or not verified_only))
        if wanted
    ]
    return ocr.Page(page.width, page.height, tuple(lines))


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
        boxes = [Box(*box) for box in (old if joined else [change.after["box"] for change in made])]
        boxes.sort(key=lambda box: sum(box.centre))
        if len(boxes) == 2 and all(map(_stands, made)):
            corrections.append(Correction(decision.page_id, boxes[0], boxes[1], joined))
    return corrections


def _stands(revision: Revision) -> bool:
    glyph = revision.glyph
    return glyph.state == State.VERIFIED and not glyph.deleted_at and list(glyph.box) == revision.after["box"]
