"""A page's text as people own it. Every import and every export goes through this one type.

Coordinates are pixels of the upright, full-size image.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from fudeato_ocr.page import Box, Cell, Glyph, Outline, RegionKind, Role
from fudeato_ocr.spans import BESIDE_THE_COLUMN, IN_THE_COLUMN, Span, Spans, is_unsure, role_of

LOST, UNREADABLE = "□", "■"
LEFT_OUT = "〓"
"""Stands for one character whose reading is not given. Printers have long set this mark where they lacked the type."""
SURE_BOX = 0.9
"""A box of less confidence trains nothing, and stays out of glyph data sets."""

SUGGESTED, CONFIRMED, VERIFIED, DISPUTED = STATES = ("suggested", "confirmed", "verified", "disputed")


class PlacedBy(StrEnum):
    PERSON = "person"
    DETECTOR = "detector"
    ALIGNMENT = "alignment"


class Character(NamedTuple):
    text: str
    box: Box | None = None
    spans: Spans = ()
    state: str = ""
    """One of `STATES`, where it is known."""
    outline: Outline | None = None
    placed_by: str = PlacedBy.PERSON
    box_confidence: float = 1.0
    id: str = ""
    is_left_out: bool = False
    """Its reading is withheld, or was not given, and its text is `LEFT_OUT`."""
    suggestion: Glyph | None = None
    """What the reader made of it, with its candidates."""

    @property
    def role(self) -> Role:
        return role_of(self.spans)

    @property
    def unsure(self) -> bool:
        return is_unsure(self.spans)

    @property
    def sure_box(self) -> Box | None:
        return self.box if self.box_confidence >= SURE_BOX else None


@dataclass(frozen=True)
class Line:
    """One column of the page, with its ruby, half-lines and marks, each after the character that it belongs to."""

    characters: tuple[Character, ...] = ()
    outline: Outline | None = None
    baseline: Outline | None = None
    indent: int = 0
    cell: Cell | None = None
    folio: str = ""
    """On a spread, the label of the leaf that begins here."""
    id: str = ""

    @property
    def column(self) -> tuple[Character, ...]:
        """What is written in the column itself: no ruby, no return marks, and nothing of the editor's."""
        return tuple(each for each in self.characters if not each.spans or each.role in IN_THE_COLUMN)

    @property
    def asides(self) -> list[tuple[Character, ...]]:
        """Each run of ruby or of return marks."""
        runs = groupby(self.characters, lambda each: (each.role, [span.part for span in each.spans[:1]]))
        return [tuple(run) for (role, _), run in runs if role in BESIDE_THE_COLUMN]

    @property
    def text(self) -> str:
        return text_of(self.column)

    @property
    def box(self) -> Box | None:
        return Box.around(self.outline) if self.outline else bounds(self.column) or bounds(self.characters)


@dataclass(frozen=True)
class Region:
    lines: tuple[Line, ...] = ()
    outline: Outline | None = None
    kind: RegionKind = RegionKind.TEXT
    turn: int = 0
    """Degrees by which it must be turned clockwise to stand upright."""
    horizontal: bool = False
    label: str = ""
    id: str = ""

    @property
    def box(self) -> Box | None:
        if self.outline:
            return Box.around(self.outline)
        boxes = [box for line in self.lines for box in (line.box, bounds(line.characters)) if box]
        return Box.enclosing(boxes) if boxes else None


@dataclass(frozen=True)
class Transcription:
    regions: tuple[Region, ...] = ()
    size: tuple[int, int] | None = None
    """Of the image that the coordinates were made on, where it is known."""
    image: str = ""
    """As a file names it: with or without folders and ending, or not at all."""
    layers: tuple[tuple[str, str], ...] = ()
    """Further texts of the page by name: its `reading` (読み下し) and its `translation`."""
    complete: bool = True
    """Every character of the page's columns is here."""
    ordered: bool = True
    """The reading order was given. Otherwise it was guessed from the boxes."""
    by_machine: bool = False
    """Its format is one that only OCR programs write."""
    remarks: tuple[str, ...] = ()
    """What a reader had to mend or decide, for the person who brought the file."""

    @classmethod
    def of_lines(cls, lines: Iterable[Line]) -> Transcription:
        return cls((Region(found),) if (found := tuple(lines)) else ())

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(line for region in self.regions for line in region.lines)

    @property
    def characters(self) -> tuple[Character, ...]:
        return tuple(each for line in self.lines for each in line.characters)

    @property
    def text(self) -> str:
        """A line for each column that has writing."""
        return "\n".join(text for line in self.lines if (text := line.text).strip())

    def with_lines(self, change: Callable[[Line], Line]) -> Transcription:
        return replace(self, regions=tuple(replace(r, lines=tuple(map(change, r.lines))) for r in self.regions))

    def with_characters(self, change: Callable[[Character], Character]) -> Transcription:
        return self.with_lines(lambda line: replace(line, characters=tuple(map(change, line.characters))))


class Run(NamedTuple):
    """A span with what lies in it, for formats that nest."""

    span: Span
    parts: list[list[Piece]]


Piece = Character | Run


def nested(characters: Sequence[Character], depth: int = 0) -> list[Piece]:
    """The characters keep their order: where a span's parts go back, another span begins."""
    pieces: list[Piece] = []
    for span, group in groupby(characters, lambda each: each.spans[depth] if len(each.spans) > depth else None):
        if span is None:
            pieces += group
            continue
        last = pieces[-1] if pieces else None
        if not (isinstance(last, Run) and last.span[:2] == span[:2] and len(last.parts) <= span.part):
            pieces.append(last := Run(span._replace(part=0), []))
        last.parts.extend([] for _ in range(span.part - len(last.parts)))
        last.parts.append(nested(list(group), depth + 1))
    return pieces


def flattened(pieces: Iterable[Piece], within: Spans = ()) -> Iterator[Character]:
    """The reverse of `nested`."""
    for piece in pieces:
        if isinstance(piece, Run):
            for number, part in enumerate(piece.parts):
                yield from flattened(part, (*within, piece.span._replace(part=number)))
        else:
            yield piece._replace(spans=within)


def text_of(characters: Iterable[Character]) -> str:
    return "".join(each.text for each in characters)


def bounds(characters: Iterable[Character]) -> Box | None:
    boxes = [each.box for each in characters if each.box]
    return Box.enclosing(boxes) if boxes else None
