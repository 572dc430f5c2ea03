"""Checks what the browser sent. See docs/editor-protocol.md."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from fudeato.library.models import Page
from fudeato.transcription.boxes import on_page
from fudeato.transcription.models import Kind, Legibility
from fudeato.transcription.models.glyphs import MAX_TEXT, PLACEHOLDERS
from fudeato.transcription.values import Values
from fudeato_ocr.errors import InputError
from fudeato_ocr.page import Box, Role

MAX_CHANGES = 20_000
MAX_OUTLINE_POINTS = 2_000
MAX_COMMENT = 2_000
KINDS = (Kind.EDIT, Kind.SPLIT, Kind.MERGE, Kind.SEND_BACK, Kind.DISPUTE, Kind.BLANK, Kind.REVERT)

# PostgreSQL or XML cannot hold these.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\t\n\r\x85\u2028\u2029]")


@dataclass(frozen=True)
class Change:
    glyph_id: UUID
    was: Values
    now: Values
    confirm: bool


@dataclass(frozen=True)
class Wish:
    """A decision that has not been applied yet."""

    id: UUID
    kind: Kind
    changes: list[Change]
    lines: dict[UUID, float]
    reason: str
    blank: bool
    reverts: UUID | None


def parse_wish(given: Values, page: Page) -> Wish:
    kind = Kind(_choice(given.get("kind", Kind.EDIT), KINDS, "kind"))
    changes = [_change(change, page) for change in objects(given.get("changes", []), "changes", MAX_CHANGES)]
    if len({change.glyph_id for change in changes}) < len(changes):
        raise InputError("A decision may name each glyph only once.")
    lines = objects(given.get("lines", []), "lines", MAX_CHANGES)
    return Wish(
        id=uuid(given.get("id"), "id"),
        kind=kind,
        changes=changes,
        lines={uuid(line.get("id"), "A line's id"): _number(line.get("position"), "position") for line in lines},
        reason=comment_text(given.get("reason", "")) if kind in (Kind.SEND_BACK, Kind.DISPUTE) else "",
        blank=_flag(given.get("blank", True), "blank"),
        reverts=uuid(given.get("reverts"), "reverts") if kind == Kind.REVERT else None,
    )


def objects(value: Any, name: str, most: int) -> list[Values]:
    if not isinstance(value, list) or len(value) > most or not all(isinstance(item, dict) for item in value):
        raise InputError(f"{name} must be a list of at most {most} objects.")
    return value


def uuid(value: Any, name: str) -> UUID:
    try:
        return UUID(str(value))
    except ValueError:
        raise InputError(f"{name} must be a UUID.") from None


def glyph_text(value: Any) -> str:
    if not isinstance(value, str) or len(value) > MAX_TEXT or _UNSTORABLE.search(value) or _BREAKS.search(value):
        raise InputError(_("A reading can have up to %(most)d characters, and no control codes.") % {"most": MAX_TEXT})
    return value


def comment_text(value: Any) -> str:
    text = _UNSTORABLE.sub("\ufffd", value).strip() if isinstance(value, str) else ""
    if not 0 < len(text) <= MAX_COMMENT:
        raise InputError(_("Please write something, in at most %(most)d characters.") % {"most": MAX_COMMENT})
    return text


def _change(given: Values, page: Page) -> Change:
    was = _content(given.get("was"), page)
    now = _content(given["now"], page) if "now" in given else was
    if not (known := was or now):
        raise InputError("A change needs `was` or `now`.")
    if was and given["was"].get("deleted") is True:
        was = None
    absent = known | {"deleted": True}
    confirm = _flag(given.get("confirm", False), "confirm")
    return Change(uuid(given.get("id"), "A glyph's id"), was or absent, now or absent, confirm)


def _content(given: Any, page: Page) -> Values | None:
    if given is None:
        return None
    if not isinstance(given, dict):
        raise InputError("A glyph's content must be an object.")
    legibility = _choice(given.get("legibility", Legibility.READABLE), Legibility.values, "legibility")
    return {
        "line": str(uuid(given.get("line"), "line")),
        "position": _number(given.get("position"), "position"),
        "box": _box(given.get("box"), page),
        "outline": _outline(given.get("outline")),
        "text": PLACEHOLDERS.get(legibility) or glyph_text(given.get("text", "")),
        "role": _choice(given.get("role", Role.MAIN), list(Role), "role"),
        "legibility": legibility,
        "unsure": _flag(given.get("unsure", False), "unsure"),
        "deleted": False,
    }


def _box(value: Any, page: Page) -> list[int]:
    box = on_page(Box(*_pixels(value, 4, "box")), page)
    if not box.area:
        raise InputError(_("A box must cover some of the page."))
    return list(box)


def _outline(value: Any) -> list[list[int]] | None:
    if value is not None and (not isinstance(value, list) or len(value) > MAX_OUTLINE_POINTS):
        raise InputError(f"outline must be a list of at most {MAX_OUTLINE_POINTS} points.")
    return [_pixels(point, 2, "An outline's point") for point in value] if value else None


def _pixels(value: Any, count: int, name: str) -> list[int]:
    if not isinstance(value, list) or len(value) != count:
        raise InputError(f"{name} must be {count} numbers.")
    return [round(_number(number, name)) for number in value]


def _number(value: Any, name: str) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e15:
        raise InputError(f"{name} must be a finite number.")
    return float(value)


def _flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false.")
    return value


def _choice(value: Any, choices: Collection[str], name: str) -> str:
    if value not in choices:
        raise InputError(f"{name} must be one of: {', '.join(choices)}.")
    return str(value)
