"""The values of amounts of rice, such as 百弐拾三石四斗五升. `lexicon.amounts` is their public name.

This is the strict grammar of a register. `lexicon.measures` reads what running text has, with the same units.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from fudeato_ocr.text import number_in

_FRACTIONS = ("斗", "升", "合", "夕勺", "才")
RICE_UNITS = {"石": Decimal(1)} | {form: Decimal(10) ** -n for n, forms in enumerate(_FRACTIONS, 1) for form in forms}

_DIGITS = "壱一壹弐二貳弍貮三参參四五六七八九"
_DIGIT = f"[{_DIGITS}]"
_UNDER_10000 = f"(?:{_DIGIT}?千)?(?:{_DIGIT}?百)?(?:{_DIGIT}?[拾十]|[廿卅])?{_DIGIT}?"
_WHOLE = f"(?=[{_DIGITS}千百拾十廿卅万萬])(?:{_UNDER_10000}[万萬])?{_UNDER_10000}石"
_AMOUNT = re.compile(f"(?:{_WHOLE})?" + "".join(f"(?:{_DIGIT}[{forms}])?" for forms in _FRACTIONS))
_PART = re.compile(f"(.+?)([{''.join(RICE_UNITS)}])")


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
    return sum((number_in(number) * RICE_UNITS[unit] for number, unit in _PART.findall(text)), Decimal(0))


def find_amounts(text: str) -> list[Amount]:
    """The amounts in running text, with their offsets in code points."""
    # On its own, 三才 is an age and 七夕 a festival.
    matches = (match for match in _AMOUNT.finditer(text) if re.search("[石斗升合勺]", match[0]))
    return [Amount(m.start(), m.end(), m[0], koku) for m in matches if (koku := parse_amount(m[0])) is not None]
