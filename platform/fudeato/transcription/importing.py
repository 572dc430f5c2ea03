"""Stores work that was done elsewhere. It has no author here, so anyone may review it."""

import hashlib
import json
from dataclasses import replace
from math import dist

from django.db import transaction

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Page
from fudeato.transcription.boxes import covered, twins
from fudeato.transcription.from_ocr import rows_for
from fudeato.transcription.models import Decision, Glyph, Kind, Line, Revision, State
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.values import ORDER, only, values_of
from fudeato_ocr import page as ocr


@transaction.atomic
def import_transcription(page: Page, given: ocr.Page, user: User | None, verified: bool, complete: bool = True) -> bool:
    """Replaces suggestions and earlier imports, and keeps what people decided here. False if it was imported before.

    Glyphs that are inferred, unmatched or without text stay suggested, and the machine leaves them alone. Unless
    the labels are `complete`, the page stays open and the machine's next reading fills the gaps.
    """
    if user:
        require(user, Right.ADMINISTER, page.document.collection)
    edit = PageEdit(page, user, Kind.IMPORT)
    digest = hashlib.sha256(json.dumps([given.to_json(), verified, complete], default=float).encode()).hexdigest()
    last = Decision.objects.filter(page=page, kind=Kind.IMPORT).order_by("created_at").last()
    if last and last.after.get("digest") == digest:
        return False
    edit.decision.after["digest"] = digest
    edit.progress.has_gaps = not complete

    lines = [Line(page=page, position=position) for position in range(1, len(given.lines) + 1)]
    for line in lines:
        edit.place_line(line.pk, line.position)
    rows = rows_for(page, _with_unmatched(given), lines)
    _add_rows(edit, rows, _clear_undecided(edit), State.VERIFIED if verified else State.CONFIRMED)
    edit.save()
    return True


def _clear_undecided(edit: PageEdit) -> list[Glyph]:
    """Returns the glyphs that people worked on here."""
    by_people = Revision.objects.filter(decision__page=edit.page).exclude(decision__kind=Kind.IMPORT)
    touched = set(by_people.values_list("glyph", flat=True))
    glyphs = edit.load_all()
    for glyph in glyphs:
        if glyph.pk not in touched:
            edit.revise(glyph, {"deleted": True})
    return [glyph for glyph in glyphs if glyph.pk in touched]


def _add_rows(edit: PageEdit, rows: list[Glyph], kept: list[Glyph], state: State) -> None:
    boxes, kept_boxes = [row.box for row in rows], [glyph.box for glyph in kept]
    for new, old in twins(boxes, kept_boxes).items():
        edit.revise(kept[old], only(values_of(rows[new]), ORDER))
    taken = covered(boxes, kept_boxes)
    for index, row in enumerate(rows):
        if index not in taken:
            row.deleted_at = edit.now
            edit.revise(row, {"deleted": False, "state": state if row.text and not row.inferred else State.SUGGESTED})


def _with_unmatched(given: ocr.Page) -> list[ocr.Line]:
    """Puts each glyph that the given text lacks beside its nearest neighbour."""
    lines = [list(line.glyphs) for line in given.lines]
    for stray in given.unmatched:
        places = [
            (dist(glyph.box.centre, stray.box.centre), number, index)
            for number, line in enumerate(lines)
            for index, glyph in enumerate(line)
        ]
        if places:
            _, number, index = min(places)
            (x, y), (near_x, near_y) = stray.box.centre, lines[number][index].box.centre
            follows = max(x - near_x, y - near_y, key=abs) > 0
            lines[number].insert(index + follows, replace(stray, inferred=True))
    return [ocr.Line(tuple(glyphs), line.role) for glyphs, line in zip(lines, given.lines, strict=True)]
