"""Dates as documents and catalogues write them: 天保四巳年十二月廿五日, 巳十二月, 明治5年(1872)."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from fudeato_ocr.lexicon.calendar import BRANCHES, STEMS, era_names, era_years, month_of, signs_of
from fudeato_ocr.text import with_digits

NEARBY_YEARS = 12
_HALF_A_CYCLE = 30
ERA_FORMS = dict(zip("寶寳萬應德祿龜曆觀壽齊靈國𠮷", "宝宝万応徳禄亀暦観寿斉霊国吉", strict=True))
_OLD_FORMS = str.maketrans(ERA_FORMS | {"潤": "閏"})
_NUMBER = "[0-9０-９〇一二三四五六七八九十拾廿卄卅丗壱壹弌弐貳貮弍参參]{1,4}"
_SIGNS = f"[{STEMS}]?[{BRANCHES}]"
_NAMED_MONTHS = {"正": 1, "霜": 11, "極": 12, "臘": 12, "卯": 4, "如": 2, "神無": 10}
_MONTH_AND_DAY = (
    f"(?:(?P<leap>[閏壬後])?(?P<month>{_NUMBER}|{'|'.join(_NAMED_MONTHS)})月(?:(?P<day>{_NUMBER}|朔|元|大?晦)日)?)"
)
_WESTERN = re.compile(r"(?<!\d)(1\d{3}|20\d\d)(?:[-/.年](\d\d?)(?:[-/.月](\d\d?))?)?(?!\d)")
_SHORT = re.compile(rf"(\d+|元)(?:{_SIGNS})?[.・/](閏?\d+)(?:[.・/](\d+))?")


class Date(NamedTuple):
    start: int
    end: int
    year: int | None
    """None without an era, or where the era, the number and the zodiac sign disagree."""
    signs: str
    month: int | None
    is_leap: bool
    day: int | None
    """-1 for the last of the month."""
    has_era: bool
    has_wrong_sign: bool = False
    """The era had such a year, but under another sign."""

    @property
    def gregorian(self) -> date | None:
        """None unless it is one certain day."""
        month = month_of(self.year, self.month, self.is_leap) if self.year and self.month else None
        if not (month and self.day and self.day <= month.days):
            return None
        return month.first + timedelta((month.days if self.day < 0 else self.day) - 1)

    @property
    def earliest(self) -> date | None:
        month = self.year and (month_of(self.year, self.month or 1, self.is_leap) or month_of(self.year, 1))
        return self.gregorian or (month.first if month else None)

    @property
    def is_possible(self) -> bool:
        """Whether the calendar had all that it says."""
        if not (self.year and self.month):
            return bool(self.year) or not self.has_era
        return bool(self.gregorian if self.day else month_of(self.year, self.month, self.is_leap))

    @property
    def iso(self) -> str:
        """Its day, or else its year, or nothing. A lunar month is no Gregorian one."""
        return self.gregorian.isoformat() if self.gregorian else f"{self.year:04}" if self.year else ""

    def years_near(self, year: int) -> list[int]:
        """For a date with only a sign: the years that fit it, the nearest first."""
        reach = NEARBY_YEARS if len(self.signs) < 2 else _HALF_A_CYCLE
        near = sorted(range(year - reach, year + reach + 1), key=lambda other: abs(other - year))
        fitting = [other for other in near if self.signs and signs_of(other).endswith(self.signs)]
        return [other for other in fitting if not self.month or month_of(other, self.month, self.is_leap)]


def find_dates(text: str) -> Iterator[Date]:
    for found in _pattern().finditer(text.translate(_OLD_FORMS)):
        signs = found["before"] or found["after"] or found["alone"] or ""
        # Chronicles leave out 年, and part the year from its month by a space.
        if found["era"] and not (found["number"] and (found["unit"] or signs or _is_set_apart(found))):
            continue
        year = _year(found["era"], found["number"], signs) if found["era"] else None
        month = (_NAMED_MONTHS.get(found["month"]) or _value(found["month"])) if found["month"] else None
        day = _value(found["day"]) if found["day"] else None
        if found["era"] or (month and month <= 12 and (signs or day)):
            is_wrong = bool(found["era"] and not year and _year(found["era"], found["number"], ""))
            yield Date(*found.span(), year, signs, month, bool(found["leap"]), day, bool(found["era"]), is_wrong)


def sorting_day(written: str) -> date | None:
    """The first day that a catalogue's entry can mean. One that gives only an era sorts at the era's start."""
    text = "".join(unicodedata.normalize("NFKC", written).split()).translate(_OLD_FORMS)
    bare = re.sub(r"[()\[\]〔〕]", "", re.sub(r"[(\[〔]\d{4}年?[)\]〕]", "", text))
    bare = _SHORT.sub(lambda found: f"{found[1]}年{found[2]}月" + (f"{found[3]}日" if found[3] else ""), bare)
    # A wrong zodiac sign is a common slip, and no reason to count a document as undated.
    unsigned = re.sub(f"{_SIGNS}(?!月)", "", re.sub(f"(?<=[^年歳])({_SIGNS})(?![年歳月])", r"\1年", bare))
    for candidate in (bare, unsigned, f"{unsigned}年"):
        if day := next(filter(None, (each.earliest for each in find_dates(candidate))), None):
            return day
    if western := _WESTERN.search(text):
        try:
            return date(*(int(part or 1) for part in western.groups()))
        except ValueError:
            return date(int(western[1]), 1, 1)
    era = re.match(f"({_eras()})", bare)
    month = era and month_of(era_years(era[1])[0], 1)
    return month.first if month else None


@cache
def _eras() -> str:
    return "|".join(sorted(era_names(), key=len, reverse=True))


@cache
def _pattern() -> re.Pattern[str]:
    with_era = (
        f"(?P<era>{_eras()})(?P<number>元|{_NUMBER})?(?P<before>{_SIGNS})?(?P<unit>[年歳載])?"
        f"(?:\\s*(?P<after>{_SIGNS})(?!月)[年歳]?)?"
    )
    return re.compile(f"(?:{with_era}|(?P<alone>{_SIGNS})(?!月)[年ノの]?|(?=[^\\s]{{1,5}}月))(?:\\s*{_MONTH_AND_DAY})?")


def _is_set_apart(found: re.Match[str]) -> bool:
    return bool(found["month"]) and found.string[found.end("number")].isspace()


def _value(written: str) -> int:
    if written.endswith("晦"):
        return -1
    return 1 if written in ("元", "朔") else int(with_digits(written))


def _year(era: str, number: str, signs: str) -> int | None:
    years, count = era_years(era), _value(number)
    year = years[count - 1] if 0 < count <= len(years) else None
    return year if year and signs_of(year).endswith(signs) else None
