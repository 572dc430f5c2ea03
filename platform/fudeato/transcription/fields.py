"""Checks single values that the browser sent."""

import re
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from fudeato.transcription.models.glyphs import MAX_TEXT
from fudeato_ocr.errors import InputError

Unchecked = dict[str, Any]
"""A JSON object as it came."""

MAX_COMMENT = 2_000
MAX_LONG_TEXT = 100_000

# PostgreSQL or XML cannot hold these.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\t\n\r\x85\u2028\u2029]")


def objects(value: Any, name: str, most: int) -> list[Unchecked]:
    if not isinstance(value, list) or len(value) > most or not all(isinstance(item, dict) for item in value):
        raise InputError(f"{name} must be a list of at most {most} objects.")
    return value


def uuid(value: Any, name: str) -> UUID:
    try:
        return UUID(str(value))
    except ValueError:
        raise InputError(f"{name} must be a UUID.") from None


def glyph_text(value: Any) -> str:
    if not _is_short_text(value, MAX_TEXT):
        raise InputError(_("A reading can have up to %(most)d characters, and no control codes.") % {"most": MAX_TEXT})
    return str(value)


def short_text(value: Any, name: str, most: int) -> str:
    if not _is_short_text(value, most):
        raise InputError(f"{name} must be a text of at most {most} characters, with no control codes.")
    return str(value)


def comment_text(value: Any) -> str:
    text = _UNSTORABLE.sub("\ufffd", value).strip() if isinstance(value, str) else ""
    if not 0 < len(text) <= MAX_COMMENT:
        raise InputError(_("Please write something, in at most %(most)d characters.") % {"most": MAX_COMMENT})
    return text


def long_text(value: Any) -> str:
    if not isinstance(value, str) or len(value) > MAX_LONG_TEXT:
        raise InputError(_("A text can have up to %(most)d characters.") % {"most": MAX_LONG_TEXT})
    return _UNSTORABLE.sub("\ufffd", value)


def number(value: Any, name: str) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e15:
        raise InputError(f"{name} must be a finite number.")
    return float(value)


def whole_number(value: Any, name: str, most: int, least: int = 0) -> int:
    if type(value) is not int or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}.")
    return value


def pixels(value: Any, count: int, name: str) -> list[int]:
    if not isinstance(value, list) or len(value) != count:
        raise InputError(f"{name} must be {count} numbers.")
    return [round(number(each, name)) for each in value]


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false.")
    return value


def choice(value: Any, choices: Collection[str], name: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of: {', '.join(choices)}.")
    return str(value)


def _is_short_text(value: Any, most: int) -> bool:
    return isinstance(value, str) and len(value) <= most and not (_UNSTORABLE.search(value) or _BREAKS.search(value))
