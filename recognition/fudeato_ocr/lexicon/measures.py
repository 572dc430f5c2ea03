"""Amounts of rice, gold, silver, copper and land, as documents write them: 金三両弐分, 壱反五畝拾歩."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fudeato_ocr.amounts import RICE_UNITS
from fudeato_ocr.text import DIGITS, number_in

_DIGITS = "".join(digit for digit, value in DIGITS.items() if value)
_NUMBER = f"(?!〇)[{_DIGITS}十拾廿卄卅丗百千阡万萬〇]{{1,20}}"
_UNIT = "[貫〆][目匁文]?|町歩?|[反段]歩?|畝歩?|文目|[石斗升合勺夕才両兩分朱匁目厘毛文歩坪]"
_PART = re.compile(f"〇*({_NUMBER}) ?({_UNIT})(?![字灰学]|(?<=両)日|(?<=[一二]両)[年度人])(半(?![分紙]))?[ \u3000]?")
_ITEM_MARK = re.compile(f"(?<![^\\s])一(?=[{_DIGITS}廿卅])")
"""The stroke that opens an entry, where it would be taken for the number's first digit."""
_OPENING = re.compile(r"[\s一同内外此〆合計小以惣都]{0,8}")
_ZEROS = str.maketrans("○◯", "〇〇")


class Measure(NamedTuple):
    start: int
    end: int
    value: Fraction
    unit: str


class _System(NamedTuple):
    unit: str
    signs: str
    """Written before an amount, these name its kind."""
    parts: dict[str, Fraction]
    alone: str
    """The units that show the kind with no such sign. Others are ambiguous, or everyday words: 十分, 三才, 一町."""


def _system(unit: str, signs: str, alone: str, **parts: str) -> _System:
    return _System(unit, signs, {name: Fraction(size) for name, size in parts.items()}, alone)


_SYSTEMS = (
    _System("石", "米高籾麦豆", {name: Fraction(size) for name, size in RICE_UNITS.items()}, "石斗升"),
    _system("両", "金", "両兩朱", 両="1", 兩="1", 分="1/4", 歩="1/4", 朱="1/16"),
    _system(
        "匁",
        "銀",
        "匁目",
        貫="1000",
        貫目="1000",
        貫匁="1000",
        匁="1",
        目="1",
        文目="1",
        分="0.1",
        厘="0.01",
        毛="0.001",
    ),
    _system("文", "銭錢永鐚", "文", 貫="1000", 貫文="1000", 文="1", 分="0.1"),
    _system(
        "歩",
        "田畑畠別敷",
        "畝歩",
        町="3000",
        町歩="3000",
        反="300",
        段="300",
        反歩="300",
        段歩="300",
        畝="30",
        畝歩="30",
        歩="1",
        坪="1",
    ),
)


def find_measures(text: str, usual_unit: str = "") -> Iterator[Measure]:
    """In a ledger of `usual_unit`, an entry need not name its kind again: 一 同弐分."""
    place, text = 0, _ITEM_MARK.sub(" ", text.translate(_ZEROS))
    while first := _PART.search(text, place):
        read = (_read(text, first.start(), system, usual_unit) for system in _SYSTEMS)
        best = max(filter(None, read), key=lambda found: (found[0].end, found[1]), default=None)
        if best:
            yield best[0]
        place = best[0].end if best else first.end()


def _read(text: str, start: int, system: _System, usual_unit: str) -> tuple[Measure, bool] | None:
    """With whether a sign before it names this kind."""
    total, units, place, end = Fraction(), list[str](), start, start
    while (part := _PART.match(text, place)) and (size := system.parts.get(unit := part[2].replace("〆", "貫"))):
        if units and size >= system.parts[units[-1]]:
            break
        total += (number_in(part[1]) + Fraction(bool(part[3]), 2)) * size
        units.append(unit)
        place, end = part.end(), part.end(3) if part[3] else part.end(2)
    is_named = any(sign in system.signs for sign in text[:start].rstrip(" \u3000子").rstrip()[-1:])
    is_named |= system.unit == usual_unit and bool(_OPENING.fullmatch(text, 0, start))
    # 目 is also an ordinal ending.
    telling = [unit for unit in units if unit[-1] in system.alone and (unit != "目" or len(units) > 1 or is_named)]
    if units and (is_named or telling or len(units) > 1):
        return Measure(start, end, total, system.unit), is_named
    return None
