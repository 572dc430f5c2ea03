"""Stores the boxes that alignment found. It changes no text, and no box that a person placed."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple
from uuid import UUID

from django.db import transaction

from fudeato.library.models import Page
from fudeato.transcription.boxes import covered, on_page, twins
from fudeato.transcription.machine_edit import MachineEdit
from fudeato.transcription.models import Glyph
from fudeato.transcription.to_rows import MAX_CANDIDATES
from fudeato_ocr import page as ocr
from fudeato_ocr.spans import IN_THE_COLUMN
from fudeato_ocr.transcription import SURE_BOX, PlacedBy


class Placement(NamedTuple):
    text: str
    """As it was when alignment began."""
    found: ocr.Glyph | None


@transaction.atomic
def store_placements(page: Page, placements: Mapping[UUID, Placement]) -> None:
    """A line that was typed on meanwhile stays as it is, and is aligned again."""
    edit, lines = MachineEdit(page), defaultdict(list)
    for glyph in edit.present:
        lines[glyph.line_id].append(glyph)
    waiting = [line for line in lines.values() if any(glyph.box_confidence is None for glyph in line)]
    ready = [line for line in waiting if all(g.pk in placements and placements[g.pk].text == g.text for g in line)]
    by_people = [glyph.box for glyph in edit.present if glyph.placed_by == PlacedBy.PERSON]
    for line in ready:
        found = [placements[glyph.pk].found for glyph in line]
        taken = covered([each.box if each else None for each in found], by_people)
        taken -= {index for index, glyph in enumerate(line) if glyph.placed_by == PlacedBy.PERSON}
        found = [None if index in taken else each for index, each in enumerate(found)]
        outbid = covered(
            [glyph.box for glyph in line], [each.box for each in found if each and each.confidence >= SURE_BOX]
        )
        for index, glyph in enumerate(line):
            if _place(page, glyph, found[index], index in outbid):
                edit.store([glyph])
    _withdraw_doubles(edit, list(lines.values()), [glyph for line in ready for glyph in line if glyph.version])
    edit.save()


def _place(page: Page, glyph: Glyph, found: ocr.Glyph | None, is_outbid: bool) -> bool:
    """Says whether the glyph changed. A sure box gives way only to another sure one."""
    is_elsewhere = not (found and twins([glyph.box], [found.box]))
    if glyph.placed_by == PlacedBy.PERSON:
        if waits := glyph.box_confidence is None:
            glyph.box_confidence = round(float(found.confidence), 4) if found and not is_elsewhere else 0
        return waits
    if glyph.sure_box and not (is_elsewhere and found.confidence >= SURE_BOX if found else is_outbid):
        return False
    if found and (box := on_page(found.box, page)).area:
        glyph.box, glyph.outline = box, [list(point) for point in found.outline] if found.outline else None
        glyph.placed_by, glyph.box_confidence = PlacedBy.ALIGNMENT, round(float(found.confidence), 4)
        others = [[each.text, round(float(each.confidence), 4)] for each in found.candidates[:MAX_CANDIDATES]]
        glyph.candidates = glyph.candidates or others
        return True
    # Alignment looks in the column alone, so retyped ruby keeps its box, as a doubtful one.
    if glyph.role in IN_THE_COLUMN:
        glyph.box, glyph.outline, glyph.placed_by = None, None, ""
    glyph.box_confidence = 0
    return True


def _withdraw_doubles(edit: MachineEdit, lines: list[list[Glyph]], placed: list[Glyph]) -> None:
    """A line that was typed before its suggestion came would otherwise be on the page twice."""
    boxes = [glyph.box for glyph in placed]
    for line in lines:
        column = [glyph.box for glyph in line if glyph.role in IN_THE_COLUMN]
        if not any(glyph.version for glyph in line) and 2 * len(covered(column, boxes)) > len(column):
            edit.withdraw(line)
