"""Stores work that was done elsewhere. It has no author here, so anyone may review it."""

import hashlib
from math import dist

from django.db import transaction
from rapidfuzz.distance import Levenshtein

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Page
from fudeato.transcription.boxes import covered, twins
from fudeato.transcription.models import Decision, Glyph, Kind, Revision, State
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.to_rows import Rows, rows_for
from fudeato.transcription.values import ORDER, only, values_of
from fudeato_ocr.page import Box
from fudeato_ocr.transcription import Character, Transcription

IMPORTED_OCR = "imported OCR"
"""Stands in for a model's name on the suggestions of another program."""
_A_PIXEL = 2**-20
_RISING = (State.SUGGESTED, State.DISPUTED, State.CONFIRMED, State.VERIFIED)


@transaction.atomic
def import_transcription(page: Page, given: Transcription, user: User | None, state: str) -> bool:
    """Replaces suggestions and earlier imports, and keeps what people did here. False if it was imported before.

    Every character is stored, with or without a box, in `state`, or in the lower one that its file gives it.
    As `suggested`, it is another program's reading, which replaces no earlier import by people either.
    """
    if not (edit := _begin(page, user, given, state)):
        return False
    present, rows = edit.load_all(), _rows(page, given, state)
    kept = _worked_on(edit, state)
    edit.layout.clear()
    edit.layout.add([*rows.regions, *rows.lines])
    replaced = _place_among(edit, present, kept, rows.glyphs)
    for glyph in present:
        if glyph not in kept:
            edit.revise(glyph, {"deleted": True})
    for row in _clear_of([row for row in rows.glyphs if row not in replaced], list(kept)):
        _add(edit, row)
    for name, text in given.layers:
        edit.write_layer(name, edit.layers[name] or text)
    edit.progress.has_gaps = False
    edit.save()
    return True


@transaction.atomic
def import_some_glyphs(page: Page, given: Transcription, user: User | None, state: str) -> bool:
    """For labels that cover a part of the page. Each takes the place of what it covers; other suggestions stay."""
    if not (edit := _begin(page, user, given, state)):
        return False
    present, rows = edit.load_all(), _rows(page, given, state)
    added, places = rows.glyphs, {glyph: box for glyph in present if (box := glyph.box)}
    if places:
        added, box = _clear_of(added, list(_worked_on(edit, state))), next(iter(places.values()))
        for row in added:
            box = row.box or box._replace(y=box.y + 1)
            nearest = min(places, key=lambda glyph, box=box: dist(places[glyph].centre, box.centre))  # type: ignore[misc]
            row.line_id, row.position = nearest.line_id, nearest.position + _offset(box, places[nearest]) * _A_PIXEL
        for index in covered([glyph.box for glyph in present], [row.box for row in added]):
            edit.revise(present[index], {"deleted": True})
    else:
        edit.layout.add([*rows.regions, *rows.lines])
        edit.progress.has_gaps = not edit.progress.model_name
    for row in added:
        _add(edit, row)
    edit.save()
    return True


def _begin(page: Page, user: User | None, given: Transcription, state: str) -> PageEdit | None:
    """None if the page's last import had the same content, and still stands."""
    if user:
        require(user, Right.ADMINISTER, page.document.collection)
    edit = PageEdit(page, user, Kind.IMPORT)
    content = repr((given.regions, given.layers, str(state))).encode(errors="replace")
    digest = edit.decision.after["digest"] = hashlib.sha256(content).hexdigest()
    last = Decision.objects.filter(page=page, kind=Kind.IMPORT).order_by("created_at").last()
    repeated = last and last.after["digest"] == digest and not page.decisions.filter(reverts=last.pk).exists()
    return None if repeated else edit


def _rows(page: Page, given: Transcription, state: str) -> Rows:
    def capped(character: Character) -> Character:
        own = State.SUGGESTED if character.is_left_out else character.state or state
        return character._replace(state=min(State(own), State(state), key=_RISING.index).value)

    model_name = IMPORTED_OCR if state == State.SUGGESTED else ""
    return rows_for(page, given.with_characters(capped), model_name, drawn=True)


def _worked_on(edit: PageEdit, state: str) -> set[Glyph]:
    by_people = Revision.objects.filter(decision__page=edit.page).exclude(decision__kind=Kind.IMPORT)
    touched = set(by_people.values_list("glyph", flat=True))
    decided = {glyph for glyph in edit.load_all() if glyph.state != State.SUGGESTED or glyph.author_id}
    drafts = {glyph for glyph in edit.load_all() if glyph.text != glyph.suggested_text}
    return {
        glyph for glyph in decided | drafts if glyph.pk in touched or (glyph in decided and state == State.SUGGESTED)
    }


def _place_among(edit: PageEdit, present: list[Glyph], kept: set[Glyph], rows: list[Glyph]) -> set[Glyph]:
    """Moves people's glyphs into the imported text, and returns the rows whose places they take."""
    if not kept or not rows:
        return set()
    pairs, replaced = _same_characters(present, rows), set()
    line, position = str(rows[0].line_id), 0.0
    for index, glyph in enumerate(present):
        if index in pairs:
            row = rows[pairs[index]]
            line, position = str(row.line_id), row.position
        if glyph in kept and index in pairs:
            replaced.add(row)
            edit.revise(glyph, only(values_of(row), ORDER) | {"spans": glyph.spans or row.spans})
        elif glyph in kept:
            position += _A_PIXEL
            edit.revise(glyph, {"line": line, "position": position})
    return replaced


def _same_characters(present: list[Glyph], rows: list[Glyph]) -> dict[int, int]:
    """By their boxes where both have one, and otherwise by their place in the two texts."""
    by_box = twins([glyph.box for glyph in present], [row.box for row in rows])
    edits, taken = (
        Levenshtein.opcodes([each.text for each in present], [each.text for each in rows]),
        set(by_box.values()),
    )
    by_text = (
        (each.src_start + step, each.dest_start + step)
        for each in edits
        if each.tag in ("equal", "replace")
        for step in range(each.src_end - each.src_start)
    )
    return {old: new for old, new in by_text if new not in taken and not (present[old].box and rows[new].box)} | by_box


def _clear_of(glyphs: list[Glyph], others: list[Glyph]) -> list[Glyph]:
    taken = covered([glyph.box for glyph in glyphs], [other.box for other in others])
    return [glyph for index, glyph in enumerate(glyphs) if index not in taken]


def _add(edit: PageEdit, row: Glyph) -> None:
    state, row.state, row.deleted_at = row.state, State.SUGGESTED, edit.now
    edit.revise(row, {"deleted": False, "state": state})


def _offset(box: Box, neighbour: Box) -> float:
    """Pixels by which a box follows its neighbour, whether their line runs down or across."""
    return max(box.centre[0] - neighbour.centre[0], box.centre[1] - neighbour.centre[1], key=abs)
