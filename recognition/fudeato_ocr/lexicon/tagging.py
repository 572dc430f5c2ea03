"""Finds who, where, when and how much in a line of text."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fudeato_ocr.lexicon.dates import find_dates
from fudeato_ocr.lexicon.measures import find_measures

LONGEST_NAME = 30


class Tag(NamedTuple):
    start: int
    end: int
    kind: str
    value: str | float | None = None
    unit: str = ""


def find_tags(text: str, names: Mapping[str, str] | None = None) -> list[Tag]:
    """`names` gives each known word's kind. Where tags overlap, the longer one stays."""
    dates = (Tag(d.start, d.end, "date", d.gregorian.isoformat() if d.gregorian else None) for d in find_dates(text))
    amounts = (Tag(m.start, m.end, "amount", float(m.value), m.unit) for m in find_measures(text))
    kept: list[Tag] = []
    taken: set[int] = set()
    for tag in sorted((*dates, *amounts, *_named(text, names or {})), key=lambda tag: tag.start - tag.end):
        if taken.isdisjoint(places := range(tag.start, tag.end)):
            kept.append(tag)
            taken.update(places)
    return sorted(kept)


def _named(text: str, names: Mapping[str, str]) -> Iterator[Tag]:
    """A name of one character would be found inside every other word."""
    for start in range(len(text)) if names else ():
        for end in range(start + 2, min(len(text), start + LONGEST_NAME) + 1):
            if kind := names.get(text[start:end]):
                yield Tag(start, end, kind)
