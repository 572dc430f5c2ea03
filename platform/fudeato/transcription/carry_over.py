"""Copies a transcription onto a turned or split page."""

from collections.abc import Callable
from copy import copy

from django.db import transaction

from fudeato.library.models import Page
from fudeato.transcription.boxes import box_around, on_page
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.layout import Layout, part_values
from fudeato.transcription.models import Glyph, Kind, Line, Region
from fudeato.transcription.page_edit import PageEdit, layers_of
from fudeato.transcription.reading import lines_of
from fudeato.transcription.values import STANDING, UNDECIDED, Values, assign, only, values_of
from fudeato_ocr.page import Box

Place = Callable[[Box], Box | None]


@transaction.atomic
def carry_over(old_page: Page, new_page: Page, place: Place, turn: int = 0) -> int:
    """`place` gives a box's new place, or None if it lies on the other half. Returns the number of glyphs.

    Text without a box goes with the text before it. A page that nobody has worked on is not copied: the machine
    reads the new one better.
    """
    lines, old, layers = lines_of(old_page.pk), Layout(old_page), layers_of(old_page.pk)
    is_worked_on = any(glyph.version for line in lines for glyph in line)
    if not is_worked_on and not any(layers.values()):
        return 0
    edit = PageEdit(new_page, None, Kind.CARRY_OVER)
    if edit.progress.version:
        return 0
    is_here = place(Box(old_page.width - 1, 0, 1, 1)) is not None
    for name, text in layers.items() if is_here else ():
        edit.write_layer(name, text)
    # Where no region was ever turned, the page was turned to make its text upright.
    turn *= any(region.turn for region in old.regions.values())
    ids = {pk: ordered_id() for pk in (*old.regions, *old.lines)}
    for glyphs in lines if is_worked_on else ():
        line = old.lines[glyphs[0].line_id]
        if start := next((glyph.box for glyph in glyphs if glyph.box), box_around(line.outline)):
            is_here = place(start) is not None
        for glyph in glyphs:
            if is_here := place(glyph.box) is not None if glyph.box else is_here:
                if ids[line.pk] not in edit.layout.lines:
                    region = old.regions[line.region_id]
                    edit.layout.change_region(
                        ids[region.pk], _moved(region, place) | {"turn": (region.turn - turn) % 360}
                    )
                    edit.layout.change_line(ids[line.pk], _moved(line, place) | {"region": str(ids[region.pk])})
                _copy(edit, glyph, edit.layout.lines[ids[line.pk]], place)
    edit.progress.has_gaps = not is_worked_on
    return len(edit.save())


def _moved(part: Region | Line, place: Place) -> Values:
    box = part.drawn and (drawn := box_around(part.outline)) and place(drawn)
    shape = {"outline": [list(corner) for corner in box.corners] if box else None, "drawn": bool(box)}
    return part_values(part) | shape | ({"baseline": None} if isinstance(part, Line) else {})


def _copy(edit: PageEdit, old: Glyph, line: Line, place: Place) -> None:
    new = copy(old)
    new.pk, new.page_id, new.line_id, new.version = ordered_id(), edit.page.pk, line.pk, 0
    new.box, new.outline = (box := old.box and place(old.box)) and on_page(box, edit.page), None
    new.box_confidence = old.box_confidence if old.sure_box else None
    assign(new, UNDECIDED | {"deleted": True}, edit.now)
    edit.revise(new, only(values_of(old), STANDING) | {"deleted": False})
