"""The machine's side of a page. It makes no revisions, and changes only glyphs that have none."""

from django.db import transaction
from django.utils import timezone

from fudeato.library.models import Page
from fudeato.transcription.boxes import covered, twins
from fudeato.transcription.from_ocr import rows_for
from fudeato.transcription.leases import is_open
from fudeato.transcription.models import Decision, Glyph, Kind, Line
from fudeato.transcription.page_edit import write_glyphs, write_lines
from fudeato.transcription.progress import lock_page, recount
from fudeato_ocr import page as ocr

_READING = ("text", "legibility", "model_name", "suggested_text", "confidence", "candidates", "inferred")


@transaction.atomic
def store_suggestions(page: Page, found: ocr.Page, model_name: str) -> bool:
    """False if someone has the page open. Someone who opened it before it had any glyphs is waiting for them."""
    progress = lock_page(page)
    existing = [glyph for glyph in Glyph.with_deleted.filter(page=page) if glyph.version or not glyph.deleted_at]
    if existing and is_open(page):
        return False
    if progress.blank:
        pass
    elif not any(glyph.version for glyph in existing):
        _replace(page, found, model_name, existing)
    elif progress.model_name or Decision.objects.filter(page=page, kind=Kind.IMPORT).exists():
        _refresh_readings(page, found, model_name, [glyph for glyph in existing if not glyph.version])
    else:
        _add_around(page, found, model_name, [glyph for glyph in existing if not glyph.deleted_at])
    progress.model_name = model_name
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
    write_lines(lines)
    write_glyphs(rows)
    gone, now = {glyph.pk for glyph in existing} - {row.pk for row in rows}, timezone.now()
    Glyph.objects.filter(pk__in=gone).update(deleted_at=now, changed_at=now)


def _refresh_readings(page: Page, found: ocr.Page, model_name: str, untouched: list[Glyph]) -> None:
    """People have built on the page's boxes and order, so those stay."""
    rows = rows_for(page, found.lines, [Line(page=page)] * len(found.lines), model_name)
    pairs = twins([glyph.box for glyph in untouched], [row.box for row in rows])
    for old, new in pairs.items():
        for name in (*_READING, "changed_at"):
            setattr(untouched[old], name, getattr(rows[new], name))
    write_glyphs(untouched[old] for old in pairs)


def _add_around(page: Page, found: ocr.Page, model_name: str, drawn: list[Glyph]) -> None:
    """For a page on which someone began before its first reading came."""
    last = max(Line.objects.filter(page=page).values_list("position", flat=True), default=0)
    lines = [Line(page=page, position=last + number) for number in range(1, len(found.lines) + 1)]
    rows = rows_for(page, found.lines, lines, model_name)
    taken = covered([row.box for row in rows], [glyph.box for glyph in drawn])
    write_lines(lines)
    write_glyphs(row for index, row in enumerate(rows) if index not in taken)
