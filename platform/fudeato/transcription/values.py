"""A glyph as plain values: the form in which changes are compared, recorded and reverted."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any
from uuid import UUID

from fudeato.transcription.models import Glyph, State
from fudeato_ocr.page import Box

Values = dict[str, Any]

ORDER = ("line", "position")
READING = ("box", "text", "role", "legibility", "unsure")
CONTENT = (*ORDER, *READING, "outline")
STANDING = ("state", "author", "reviewer", "flag")
UNDECIDED: Values = {"state": State.SUGGESTED, "author": None, "reviewer": None, "flag": ""}


def values_of(glyph: Glyph) -> Values:
    return {
        "line": str(glyph.line_id),
        "position": glyph.position,
        "box": list(glyph.box),
        "outline": glyph.outline,
        "text": glyph.text,
        "role": glyph.role,
        "legibility": glyph.legibility,
        "unsure": glyph.unsure,
        "state": glyph.state,
        "author": glyph.author_id,
        "reviewer": glyph.reviewer_id,
        "flag": glyph.flag,
        "deleted": glyph.deleted_at is not None,
    }


def assign(glyph: Glyph, values: Values, now: datetime) -> None:
    wanted = values_of(glyph) | values
    glyph.line_id, glyph.position = UUID(wanted["line"]), wanted["position"]
    glyph.box, glyph.outline = Box(*wanted["box"]), wanted["outline"]
    glyph.text, glyph.role = wanted["text"], wanted["role"]
    glyph.legibility, glyph.unsure = wanted["legibility"], wanted["unsure"]
    glyph.state, glyph.flag = wanted["state"], wanted["flag"]
    glyph.author_id, glyph.reviewer_id = wanted["author"], wanted["reviewer"]
    glyph.deleted_at = (glyph.deleted_at or now) if wanted["deleted"] else None
    glyph.verified_at = (glyph.verified_at or now) if glyph.state == State.VERIFIED else None
    glyph.changed_at = now


def only(values: Values, keys: Iterable[str]) -> Values:
    return {key: values[key] for key in keys}


def same_reading(first: Values, second: Values) -> bool:
    """Whether someone who agreed with one has agreed with the other."""
    if first["deleted"] or second["deleted"]:
        return bool(first["deleted"] == second["deleted"])
    return all(first[key] == second[key] for key in READING)
