"""A glyph as plain values: the form in which changes are compared, recorded and reverted."""

from collections.abc import Container, Iterable, Mapping
from datetime import datetime
from typing import Any, TypedDict, cast
from uuid import UUID

from fudeato.transcription.models import Glyph, State
from fudeato.transcription.models.glyphs import spans_from
from fudeato_ocr.page import Box, Role
from fudeato_ocr.spans import SpanKind, is_unsure, role_of, spans_for

Points = list[list[int]]


class Values(TypedDict, total=False):
    """All of a glyph's values, or only those that a change touches."""

    line: str
    position: float
    text: str
    legibility: str
    spans: list[Mapping[str, Any]]
    """Each as `Span.to_json` gives it."""
    box: list[int] | None
    outline: Points | None
    placed_by: str
    box_confidence: float | None
    state: str
    author: int | None
    reviewer: int | None
    objector: int | None
    flag: str
    deleted: bool
    role: str
    unsure: bool
    """With `role`, what version 1.0 had in place of `spans`. `upgraded` removes both."""


ORDER = ("line", "position")
READING = ("text", "legibility", "spans")
PLACE = ("box", "outline", "placed_by", "box_confidence")
CONTENT = (*ORDER, *READING, "box", "outline")
STANDING = ("state", "author", "reviewer", "objector", "flag")
UNDECIDED: Values = {"state": State.SUGGESTED, "author": None, "reviewer": None, "objector": None, "flag": ""}
UNPLACED: Values = {"box": None, "outline": None, "placed_by": "", "box_confidence": None}


def values_of(glyph: Glyph) -> Values:
    return {
        "line": str(glyph.line_id),
        "position": glyph.position,
        "text": glyph.text,
        "legibility": glyph.legibility,
        "spans": glyph.spans,
        "box": None if glyph.x is None else cast("list[int]", [glyph.x, glyph.y, glyph.width, glyph.height]),
        "outline": glyph.outline,
        "placed_by": glyph.placed_by,
        "box_confidence": glyph.box_confidence,
        "state": glyph.state,
        "author": glyph.author_id,
        "reviewer": glyph.reviewer_id,
        "objector": glyph.objector_id,
        "flag": glyph.flag,
        "deleted": glyph.deleted_at is not None,
    }


def assign(glyph: Glyph, values: Values, now: datetime) -> None:
    wanted = values_of(glyph) | values
    glyph.line_id, glyph.position = UUID(wanted["line"]), wanted["position"]
    glyph.text, glyph.legibility = wanted["text"], wanted["legibility"]
    if wanted["spans"] != glyph.spans:
        glyph.set_spans(spans_from(wanted["spans"]))
    glyph.box, glyph.outline = Box(*wanted["box"]) if wanted["box"] else None, wanted["outline"]
    glyph.placed_by, glyph.box_confidence = wanted["placed_by"], wanted["box_confidence"]
    glyph.state, glyph.flag = wanted["state"], wanted["flag"]
    glyph.author_id, glyph.reviewer_id, glyph.objector_id = wanted["author"], wanted["reviewer"], wanted["objector"]
    glyph.deleted_at = (glyph.deleted_at or now) if wanted["deleted"] else None
    glyph.verified_at = (glyph.verified_at or now) if glyph.state == State.VERIFIED else None
    glyph.changed_at = now


def only(values: Values, keys: Iterable[str]) -> Values:
    source: Mapping[str, object] = values
    return cast(Values, {key: source[key] for key in keys})


def without(values: Values, keys: Container[str]) -> Values:
    return only(values, (key for key in values if key not in keys))


def differing(first: Values, second: Values) -> set[str]:
    """The names of those in `first` that `second` has otherwise."""
    other: Mapping[str, object] = second
    return {key for key, value in first.items() if value != other[key]}


def same_reading(first: Values, second: Values) -> bool:
    """Whether someone who agreed with one has agreed with the other."""
    if first["deleted"] or second["deleted"]:
        return first["deleted"] == second["deleted"]
    return only(first, READING) == only(second, READING)


def upgraded(values: Values, known: Values) -> Values:
    """Version 1.0 had `role` and `unsure` in place of spans. Those of `known` stay, as far as they say the same."""
    if "role" not in values and "unsure" not in values:
        return values
    spans = spans_from(known["spans"])
    role, unsure = Role(values.get("role", role_of(spans))), values.get("unsure", is_unsure(spans))
    if role != role_of(spans):
        spans = spans_for(role)
    if unsure != is_unsure(spans):
        spans = (*(span for span in spans if span.kind != SpanKind.UNSURE), *spans_for(Role.MAIN, unsure))
    return without(values, ("role", "unsure")) | {"spans": [span.to_json() for span in spans]}
