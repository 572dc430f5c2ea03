"""Copies a transcription onto a turned or split page."""

from copy import copy
from itertools import groupby

from django.db import transaction
from django.db.models import Q

from fudeato.library.models import Page
from fudeato.transcription.boxes import box_around
from fudeato.transcription.carry_past import Move, Place, copy_comments, copy_history
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.layout import Layout, PartValues, part_values
from fudeato.transcription.models import Glyph, Kind, Line, Region
from fudeato.transcription.models.glyphs import GlyphSet
from fudeato.transcription.page_edit import PageEdit, layers_of
from fudeato.transcription.progress import lock_page
from fudeato_ocr.page import RegionKind


@transaction.atomic
def carry_over(old_page: Page, new_page: Page, place: Place, turn: int = 0) -> int:
    """`place` gives a box's new place, or None if it lies on the other half. Returns the number of glyphs.

    Text without a box goes with the text before it. Of a page that nobody has worked on, only the comments are
    copied: the machine reads the new one better.
    """
    doubt = lock_page(old_page).doubt
    move, layers, copies = Move(old_page, new_page, place), layers_of(old_page.pk), []
    # What a person deleted goes along, so that the deletion can still be reverted.
    glyphs = list(GlyphSet(Glyph).filter(Q(deleted_at=None) | Q(version__gt=0), page=old_page).in_reading_order())
    is_worked_on = any(glyph.version for glyph in glyphs) and not all(glyph.deleted_at for glyph in glyphs)
    if is_worked_on or any(layers.values()):
        edit = PageEdit(new_page, None, Kind.CARRY_OVER)
        if edit.progress.version:
            return 0
        for name, text in layers.items() if move.is_first else ():
            edit.write_layer(name, text)
        copies = _copy_text(edit, move, glyphs if is_worked_on else [], turn)
        edit.progress.has_gaps, edit.progress.doubt = not is_worked_on, doubt
        edit.save()
        copy_history(move)
    copy_comments(move)
    return sum(not glyph.deleted_at for glyph in copies)


def _copy_text(edit: PageEdit, move: Move, all_glyphs: list[Glyph], turn: int) -> list[Glyph]:
    old, is_here, copies = Layout(move.old_page), move.is_first, []
    # Where no region was ever turned, the page was turned to make its text upright.
    turn *= any(region.turn for region in old.regions.values())
    regions = {pk: ordered_id() for pk in old.regions}
    for line_id, group in groupby(all_glyphs, lambda glyph: glyph.line_id):
        line, glyphs = old.lines[line_id], list(group)
        boxes = (glyph.box for glyph in sorted(glyphs, key=lambda glyph: bool(glyph.deleted_at)) if glyph.box)
        if not line.deleted and (start := next(boxes, box_around(line.outline))):
            is_here = move.place(start) is not None
        for glyph in glyphs:
            belongs = move.place(glyph.box) is not None if glyph.box else is_here
            is_here = is_here if glyph.deleted_at else belongs
            if not belongs:
                continue
            if line_id not in move.lines:
                region, move.lines[line_id] = old.regions[line.region_id], ordered_id()
                edit.layout.change_region(regions[region.pk], _moved_region(region, move.place, turn))
                edit.layout.change_line(
                    move.lines[line_id], _moved(line, move.place) | {"region": str(regions[region.pk])}
                )
            copies.append(_copy(edit, move, glyph))
    _delete_empty_parts(edit.layout, copies)
    for picture in (each for each in old.regions_in_order() if all_glyphs and each.kind == RegionKind.PICTURE):
        if (moved := _moved_region(picture, move.place, turn))["outline"]:
            edit.layout.change_region(regions[picture.pk], moved)
    return Glyph.with_deleted.bulk_create(copies, 500)


def _delete_empty_parts(layout: Layout, glyphs: list[Glyph]) -> None:
    filled = {glyph.line_id for glyph in glyphs if not glyph.deleted_at}
    filled |= {layout.lines[pk].region_id for pk in filled}
    parts: list[Region | Line] = [*layout.lines.values(), *layout.regions.values()]
    for part in parts:
        layout.change(part, {"deleted": part.pk not in filled})


def _moved_region(region: Region, place: Place, turn: int) -> PartValues:
    return _moved(region, place) | {"turn": (region.turn - turn) % 360}


def _moved(part: Region | Line, place: Place) -> PartValues:
    """Other outlines follow from the glyphs' boxes."""
    has_own_outline = part.drawn or (isinstance(part, Region) and part.kind == RegionKind.PICTURE)
    box = has_own_outline and (own := box_around(part.outline)) and place(own)
    outline = [list(corner) for corner in box.corners] if box else None
    moved = part_values(part) | {"outline": outline, "drawn": part.drawn and bool(box)}
    return moved | {"baseline": None} if isinstance(part, Line) else moved


def _copy(edit: PageEdit, move: Move, old: Glyph) -> Glyph:
    new = copy(old)
    new.pk = move.glyphs[old.pk] = ordered_id()
    new.page_id, new.line_id = edit.page.pk, move.lines[old.line_id]
    new.box, new.outline = move.box(old.box), None
    new.box_confidence = old.box_confidence if old.sure_box else None
    new.changed_at, new.verified_at = edit.now, old.verified_at and edit.now
    return new
