"""Values as transcription files give them."""

import re
import unicodedata
from collections.abc import Iterable

from fudeato_ocr.errors import InputError
from fudeato_ocr.image_formats import IMAGE_SUFFIXES
from fudeato_ocr.messages import _
from fudeato_ocr.page import Role
from fudeato_ocr.transcription import STATES

MAX_COORDINATE = 10_000_000

_ROLES = {role.value: role for role in Role}


def role_named(names: Iterable[str]) -> Role | None:
    return next((_ROLES[name.lower()] for name in names if name.lower() in _ROLES), None)


def state_named(names: Iterable[str]) -> str:
    return next((name.lower() for name in names if name.lower() in STATES), "")


def coordinate(text: str) -> int:
    """Raises `InputError` for anything but a number of a page's magnitude."""
    try:
        number = float(text)
    except ValueError:
        number = float("nan")
    if not abs(number) <= MAX_COORDINATE:
        raise InputError(_('"%(text)s" is not a number of pixels. Correct it in the file.') % {"text": text[:40]})
    return round(number)


def turn_of(degrees: str | None) -> int:
    """The nearest quarter turn: a file's angle also holds the page's skew."""
    return round(coordinate(degrees or "0") / 90) * 90 % 360


def image_key(name: str) -> str:
    """What an image's file and its mention in a transcription have in common."""
    stem, dot, suffix = re.split(r"[/\\]", name)[-1].rpartition(".")
    kept = stem if f".{suffix.lower()}" in IMAGE_SUFFIXES and dot else stem + dot + suffix
    return unicodedata.normalize("NFC", kept).casefold()
