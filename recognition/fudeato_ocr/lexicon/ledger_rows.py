"""Turns a page's entries into rows: from the cells of a table, or from lines such as 一 高…石… …村."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from fudeato_ocr.lexicon.line_tags import LineTag, tags_by_line, written
from fudeato_ocr.page import Box, Cell, RegionKind
from fudeato_ocr.spans import SpanKind
from fudeato_ocr.transcription import Line, Region, Transcription, text_of

_TOTAL = re.compile(r"[右此]?之?(?:[高金銀銭米]|反別)?(?:[惣総都小]?(?:〆|合計?|計)|小以|寄)")
_GRAND = re.compile("[惣総都]")
_PART = re.compile("[内此但外]|残")
_ENTRY = re.compile("一|[高金銀銭永米同]|[上中下々]*[田畑畠]|屋敷|反別")
_AFTERWORDS = re.compile(r"^(?:[也余\s]|[ツづつ][ヽゝつツ]|宛)+")
_LONGEST_ITEM, _LONGEST_NAME = 10, 12


class Standing(StrEnum):
    ENTRY = "entry"
    PART = "part"
    """Says more about the entry before it (内, 此, 但), or is its second amount. It adds to no total."""
    TOTAL = "total"
    GRAND_TOTAL = "grand_total"


class Row(NamedTuple):
    line: Line
    item: str
    amount: LineTag
    standing: Standing
    person: str = ""
    place: str = ""


class _Read(NamedTuple):
    line: Line
    text: str
    tags: list[LineTag]

    def of_kind(self, kind: SpanKind) -> list[LineTag]:
        return [tag for tag in self.tags if tag.kind == kind]

    @property
    def amounts(self) -> list[LineTag]:
        return [tag for tag in self.of_kind(SpanKind.AMOUNT) if tag.unit]

    @property
    def is_name(self) -> bool:
        """A line that can only say whose the entry beside it is."""
        is_short = 0 < len("".join(self.text.split())) <= _LONGEST_NAME and not self.amounts
        return is_short and bool(self.of_kind(SpanKind.PERSON) or self.of_kind(SpanKind.PLACE) or "村" in self.text)


def ledger_rows(page: Transcription, names: Mapping[str, str] | None = None) -> list[Row]:
    rows: list[Row] = []
    for region in page.regions:
        tagged = zip(region.lines, tags_by_line(region.lines, names), strict=True)
        lines = [_Read(line, text_of(written(line)), tags) for line, tags in tagged]
        is_table = region.kind == RegionKind.TABLE and any(line.cell for line in region.lines)
        for record in _by_cells(lines, region) if is_table else _by_lines(lines):
            rows += _rows(record, is_table)
    return rows


def _by_lines(lines: Sequence[_Read]) -> Iterator[list[_Read]]:
    """Each line with an amount, and the names that stand on lines of their own after it, or else before it."""
    with_amounts = [index for index, line in enumerate(lines) if line.amounts]
    if not with_amounts:
        return
    after, before = (
        sum(0 <= n + step < len(lines) and lines[n + step].is_name for n in with_amounts) for step in (1, -1)
    )
    step = 1 if after >= before else -1
    for index in with_amounts:
        record, other = [lines[index]], index + step
        while 0 <= other < len(lines) and lines[other].is_name and len(record) < 3:
            record, other = [*record, lines[other]], other + step
        yield record


def _by_cells(lines: Sequence[_Read], region: Region) -> list[list[_Read]]:
    """A table's records run along its rows or its columns: whichever way brings more amounts and words together."""

    def grouped(key: Callable[[Cell], int]) -> list[list[_Read]]:
        groups = defaultdict(list)
        for read in lines:
            groups[key(read.line.cell) if read.line.cell else read.line.id or id(read)].append(read)
        return list(groups.values())

    def matched(groups: list[list[_Read]]) -> int:
        return sum(any(each.amounts for each in group) and not all(each.amounts for each in group) for group in groups)

    ways = [grouped(lambda cell: cell.column), grouped(lambda cell: cell.row), _in_line(lines, region.horizontal)]
    best = max([*ways, list(_by_lines(lines))], key=matched)
    return best if matched(best) else [[read] for read in lines]


def _in_line(lines: Sequence[_Read], horizontal: bool) -> list[list[_Read]]:
    """The reader finds a table's tiers but not its columns, so there a record is what stands one above the other."""
    groups: list[list[_Read]] = []
    for read in lines:
        near = (g for g in groups if g[-1].line.cell != read.line.cell and _are_in_line(g[0].line.box, read.line.box))
        if not horizontal and (group := next(near, None)):
            group.append(read)
        else:
            groups.append([read])
    return groups


def _are_in_line(one: Box | None, other: Box | None) -> bool:
    return bool(one and other and abs(one.centre[0] - other.centre[0]) < (one.width + other.width) / 2 * 0.8)


def _rows(record: Sequence[_Read], is_table: bool) -> Iterator[Row]:
    amounts = [(read, tag) for read in record for tag in read.amounts]
    if not amounts:
        return
    first, words = amounts[0], [read for read in record if not read.amounts]
    lead = _words(first[0], 0, first[1].start)
    standing = _standing(lead) or next(filter(None, (_total(read.text.strip()) for read in words if is_table)), None)
    standing = standing or (Standing.ENTRY if is_table or _is_entry(lead, first[0]) else None)
    if not standing:
        return
    # The name after a total is whoever signed it.
    named = record if is_table or standing in (Standing.ENTRY, Standing.PART) else record[:1]
    person, place = (_name(named, kind) for kind in (SpanKind.PERSON, SpanKind.PLACE))
    if not (person or place) and standing == Standing.ENTRY:
        rest = _AFTERWORDS.sub("", _words(amounts[-1][0], amounts[-1][1].end, None))
        rest = rest or "".join(read.text.strip() for read in words)
        place = rest if rest.endswith("村") and len(rest) <= _LONGEST_NAME else ""
    label = "".join(_words(read, 0, None) for read in words if is_table and not place).strip()
    units, last = set[str](), {id(read): 0 for read in record}
    for read, tag in amounts:
        item = _words(read, last[id(read)], tag.start).removeprefix("一")[-_LONGEST_ITEM:]
        is_part = tag.unit in units or bool(units and _PART.match(item))
        yield Row(read.line, item or label[:_LONGEST_ITEM], tag, Standing.PART if is_part else standing, person, place)
        last[id(read)] = tag.end
        units.add(tag.unit)


def _words(read: _Read, start: int, end: int | None) -> str:
    """Without the names, which have their own columns."""
    named = {n for tag in read.tags if tag.kind in (SpanKind.PERSON, SpanKind.PLACE) for n in range(tag.start, tag.end)}
    return "".join(
        each for n, each in list(enumerate(read.text))[start:end] if n not in named and each not in " \u3000、，"
    )


def _standing(lead: str) -> Standing | None:
    if len(lead) > _LONGEST_ITEM:
        return None
    return _total(lead) or (Standing.PART if _PART.match(lead) else None)


def _total(lead: str) -> Standing | None:
    if not (found := _TOTAL.match(lead.removeprefix("一"))):
        return None
    return Standing.GRAND_TOTAL if _GRAND.search(found[0]) else Standing.TOTAL


def _is_entry(lead: str, read: _Read) -> bool:
    """An amount inside a sentence is none."""
    rest = _AFTERWORDS.sub("", _words(read, read.amounts[-1].end, None))
    is_marked = read.text.lstrip().startswith("一") and len(lead) <= _LONGEST_ITEM
    is_prose = bool(re.search("[ぁ-ゖ候]", rest)) or len(rest) > _LONGEST_NAME
    return is_marked or (not is_prose and len(lead) <= _LONGEST_ITEM and (not lead or bool(_ENTRY.match(lead))))


def _name(record: Sequence[_Read], kind: SpanKind) -> str:
    """Of a province, a district and a village, the last."""
    tags = [tag for read in record for tag in read.of_kind(kind)]
    return tags[-1 if kind == SpanKind.PLACE else 0].text if tags else ""
