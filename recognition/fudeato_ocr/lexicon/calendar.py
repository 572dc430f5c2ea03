"""The Japanese calendar: lunisolar until the end of 1872, and Gregorian since."""

from calendar import monthrange
from datetime import date
from typing import NamedTuple

from fudeato_ocr.lexicon.facts import table

STEMS, BRANCHES = "甲乙丙丁戊己庚辛壬癸", "子丑寅卯辰巳午未申酉戌亥"
FIRST_GREGORIAN_YEAR = 1873
_JULIAN_DAY_OF_ORDINAL_0 = 1_721_425


class Month(NamedTuple):
    first: date
    """In the Gregorian calendar, also before that was invented."""
    days: int


def era_names() -> list[str]:
    """In the order in which they began."""
    return list(table("eras"))


def era_years(era: str) -> range:
    """The year in which an era ended belongs to both it and the next."""
    first, last = table("eras")[era]
    return range(first, last + 1)


def year_name(year: int) -> str:
    """Such as 天保4年. A year that two eras share is named after the later."""
    era = next((era for era in reversed(era_names()) if year in era_years(era)), None)
    return f"{era}{year - era_years(era)[0] + 1}年".replace(f"{era}1年", f"{era}元年") if era else str(year)


def signs_of(year: int) -> str:
    """Its stem and its branch: 癸巳 for 1833."""
    return STEMS[(year - 4) % 10] + BRANCHES[(year - 4) % 12]


def month_of(year: int, number: int, is_leap: bool = False) -> Month | None:
    """None where the year had no such month."""
    if not 1 <= number <= 12:
        return None
    if year >= FIRST_GREGORIAN_YEAR:
        return None if is_leap else Month(date(year, number, 1), monthrange(year, number)[1])
    if not (known := table("years").get(str(year))) or (is_leap and known[1] != number):
        return None
    first, leap, lengths = known[0], known[1], [int(days) for days in known[2].split()]
    index = number - 1 + (is_leap or 0 < leap < number)
    return Month(date.fromordinal(first + sum(lengths[:index]) - _JULIAN_DAY_OF_ORDINAL_0), lengths[index])
