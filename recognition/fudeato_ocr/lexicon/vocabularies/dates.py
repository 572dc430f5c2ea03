"""The dates that the calendar had: each era's own years, with their own signs and leap months."""

import math
from collections.abc import Iterator
from functools import cache

from fudeato_ocr.lexicon.calendar import BRANCHES, STEMS, era_names, era_years, month_of, signs_of
from fudeato_ocr.lexicon.dates import ERA_FORMS, find_dates
from fudeato_ocr.lexicon.vocabularies.tables import START, STRONG_HINT, Link, Pairs, Vocabulary, linked, spelled

_PLAIN, _FORMAL = "一二三四五六七八九", "壱弐参四五六七八九"
_NUMERALS = _PLAIN + "壱弐参十拾廿卅"
_ANY_DATE = 6.0
_EDO, _OTHER_ERA = 4.0, 6.5
"""Most papers are from the 38 eras between 1596 and 1912."""
_OTHER_FORM = 2.0
_SIGN, _MONTH, _DAY = math.log(12), math.log(12) + 0.5, math.log(30) + 0.5
_LONGEST_ERA = 64
_SCRIBES_SLIP = 4.0
"""Scribes do write the wrong sign. What they wrote must stay, unless the image is itself in doubt."""

Words = list[tuple[str, float]]


def links(pairs: Pairs) -> Iterator[Link]:
    months, leap_months = _offered(_months(), pairs), _offered(_leap_months(), pairs)
    for era, name in _eras().items():
        if spelled(era, pairs):
            yield from _with_era(era, name, months, pairs)
    signs = [(sign + ending, _ANY_DATE + _SIGN + 1) for sign in BRANCHES for ending in ("", "年")]
    signs = [(sign, cost) for sign, cost in _offered(signs, pairs) if any(linked([sign], months + leap_months, pairs))]
    yield from linked([START], [*signs, *((month, _ANY_DATE + cost) for month, cost in months + leap_months)], pairs)
    yield from linked(dict(signs), months + leap_months, pairs)
    yield from linked(dict(months + leap_months), _offered(_days(), pairs), pairs)


def _with_era(era: str, name: str, months: Words, pairs: Pairs) -> Iterator[Link]:
    years = era_years(name)[:_LONGEST_ERA]
    opening = _ANY_DATE + (_EDO if 1596 <= years[0] < 1912 else _OTHER_ERA) + _OTHER_FORM * (era != name)
    opening += math.log(len(years))
    for count, year in enumerate(years, 1):
        # An era's name alone is too short to be told from chance, so it is one word with its year.
        numbered = _offered([(era + form, cost) for form, cost in _year_numbers(count)], pairs)
        whole = [(word + end, opening + cost + more) for word, cost in numbered for end, more in _endings(year)]
        if forms := _offered(whole, pairs):
            yield from linked([START], forms, pairs)
            leap = [(word, cost) for word, cost in _leap_months() if month_of(year, _number_of(word), is_leap=True)]
            yield from linked(dict(forms), months + _offered(leap, pairs), pairs)


def _offered(words: Words, pairs: Pairs) -> Words:
    return [(word, cost) for word, cost in words if spelled(word, pairs)]


def _numbers(number: int) -> Words:
    tens, ones = divmod(number, 10)
    forms: dict[str, float] = {}
    for digits, ten, cost in ((_FORMAL, "拾", _OTHER_FORM), (_FORMAL, "十", _OTHER_FORM), (_PLAIN, "拾", _OTHER_FORM)):
        forms[_written(tens, ones, digits, ten)] = cost
    for digits, cost in ((_FORMAL, _OTHER_FORM), (_PLAIN, 0.0)) if tens in (2, 3) else ():
        forms["廿卅"[tens - 2] + _written(0, ones, digits, "")] = cost
    forms[_written(tens, ones, _PLAIN, "十")] = 1.0 if tens in (2, 3) else 0.0
    return list(forms.items())


def _written(tens: int, ones: int, digits: str, ten: str) -> str:
    return (digits[tens - 1] if tens > 1 else "") + (ten if tens else "") + (digits[ones - 1] if ones else "")


@cache
def _year_numbers(count: int) -> Words:
    return [("元", 0.0)] if count == 1 else _numbers(count)


def _endings(year: int) -> Words:
    signs, branch = signs_of(year), signs_of(year)[1]
    with_unit = [("年", 1.0), (f"{branch}年", 1.2), (f"年{branch}", 1.8), (f"{signs}年", 2.2), (f"年{signs}", 2.5)]
    return [*with_unit, (branch, 3.5), (signs, 3.5)]


@cache
def _numbered_months() -> dict[str, tuple[int, float]]:
    named = {"正月": (1, 0.0), "霜月": (11, 1.5), "極月": (12, 1.0)}
    return named | {f"{form}月": (n, cost + 2 * (n == 1)) for n in range(1, 13) for form, cost in _numbers(n)}


def _number_of(leap_month: str) -> int:
    return _numbered_months()[leap_month[1:]][0]


@cache
def _months() -> Words:
    return [(word, _MONTH + cost) for word, (_, cost) in _numbered_months().items()]


@cache
def _leap_months() -> Words:
    return [(f"閏{word}", cost + 1) for word, cost in _months()]


@cache
def _days() -> Words:
    numbered = [(f"{form}日", _DAY + cost) for day in range(1, 32) for form, cost in _numbers(day)]
    return [*numbered, *((word, _DAY) for word in ("朔日", "晦日", "吉日"))]


@cache
def _eras() -> dict[str, str]:
    """Each spelling, with the era's usual one."""
    names = {name: name for name in era_names()}
    return names | {name.replace(new, old): name for old, new in ERA_FORMS.items() for name in names if new in name}


def _hint(pair: str) -> int:
    if pair[1] in "年月":
        return pair[0] in _NUMERALS + BRANCHES + "元正極霜"
    return STRONG_HINT if pair in _eras() else pair[0] in "年月" and pair[1] in _NUMERALS + BRANCHES + "朔晦"


@cache
def _alphabet() -> str:
    return "".join(sorted({*"".join(_eras()), *_NUMERALS, *STEMS, *BRANCHES, *"年月日閏元正霜極朔晦吉"}))


def _most_cost(plain: str) -> float:
    return _SCRIBES_SLIP if any(date.has_wrong_sign for date in find_dates(plain)) else math.inf


VOCABULARY = Vocabulary(_hint, _alphabet, links, trust=1.0, most_cost=_most_cost)
