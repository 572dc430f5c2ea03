"""Archives' document numbers, such as A-1-2, and the labels of a book's leaves."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count

from django.utils.translation import gettext as _

from fudeato_ocr.errors import InputError

_SEPARATORS = re.compile(r"(?:[-‐‑‒–—―−_.・/\s]|(?<=[\da-z])[ーのノ](?=\d))+")
_LEAF = re.compile(r"(\D*?)(\d{1,6})([オウおう表裏rvab]?)")
_SIDES = ("オウ", "おう", "表裏", "rv", "ab")


def number_key(number: str) -> str:
    """Sorts 1-2 before 1-10, and is the same for 1-2, １－２ and 001_02."""
    plain = _SEPARATORS.sub("-", unicodedata.normalize("NFKC", number).casefold()).strip("-")
    plain = re.sub(r"(?<=\D)-(?=\d)", "", plain)
    return re.sub(r"\d+", lambda digits: digits[0].lstrip("0").zfill(12), plain)


def labels_from(first: str) -> Iterator[str]:
    """1オ goes on as 1ウ, 2オ, and 12 as 13, 14."""
    if not (found := _LEAF.fullmatch(unicodedata.normalize("NFKC", first.strip()))):
        raise InputError(_("Give the first page's label with a number, such as 1オ or 12."))
    prefix, number, side = found.groups()
    sides = next(pair for pair in _SIDES if side in pair) if side else [""]
    return (f"{prefix}{int(number) + n // len(sides)}{sides[n % len(sides)]}" for n in count(sides.index(side)))
