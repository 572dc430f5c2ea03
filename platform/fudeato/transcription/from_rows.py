"""Reads pages as transcriptions. What was not asked for is left out here, and nowhere else."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db import models
from django.db.models.functions import Cast

from fudeato.transcription.models import Glyph, Layer, Line, Region, State
from fudeato.transcription.models.glyphs import spans_from
from fudeato_ocr import transcription as plain
from fudeato_ocr.page import Box, Cell, Outline, RegionKind

_COLUMNS = ("text", "state", "x", "y", "width", "height", "outline", "placed_by", "box_confidence")


def transcriptions_of(
    page_ids: Iterable[int], states: Collection[str] = State.values
) -> dict[int, plain.Transcription]:
    """In four queries. Empty lines are passed over. The caller has checked permission."""
    pages = list(page_ids)
    characters, lines, regions, layers = (
        _characters(pages, states),
        defaultdict(list),
        defaultdict(list),
        defaultdict(list),
    )
    for line in Line.objects.filter(page__in=pages, deleted=False).order_by("position", "id"):
        if written := characters.get(str(line.pk)):
            lines[line.region_id].append(_line(line, written))
    for region in Region.objects.filter(page__in=pages, deleted=False).order_by("position", "id"):
        if lines[region.pk] or region.label or region.kind != RegionKind.TEXT:
            regions[region.page_id].append(_region(region, lines[region.pk]))
    for layer in Layer.objects.filter(page__in=pages).exclude(text="").order_by("name"):
        layers[layer.page_id].append((layer.name, layer.text))
    return {pk: plain.Transcription(tuple(regions[pk]), layers=tuple(layers[pk])) for pk in pages}


def _characters(pages: list[int], states: Collection[str]) -> dict[str, tuple[plain.Character, ...]]:
    # As text, because making a UUID object, or parsing an empty list, costs more than all the rest of a row.
    ids = Cast("line_id", models.TextField()), Cast("id", models.TextField())
    spans = models.Case(models.When(~models.Q(spans=[]), then="spans"))
    rows = (
        Glyph.objects.filter(page__in=pages).order_by("line_id", "position", "id").values_list(*ids, spans, *_COLUMNS)
    )
    return {line: tuple(_character(row, states) for row in group) for line, group in groupby(rows, itemgetter(0))}


def _character(row: tuple[Any, ...], states: Collection[str]) -> plain.Character:
    _, glyph_id, spans, text, state, x, y, width, height, outline, placed_by, confidence = row
    is_left_out = state not in states or not text or (text == plain.LEFT_OUT and state == State.SUGGESTED)
    return plain.Character(
        plain.LEFT_OUT if is_left_out else text,
        None if x is None else Box(x, y, width, height),
        spans_from(spans) if spans else (),
        state,
        None if is_left_out else _points(outline),
        placed_by,
        confidence or 0.0,
        glyph_id,
        is_left_out,
    )


def _line(row: Line, characters: tuple[plain.Character, ...]) -> plain.Line:
    cell = Cell(*row.cell) if row.cell else None
    return plain.Line(characters, _points(row.outline), _points(row.baseline), row.indent, cell, row.folio, str(row.pk))


def _region(row: Region, lines: list[plain.Line]) -> plain.Region:
    kind = RegionKind(row.kind)
    return plain.Region(tuple(lines), _points(row.outline), kind, row.turn, row.horizontal, row.label, str(row.pk))


def _points(stored: list[list[int]] | None) -> Outline | None:
    return tuple((x, y) for x, y in stored) if stored else None
