from collections.abc import Callable
from copy import copy

from django.db import transaction

from fudeato.library.models import Page
from fudeato.transcription.boxes import on_page
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models import Kind
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.reading import lines_of
from fudeato.transcription.values import STANDING, UNDECIDED, assign, only, values_of
from fudeato_ocr.page import Box


@transaction.atomic
def carry_over(old_page: Page, new_page: Page, place: Callable[[Box], Box | None]) -> int:
    """Copies a transcription onto a turned or split page. `place` gives a box's new place, or None to leave it out.

    A page that nobody has worked on is not copied: the machine reads the new one better.
    """
    lines = lines_of(old_page.pk)
    if not any(glyph.version for line in lines for glyph in line):
        return 0
    edit = PageEdit(new_page, None, Kind.CARRY_OVER)
    if edit.progress.total:
        return 0
    for position, line in enumerate(lines, 1):
        line_id = ordered_id()
        for old in line:
            if (box := place(old.box)) and on_page(box, new_page).area:
                edit.place_line(line_id, position)
                new = copy(old)
                new.pk, new.page_id, new.line_id, new.version = ordered_id(), new_page.pk, line_id, 0
                new.box, new.outline = on_page(box, new_page), None
                assign(new, UNDECIDED | {"deleted": True}, edit.now)
                edit.revise(new, only(values_of(old), STANDING) | {"deleted": False})
    return len(edit.save())
