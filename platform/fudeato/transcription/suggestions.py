"""Stores the machine's reading of a page, or of a part of it, around what people have done there."""

from collections.abc import Iterable
from statistics import fmean
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from fudeato.library.models import Page
from fudeato.transcription.boxes import box_around, covered, lies_in, twins
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.layout import part_values
from fudeato.transcription.leases import is_open
from fudeato.transcription.machine_edit import MachineEdit
from fudeato.transcription.models import Decision, Glyph, Kind, Line, PageProgress, Region, State
from fudeato.transcription.to_rows import Rows, rows_for
from fudeato_ocr import page as ocr
from fudeato_ocr.errors import InputError
from fudeato_ocr.nesting import transcription_of
from fudeato_ocr.spans import IN_THE_COLUMN
from fudeato_ocr.transcription import LEFT_OUT, PlacedBy

WELL_PLACED = 0.8
"""With a smaller share of the typed characters found, nobody can say which of the page's lines are still to do."""
_STEP = 2**-12
_READING = ("text", "legibility", "model_name", "suggested_text", "confidence", "candidates", "inferred")


def wants_suggestions(page: Page) -> bool:
    """Not if an import has given all its text."""
    if not _was_imported(page) or PageProgress.objects.filter(page=page, has_gaps=True).exists():
        return True
    glyphs = list(Glyph.objects.filter(page=page))
    return not glyphs or any(_is_the_machines(glyph) and glyph.box for glyph in glyphs)


def main_confidences(found: ocr.Page) -> list[float]:
    """Ruby is small and always doubtful. It makes a page easier for a person, and teaches the machine nothing."""
    return [glyph.confidence for line in found.lines if line.role != ocr.Role.RUBY for glyph in line.glyphs]


@transaction.atomic
def store_suggestions(page: Page, found: ocr.Page, model_name: str) -> bool:
    """False if someone has the page open. Someone who opened it before it had any reading is waiting for one."""
    edit, rows = MachineEdit(page), rows_for(page, transcription_of(found), model_name)
    is_first = edit.progress.has_gaps or not (edit.progress.model_name or _was_imported(page))
    if (edit.present or edit.has_revisions) and not is_first and is_open(page):
        return False
    if not edit.progress.blank:
        if not edit.has_revisions and not _was_arranged(page):
            _replace(edit, rows)
        elif is_first:
            _fill_gaps(edit, rows)
        else:
            _refresh_readings(edit, rows)
    edit.progress.model_name, edit.progress.has_gaps = model_name, False
    confidences = main_confidences(found)
    edit.progress.doubt = 1 - fmean(confidences) if confidences else None
    edit.save()
    return True


@transaction.atomic
def store_reading_of(part: Region | Line, found: ocr.Page, model_name: str) -> None:
    """Someone asked for it, so it replaces the untouched suggestions there, though the page is open."""
    edit, rows = MachineEdit(part.page), rows_for(part.page, transcription_of(found), model_name)
    part = edit.layout.lines[part.pk] if isinstance(part, Line) else edit.layout.regions[part.pk]
    own = {line.pk for line in edit.layout.lines.values() if part.pk in (line.pk, line.region_id)}
    kept, area = [glyph for glyph in edit.present if glyph.version], box_around(part.outline)
    if isinstance(part, Line) and any(glyph.line_id in own for glyph in kept):
        raise InputError(_("Someone has worked on this line, so the machine leaves it as it is."))
    worked_on = {glyph.line_id for glyph in kept}
    untouched = [glyph for glyph in edit.present if glyph.line_id not in worked_on]
    edit.withdraw(glyph for glyph in untouched if glyph.line_id in own or lies_in(glyph.box, area))
    taken = _taken(rows, edit.present)
    taken |= {glyph for glyph in rows.glyphs if area and not lies_in(glyph.box, area)}
    free = [(line, run) for line, run in rows.by_line() if 2 * len(taken.intersection(run)) < len(run)]
    if isinstance(part, Line):
        for position, glyph in enumerate((glyph for _line, run in free for glyph in run), 1):
            glyph.line_id, glyph.position = part.pk, position
            edit.store([glyph])
    else:
        _add_lines(edit, part, free)
    edit.progress.model_name = edit.progress.model_name or model_name
    edit.save()


def _add_lines(edit: MachineEdit, region: Region, found: list[tuple[Line, list[Glyph]]]) -> None:
    last = max((line.position for line in edit.layout.lines.values() if line.region_id == region.pk), default=0)
    for number, (line, run) in enumerate(found, 1):
        line.region_id, line.position = region.pk, last + number
        edit.layout.add([line])
        edit.store(run)


def _replace(edit: MachineEdit, rows: Rows) -> None:
    """Ids carry over, by order and where boxes match, so that links and unsent decisions still find their place."""
    old_lines, old_regions, existing = edit.layout.lines_in_order(), edit.layout.regions_in_order(), edit.present
    ids = {
        new.pk: old.pk
        for new, old in (*zip(rows.regions, old_regions, strict=False), *zip(rows.lines, old_lines, strict=False))
    }
    pairs = ((rows.glyphs[new], existing[old]) for new, old in _twins(rows.glyphs, existing).items())
    ids |= {new.pk: old.pk for new, old in pairs if new.role == old.role}
    edit.layout.clear()
    for region in rows.regions:
        edit.layout.change_region(ids.get(region.pk, region.pk), part_values(region))
    for line in rows.lines:
        line.region_id = ids.get(line.region_id, line.region_id)
        edit.layout.change_line(ids.get(line.pk, line.pk), part_values(line))
    for glyph in rows.glyphs:
        glyph.pk, glyph.line_id = ids.get(glyph.pk, glyph.pk), ids.get(glyph.line_id, glyph.line_id)
    edit.withdraw(existing)
    edit.store(rows.glyphs)


def _refresh_readings(edit: MachineEdit, rows: Rows) -> None:
    """People have built on the page's boxes and order, so those stay. So does the turn that they left a region with."""
    stored_turns = _turns(edit.layout.regions.values(), edit.layout.lines.values())
    unread, turns = [glyph for glyph in edit.present if _is_the_machines(glyph)], _turns(rows.regions, rows.lines)
    for old, new in _twins(unread, rows.glyphs).items():
        if stored_turns[unread[old].line_id] != turns[rows.glyphs[new].line_id]:
            continue
        for name in _READING:
            setattr(unread[old], name, getattr(rows.glyphs[new], name))
        edit.store([unread[old]])


def _turns(regions: Iterable[Region], lines: Iterable[Line]) -> dict[UUID, int]:
    """By line."""
    turns = {region.pk: region.turn for region in regions}
    return {line.pk: turns[line.region_id] for line in lines}


def _is_the_machines(glyph: Glyph) -> bool:
    """An untouched suggestion, or a box whose reading an imported file left out."""
    return not glyph.version or (glyph.text == LEFT_OUT and glyph.state == State.SUGGESTED and not glyph.model_name)


def _fill_gaps(edit: MachineEdit, rows: Rows) -> None:
    """After a partial import, or when someone began before the first reading came. Their glyphs keep their order."""
    present, layout = edit.present, edit.layout
    written = [glyph for glyph in present if glyph.role in IN_THE_COLUMN and glyph.text.strip()]
    if sum(bool(glyph.box) for glyph in written) < WELL_PLACED * len(written):
        return
    anchors = {rows.glyphs[new].pk: present[old] for new, old in _twins(rows.glyphs, present).items()}
    taken, claimed = _taken(rows, present), [each for each in layout.regions_in_order() if each.turn]
    lines, regions = layout.lines_in_order(), layout.regions_in_order()
    areas = [box_around(part.outline) for part in (*claimed, *(line for line in lines if line.drawn))]
    region = regions[0].pk if regions else layout.change_region(ordered_id(), {"position": 1}).pk
    position = min((line.position for line in lines), default=0) - 1
    apart = {each.pk: each for each in rows.regions if each.turn or each.kind == ocr.RegionKind.PICTURE}
    for each in apart.values():
        each.position += max((known.position for known in regions), default=1)
    layout.add(each for each in apart.values() if each.kind == ocr.RegionKind.PICTURE)
    for line, run in rows.by_line():
        if anchor := next((anchors[row.pk] for row in run if row.pk in anchors), None):
            region, position = layout.lines[anchor.line_id].region_id, layout.lines[anchor.line_id].position
            if anchor.placed_by != PlacedBy.PERSON:
                continue  # The line was typed, and people own its text.
            _weave(run, anchors, anchor)
        elif any(lies_in(run[len(run) // 2].box, area) for area in areas):
            continue
        elif line.region_id in apart:
            layout.add([apart[line.region_id], line])
        else:
            position += _STEP
            line.region_id, line.position = region, position
            layout.add([line])
        edit.store(row for row in run if row not in taken)


def _weave(run: list[Glyph], anchors: dict[UUID, Glyph], first: Glyph) -> None:
    """Puts each row just behind the last glyph that was already there, and the opening ones before the first."""
    line_id, position = first.line_id, first.position - (len(run) + 1) * _STEP
    for row in run:
        if anchor := anchors.get(row.pk):
            line_id, position = anchor.line_id, anchor.position
        position += _STEP
        row.line_id, row.position = line_id, position


def _twins(firsts: list[Glyph], seconds: list[Glyph]) -> dict[int, int]:
    return twins([glyph.box for glyph in firsts], [glyph.box for glyph in seconds])


def _taken(rows: Rows, present: list[Glyph]) -> set[Glyph]:
    return {rows.glyphs[index] for index in covered([row.box for row in rows.glyphs], [each.box for each in present])}


def _was_imported(page: Page) -> bool:
    return Decision.objects.filter(page=page, kind__in=(Kind.IMPORT, Kind.CARRY_OVER)).exists()


def _was_arranged(page: Page) -> bool:
    return Decision.objects.filter(page=page, after__has_any_keys=["regions", "lines"]).exists()
