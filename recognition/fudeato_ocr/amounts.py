"""The values of amounts of rice, such as 百弐拾三石四斗五升. `lexicon.amounts` is their public name."""

import re
from dataclasses import dataclass
from decimal import Decimal

DIGITS = {
    form: value
    for value, forms in enumerate(("壱一壹", "弐二貳弍貮", "三参參", "四", "五", "六", "七", "八", "九"), 1)
    for form in forms
}
_PLACES = {"千": 1000, "百": 100, "拾": 10, "十": 10}
_SCORES = {"廿": 20, "卅": 30}
_FRACTIONS = ("斗", "升", "合", "夕勺", "才")
_UNITS = {"石": Decimal(1)} | {form: Decimal(10) ** -n for n, forms in enumerate(_FRACTIONS, 1) for form in forms}

_DIGIT = f"[{''.join(DIGITS)}]"
_UNDER_10000 = f"(?:{_DIGIT}?千)?(?:{_DIGIT}?百)?(?:{_DIGIT}?[拾十]|[廿卅])?{_DIGIT}?"
_WHOLE = f"(?=[{''.join(DIGITS | _PLACES | _SCORES)}万萬])(?:{_UNDER_10000}[万萬])?{_UNDER_10000}石"
_AMOUNT = re.compile(f"(?:{_WHOLE})?" + "".join(f"(?:{_DIGIT}[{forms}])?" for forms in _FRACTIONS))


@dataclass(frozen=True)
class Amount:
    start: int
    end: int
    text: str
    koku: Decimal


def parse_amount(text: str) -> Decimal | None:
    """The value in koku, or None unless all of `text` is one amount."""
    if not text or not _AMOUNT.fullmatch(text):
        return None
    whole, _, fractions = text.rpartition("石")
    parts = (DIGITS[digit] * _UNITS[unit] for digit, unit in zip(fractions[::2], fractions[1::2], strict=True))
    return sum(parts, Decimal(_whole_number(whole)))


def find_amounts(text: str) -> list[Amount]:
    """The amounts in running text, with their offsets in code points."""
    # On its own, 三才 is an age and 七夕 a festival.
    matches = (match for match in _AMOUNT.finditer(text) if re.search("[石斗升合勺]", match[0]))
    return [Amount(m.start(), m.end(), m[0], koku) for m in matches if (koku := parse_amount(m[0])) is not None]


def _whole_number(text: str) -> int:
    total = digit = 0
    for character in text:
        if character in DIGITS:
            digit = DIGITS[character]
        elif character in _PLACES:
            total, digit = total + (digit or 1) * _PLACES[character], 0
        elif character in _SCORES:
            total += _SCORES[character]
        else:
            total, digit = (total + digit or 1) * 10_000, 0
    return total + digit
