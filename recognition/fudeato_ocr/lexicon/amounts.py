"""Amounts of rice, such as 百弐拾三石四斗五升: their values, and their grammar as a word table."""

from functools import cache
from itertools import combinations, product

from fudeato_ocr.amounts import Amount, find_amounts, parse_amount
from fudeato_ocr.lexicon.words import Lexicon
from fudeato_ocr.text import DIGITS

__all__ = ["Amount", "amount_rows", "find_amounts", "parse_amount"]


def amount_rows(
    digits: str = "壱弐三四五六七八九一二", tens: str = "拾十", shaku: str = "夕勺"
) -> list[tuple[str, str]]:
    """Pairs of words whose paths spell the entries of a register: 一高, then an amount under 100,000 koku."""
    multipliers = ["", *(digit for digit in digits if DIGITS[digit] > 1)]
    places = [[digit + "万" for digit in digits]]
    places += [[digit + form for digit in multipliers for form in forms] for forms in ("千", "百", tens)]
    koku = [digit + "石" for digit in digits]
    fractions = [[digit + form for digit in digits for form in forms] for forms in ("斗", "升", "合", shaku, "才")]
    # Places may be left out, but 石 may not; it stands without a digit only after a higher place.
    groups = [
        ([["一高", "高"]], [*places, koku, *fractions[:3]]),
        (places, [[*koku, "石"]]),
        ([[*koku, "石"]], fractions),
    ]
    steps = [step for before, after in groups for step in product(before, after)]
    steps += [*combinations(places, 2), *combinations(fractions, 2)]
    return [pair for before, after in steps for pair in product(before, after)]


@cache
def amount_grammar() -> Lexicon:
    return Lexicon.from_rows(amount_rows())
