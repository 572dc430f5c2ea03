"""The machine's side of a page. It makes no revisions, and changes only glyphs that have none."""

from uuid import UUID

from django.db import transaction
from django.utils import timezone

from fudeato.library.models import Page
from fudeato.rows import write
from fudeato.transcription.boxes import covered, twins
from fudeato.transcription.from_ocr import rows_for
from fudeato.transcription.leases import is_open
from fudeato.transcription.models import Decision, Glyph, Kind, Line
from fudeato.transcription.page_edit import storing_glyphs, storing_lines
from fudeato.transcription.progress import lock_page, recount
from fudeato_ocr import page as ocr

_STEP = 2**-12
_READING = ("text", "legibility", "model_name", "suggested_text", "confidence", "candidates", "inferred")


@transaction.atomic
def store_suggestions(page: Page, found: ocr.Page, model_name: str) -> bool:
    """False if someone has the page open. Someone who opened it before it had any glyphs is waiting for them."""
    progress = lock_page(page)
    existing = [glyph for glyph in Glyph.with_deleted.filter(page=page) if glyph.version or not glyph.deleted_at]
    if existing and is_open(page):
        return False
    if not progress.blank:
        if not any(glyph.version for glyph in existing):
            _replace(page, found, model_name, existing)
        elif progress.has_gaps or not (progress.model_name or _was_imported(page)):
            _fill_gaps(page, found, model_name, [glyph for glyph in existing if not glyph.deleted_at])
        else:
            _refresh_readings(page, found, model_name, [glyph for glyph in existing if not glyph.version])
    progress.model_name, progress.has_gaps = model_name, False
    recount(progress)
    return True


def _replace(page: Page, found: ocr.Page, model_name: str, existing: list[Glyph]) -> None:
    """Ids carry over where boxes match, so that links and unsent decisions still find their glyph."""
    lines = list(Line.objects.filter(page=page).order_by("position")[: len(found.lines)])
    lines += [Line(page=page) for _ in found.lines[len(lines) :]]
    for position, line in enumerate(lines, 1):
        line.position = position
    rows = rows_for(page, found.lines, lines, model_name)
    for new, old in twins([row.box for row in rows], [glyph.box for glyph in existing]).items():
        rows[new].pk = existing[old].pk
    write(storing_lines(lines), storing_glyphs(rows))
    gone, now = {glyph.pk for glyph in existing} - {row.pk for row in rows}, timezone.now()
    Glyph.objects.filter(pk__in=gone).update(deleted_at=now, changed_at=now)


def _refresh_readings(page: Page, found: ocr.Page, model_name: str, untouched: list[Glyph]) -> None:
    """People have built on the page's boxes and order, so those stay."""
    rows = rows_for(page, found.lines, [Line(page=page)] * len(found.lines), model_name)
    pairs = twins([glyph.box for glyph in untouched], [row.box for row in rows])
    for old, new in pairs.items():
        for name in (*_READING, "changed_at"):
            setattr(untouched[old], name, getattr(rows[new], name))
    write(storing_glyphs(untouched[old] for old in pairs))


def _fill_gaps(page: Page, found: ocr.Page, model_name: str, present: list[Glyph]) -> None:
    """After a partial import, or when someone began before the first reading came. Their glyphs keep their order."""
    lines = [Line(page=page) for _ in found.lines]
    rows = rows_for(page, found.lines, lines, model_name)
    boxes, present_boxes = [row.box for row in rows], [glyph.box for glyph in present]
    anchors = {rows[new].pk: present[old] for new, old in twins(boxes, present_boxes).items()}
    taken = {rows[index].pk for index in covered(boxes, present_boxes)}
    positions = dict(Line.objects.filter(page=page).values_list("pk", "position"))
    position = min(positions.values(), default=0) - 1
    for line in lines:
        run = [row for row in rows if row.line_id == line.pk]
        if anchor := next((anchors[row.pk] for row in run if row.pk in anchors), None):
            position = positions[anchor.line_id]
            _weave(run, anchors, anchor)
        position = line.position = position + _STEP
    write(storing_lines(lines), storing_glyphs(row for row in rows if row.pk not in taken))


def _weave(run: list[Glyph], anchors: dict[UUID, Glyph], first: Glyph) -> None:
    """Puts each row just behind the last glyph that was already there, and the opening ones before the first."""
    line_id, position = first.line_id, first.position - (len(run) + 1) * _STEP
    for row in run:
        if anchor := anchors.get(row.pk):
            line_id, position = anchor.line_id, anchor.position
        position += _STEP
        row.line_id, row.position = line_id, position


def _was_imported(page: Page) -> bool:
    return Decision.objects.filter(page=page, kind__in=(Kind.IMPORT, Kind.CARRY_OVER)).exists()
