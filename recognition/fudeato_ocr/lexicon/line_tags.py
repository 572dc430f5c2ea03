"""The tags of a transcribed line: those that people marked, and suggestions for the rest of it."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, groupby
from typing import NamedTuple

from fudeato_ocr.lexicon.dates import Date, find_dates
from fudeato_ocr.lexicon.tagging import FINDERS, Tag, find_tags
from fudeato_ocr.page import Role
from fudeato_ocr.spans import Span, SpanKind
from fudeato_ocr.transcription import Character, Line, text_of


class LineTag(NamedTuple):
    kind: SpanKind
    start: int
    end: int
    """In the code points of the line's `written` text."""
    characters: tuple[Character, ...]
    span: Span | None = None
    """The mark that a person made. A suggestion has none."""
    amount: float | None = None
    unit: str = ""

    @property
    def text(self) -> str:
        return text_of(self.characters)

    @property
    def date(self) -> Date | None:
        """A person gives a date without an era its year as the mark's value."""
        found = next(find_dates(self.text), None) if self.kind == SpanKind.DATE else None
        year = self.span.value if self.span else ""
        return found._replace(year=int(year)) if found and year.isdecimal() and 0 < int(year) < 9999 else found

    @property
    def value(self) -> str | float | None:
        """A date's Gregorian day or at least its year, and an amount's number."""
        return (date.iso or None) if (date := self.date) else self.amount


def written(line: Line) -> list[Character]:
    """What the scribe let stand in the column."""
    return [each for each in line.column if each.text and not (each.spans and each.role == Role.STRUCK)]


def tags_by_line(lines: Iterable[Line], names: Mapping[str, str] | None = None) -> Iterator[list[LineTag]]:
    """An amount that does not say its kind is of the same as the one before it."""
    unit = ""
    for line in lines:
        yield (tags := tags_of(line, names, unit))
        unit = next((tag.unit for tag in tags if tag.unit), unit)


def tags_of(line: Line, names: Mapping[str, str] | None = None, usual_unit: str = "") -> list[LineTag]:
    characters = written(line)
    offsets = list(accumulate((len(each.text) for each in characters), initial=0))
    found, index_at = find_tags(text_of(characters), names, usual_unit), {offset: n for n, offset in enumerate(offsets)}
    tags = []
    for span, run in groupby(range(len(characters)), lambda index: _mark_on(characters[index])):
        first, *_, last = 2 * list(run)
        start, end = offsets[first], offsets[last + 1]
        if span:
            own = tuple(characters[first : last + 1])
            tags.append(LineTag(span.kind, start, end, own, span, *_measured(span, found, start, end, text_of(own))))
            continue
        for tag in (tag for tag in found if start <= tag.start and tag.end <= end):
            if tag.start in index_at and tag.end in index_at:
                own = tuple(characters[index_at[tag.start] : index_at[tag.end]])
                amount = tag.value if isinstance(tag.value, float) else None
                tags.append(LineTag(SpanKind(tag.kind), tag.start, tag.end, own, None, amount, tag.unit))
    return tags


def _mark_on(character: Character) -> Span | None:
    return next((span for span in character.spans if span.kind in FINDERS), None)


def _measured(span: Span, found: list[Tag], start: int, end: int, text: str) -> tuple[float | None, str]:
    """The words before an amount tell its kind: 弐分 is gold after 金, and silver after 銀."""
    if span.kind != SpanKind.AMOUNT:
        return None, ""
    in_place = (tag for tag in found if tag.unit and start <= tag.start and tag.end <= end)
    tag = next(in_place, None) or next(iter(FINDERS[SpanKind.AMOUNT](text)), None)
    return (tag.value if isinstance(tag.value, float) else None, tag.unit) if tag else (None, "")
