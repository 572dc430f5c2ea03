"""Stores work that was done elsewhere. It has no author here, so anyone may review it."""

import hashlib
import json
from collections.abc import Sequence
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

_A_PIXEL = 2**-20


@transaction.atomic
def import_transcription(page: Page, given: ocr.Page, user: User | None, verified: bool) -> bool:
    """Replaces suggestions and earlier imports, and keeps what people decided here. False if it was imported before.

    Glyphs that are inferred, unmatched or without text stay suggested, and the machine leaves them alone.
    """
    if not (edit := _begin(page, user, [given.to_json(), verified])):
        return False
    worked_on = _worked_on(edit)
    for glyph in edit.load_all():
        if glyph not in worked_on:
            edit.revise(glyph, {"deleted": True})
    rows = _rows_in_new_lines(edit, _with_unmatched(given))
    for new, old in twins([row.box for row in rows], [glyph.box for glyph in worked_on]).items():
        edit.revise(worked_on[old], only(values_of(rows[new]), ORDER))
    for row in _clear_of(rows, worked_on):
        _add(edit, row, verified)
    edit.progress.has_gaps = False
    edit.save()
    return True


@transaction.atomic
def import_some_glyphs(page: Page, lines: Sequence[ocr.Line], user: User | None, verified: bool) -> bool:
    """For labels that cover a part of the page. Each takes the place of what it covers; other suggestions stay."""
    if not (edit := _begin(page, user, [[line.to_json() for line in lines], verified])):
        return False
    present, worked_on = edit.load_all(), _worked_on(edit)
    if present:
        rows = _clear_of(rows_for(page, lines, [Line(page=page)] * len(lines)), worked_on)
        for row in rows:
            nearest = min(present, key=lambda glyph: dist(glyph.box.centre, row.box.centre))
            row.line_id, row.position = nearest.line_id, nearest.position + _offset(row.box, nearest.box) * _A_PIXEL
        for glyph in set(present) - set(_clear_of(present, rows)):
            edit.revise(glyph, {"deleted": True})
    else:
        rows = _rows_in_new_lines(edit, lines)
        edit.progress.has_gaps = not edit.progress.model_name
    for row in rows:
        _add(edit, row, verified)
    edit.save()
    return True


def _begin(page: Page, user: User | None, content: object) -> PageEdit | None:
    """None if the page's last import had the same content, and still stands."""
    if user:
        require(user, Right.ADMINISTER, page.document.collection)
    edit = PageEdit(page, user, Kind.IMPORT)
    digest = edit.decision.after["digest"] = hashlib.sha256(json.dumps(content, default=float).encode()).hexdigest()
    last = Decision.objects.filter(page=page, kind=Kind.IMPORT).order_by("created_at").last()
    repeated = last and last.after["digest"] == digest and not page.decisions.filter(reverts=last.pk).exists()
    return None if repeated else edit


def _worked_on(edit: PageEdit) -> list[Glyph]:
    by_people = Revision.objects.filter(decision__page=edit.page).exclude(decision__kind=Kind.IMPORT)
    touched = set(by_people.values_list("glyph", flat=True))
    return [glyph for glyph in edit.load_all() if glyph.pk in touched and glyph.state != State.SUGGESTED]


def _rows_in_new_lines(edit: PageEdit, given: Sequence[ocr.Line]) -> list[Glyph]:
    lines = [Line(page=edit.page, position=position) for position in range(1, len(given) + 1)]
    for line in lines:
        edit.place_line(line.pk, line.position)
    return rows_for(edit.page, given, lines)


def _clear_of(glyphs: list[Glyph], others: list[Glyph]) -> list[Glyph]:
    taken = covered([glyph.box for glyph in glyphs], [other.box for other in others])
    return [glyph for index, glyph in enumerate(glyphs) if index not in taken]


def _add(edit: PageEdit, row: Glyph, verified: bool) -> None:
    state = State.VERIFIED if verified else State.CONFIRMED
    row.deleted_at = edit.now
    edit.revise(row, {"deleted": False, "state": state if row.text and not row.inferred else State.SUGGESTED})


def _offset(box: ocr.Box, neighbour: ocr.Box) -> float:
    """Pixels by which a box follows its neighbour, whether their line runs down or across."""
    return max(box.centre[0] - neighbour.centre[0], box.centre[1] - neighbour.centre[1], key=abs)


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
            follows = _offset(stray.box, lines[number][index].box) > 0
            lines[number].insert(index + follows, replace(stray, inferred=True))
    return [ocr.Line(tuple(glyphs), line.role) for glyphs, line in zip(lines, given.lines, strict=True)]
