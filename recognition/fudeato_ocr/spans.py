"""Runs of characters with a meaning. Each character lists those that it lies in, so no edit can unbalance one."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from fudeato_ocr.page import Role

DEEPEST = 16
"""Spans within spans."""


class SpanKind(StrEnum):
    RUBY = "ruby"
    """Its parts are the base, the ruby on the right, and that on the left."""
    HALF_LINES = "half_lines"
    STRUCK = "struck"
    """Its parts are what is struck out, and what replaces it."""
    RETURN_MARK = "return_mark"
    OKURIGANA = "okurigana"
    INSERTED = "inserted"
    SIC = "sic"
    UNSURE = "unsure"
    EMPHASIS = "emphasis"
    TITLE = "title"
    GAP = "gap"
    """One □ or ■ that stands for a stretch of unknown length."""
    PUNCTUATION = "punctuation"
    SEAL = "seal"
    KAO = "kao"
    NOTE = "note"
    PERSON = "person"
    PLACE = "place"
    DATE = "date"
    AMOUNT = "amount"
    OTHER = "other"
    """Markup that is not known here. The span's value is its name."""
    BROKEN = "broken"
    """A sign of markup that makes no sense where it stands."""


class Span(NamedTuple):
    """A character's place in a span. Neighbours that share an id lie in the same one."""

    id: str
    kind: SpanKind
    part: int = 0
    value: str = ""
    notation: str = ""
    """How it was typed, where a format has several ways."""

    def to_json(self) -> dict[str, str | int]:
        return {name: value for name, value in self._asdict().items() if value}


Spans = tuple[Span, ...]
"""Outermost first."""

EDITORIAL = frozenset({SpanKind.NOTE, SpanKind.PUNCTUATION, SpanKind.SEAL, SpanKind.KAO, SpanKind.BROKEN})
BESIDE_THE_COLUMN = (Role.RUBY, Role.RETURN_MARK)
IN_THE_COLUMN = (Role.MAIN, Role.HALF_LINE, Role.STRUCK)

_PRECEDENCE = (Role.EDITORIAL, Role.RUBY, Role.RETURN_MARK, Role.STRUCK, Role.HALF_LINE, Role.MAIN)
_KIND_OF_ROLE = {
    Role.RUBY: (SpanKind.RUBY, 1),
    Role.HALF_LINE: (SpanKind.HALF_LINES, 0),
    Role.RETURN_MARK: (SpanKind.RETURN_MARK, 0),
    Role.STRUCK: (SpanKind.STRUCK, 0),
    Role.EDITORIAL: (SpanKind.NOTE, 0),
}


def role_of(spans: Sequence[Span]) -> Role:
    return min(map(_role_in, spans), key=_PRECEDENCE.index) if spans else Role.MAIN


def is_unsure(spans: Sequence[Span]) -> bool:
    return any(span.kind == SpanKind.UNSURE for span in spans)


def spans_for(role: Role | str, unsure: bool = False) -> Spans:
    """For a character of which only the role is known. Neighbours of one role fall into one span."""
    found = _KIND_OF_ROLE.get(Role(role))
    doubt = (Span("unsure", SpanKind.UNSURE),) if unsure else ()
    return (Span(str(role), *found), *doubt) if found else doubt


def _role_in(span: Span) -> Role:
    match span.kind, span.part:
        case kind, _ if kind in EDITORIAL:
            return Role.EDITORIAL
        case (SpanKind.RUBY, 0):
            return Role.MAIN
        case (SpanKind.RUBY | SpanKind.OKURIGANA, _):
            return Role.RUBY
        case (SpanKind.RETURN_MARK, _):
            return Role.RETURN_MARK
        case (SpanKind.STRUCK, 0):
            return Role.STRUCK
        case (SpanKind.HALF_LINES, _):
            return Role.HALF_LINE
    return Role.MAIN
