"""Finds who, where, when and how much in a line of text."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from fudeato_ocr.lexicon.dates import find_dates
from fudeato_ocr.lexicon.measures import find_measures
from fudeato_ocr.lexicon.names import find_people, find_places
from fudeato_ocr.spans import SpanKind
from fudeato_ocr.transcription import LEFT_OUT, LOST, UNREADABLE

LONGEST_NAME = 30
GAPS = frozenset({LEFT_OUT, LOST, UNREADABLE})


class Tag(NamedTuple):
    start: int
    end: int
    kind: str
    value: str | float | None = None
    unit: str = ""


def _dates(text: str) -> Iterator[Tag]:
    for date in find_dates(text):
        yield Tag(date.start, date.end, SpanKind.DATE.value, date.gregorian.isoformat() if date.gregorian else None)


def _amounts(text: str, usual_unit: str = "") -> Iterator[Tag]:
    """〓拾三石 is not 13 koku, nor is 三石四〓 3."""
    for start, end, value, unit in find_measures(text, usual_unit):
        is_whole = GAPS.isdisjoint(text[max(start - 2, 0) : end + 2])
        yield Tag(start, end, SpanKind.AMOUNT.value, float(value) if is_whole else None, unit)


FINDERS: dict[SpanKind, Callable[[str], Iterable[Tag]]] = {
    SpanKind.DATE: _dates,
    SpanKind.AMOUNT: _amounts,
    SpanKind.PLACE: lambda text: (Tag(*found, SpanKind.PLACE.value) for found in find_places(text)),
    SpanKind.PERSON: lambda text: (Tag(*found, SpanKind.PERSON.value) for found in find_people(text)),
}
"""The kinds of tag. Where tags overlap, the earlier kind stays, and of one kind the longer."""


def find_tags(text: str, names: Mapping[str, str] | None = None, usual_unit: str = "") -> list[Tag]:
    """`names` gives each known word's kind. Such a word comes before all else, unless it is part of a longer tag."""
    known = sorted(_named(text, names or {}), key=_longest_first)
    finders = FINDERS | {SpanKind.AMOUNT: partial(_amounts, usual_unit=usual_unit)}
    found = [tag for find in finders.values() for tag in sorted(find(text), key=_longest_first)]
    leading = [name for name in known if not any(_lies_within(name, tag) for tag in found)]
    kept: list[Tag] = []
    taken: set[int] = set()
    for tag in (*leading, *found, *known):
        if taken.isdisjoint(places := range(tag.start, tag.end)):
            kept.append(tag)
            taken.update(places)
    return sorted(kept, key=lambda tag: tag.start)


def _longest_first(tag: Tag) -> int:
    return tag.start - tag.end


def _lies_within(name: Tag, tag: Tag) -> bool:
    return tag.start <= name.start and name.end <= tag.end and tag[:2] != name[:2]


def _named(text: str, names: Mapping[str, str]) -> Iterator[Tag]:
    """A name of one character would be found inside every other word."""
    for start in range(len(text)) if names else ():
        for end in range(start + 2, min(len(text), start + LONGEST_NAME) + 1):
            if kind := names.get(text[start:end]):
                yield Tag(start, end, kind)
