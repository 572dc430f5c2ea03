"""Reads pages' lines and glyphs as records. What was not asked for becomes a gap here, and nowhere else."""

from collections.abc import Collection, Iterable
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db import models
from django.db.models.functions import Cast
from django.utils.translation import gettext_lazy as _

from fudeato.corpus.records import GAP, GlyphRecord, LineRecord
from fudeato.transcription.models import Glyph, State
from fudeato_ocr.page import Box


class Include(models.TextChoices):
    VERIFIED = "verified", _("Verified glyphs only")
    CONFIRMED = "confirmed", _("Also those that await review")
    ALL = "all", _("Also disputed glyphs and the machine's suggestions")


STATES: dict[str, list[str]] = {
    Include.VERIFIED: [State.VERIFIED.value],
    Include.CONFIRMED: [State.VERIFIED.value, State.CONFIRMED.value],
    Include.ALL: [State.VERIFIED.value, State.CONFIRMED.value, State.DISPUTED.value, State.SUGGESTED.value],
}
_COLUMNS = ("text", "role", "state", "x", "y", "width", "height", "outline", "legibility", "unsure")


def lines_by_page(page_ids: Iterable[int], include: str) -> dict[int, list[LineRecord]]:
    """In one query. The caller has checked permission."""
    lines: dict[int, list[LineRecord]] = {page_id: [] for page_id in page_ids}
    # As text, because making a UUID object costs more than all the rest of a row.
    ids = Cast("line_id", models.TextField()), Cast("id", models.TextField())
    # Naming the pages of the lines too keeps the planner from reading every line of the site.
    glyphs = Glyph.objects.all().filter(page__in=list(lines), line__page__in=list(lines)).in_reading_order()
    states = STATES[include]
    for (page_id, line_id), rows in groupby(glyphs.values_list("page_id", *ids, *_COLUMNS), itemgetter(0, 1)):
        lines[page_id].append(LineRecord(line_id, [_record(row, states) for row in rows]))
    return lines


def _record(row: tuple[Any, ...], states: Collection[str]) -> GlyphRecord:
    glyph_id, text, role, state, x, y, width, height, outline, legibility, unsure = row[2:]
    box = Box(x, y, width, height)
    if state not in states or not text:
        return GlyphRecord(glyph_id, GAP, role, state, box, is_gap=True)
    return GlyphRecord(glyph_id, text, role, state, box, outline and tuple(map(tuple, outline)), legibility, unsure)
