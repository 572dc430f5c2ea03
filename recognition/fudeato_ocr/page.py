"""What reading a page gives: lines of glyphs in reading order, in pixels of the upright, full-size image."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from fudeato_ocr.amounts import Amount, find_amounts

Outline = tuple[tuple[int, int], ...]


class Role(StrEnum):
    MAIN = "main"
    RUBY = "ruby"
    HALF_LINE = "half_line"
    RETURN_MARK = "return_mark"
    STRUCK = "struck"
    EDITORIAL = "editorial"
    """An editor's note or punctuation, which is not ink on the page. The reader never gives it."""


class RegionKind(StrEnum):
    TEXT = "text"
    TABLE = "table"
    PICTURE = "picture"
    MARGIN = "margin"
    SLIP = "slip"
    ENDORSEMENT = "endorsement"


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def area(self) -> int:
        return self.width * self.height

    @property
    def corners(self) -> Outline:
        return (self.x, self.y), (self.right, self.y), (self.right, self.bottom), (self.x, self.bottom)

    @classmethod
    def around(cls, points: Outline) -> Box:
        if not points:
            return cls(0, 0, 0, 0)
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))

    @classmethod
    def enclosing(cls, boxes: Sequence[Box]) -> Box:
        """There must be at least one."""
        x, y = min(box.x for box in boxes), min(box.y for box in boxes)
        return cls(x, y, max(box.right for box in boxes) - x, max(box.bottom for box in boxes) - y)

    def union(self, other: Box) -> Box:
        x, y = min(self.x, other.x), min(self.y, other.y)
        return Box(x, y, max(self.right, other.right) - x, max(self.bottom, other.bottom) - y)

    def intersection(self, other: Box) -> Box:
        """The shared part, which has no area when the boxes are apart."""
        x, y = max(self.x, other.x), max(self.y, other.y)
        return Box(x, y, max(0, min(self.right, other.right) - x), max(0, min(self.bottom, other.bottom) - y))


def transposed(box: Box) -> Box:
    return Box(box.y, box.x, box.height, box.width)


@dataclass(frozen=True)
class Candidate:
    text: str
    confidence: float
    engines: tuple[str, ...] = ()
    """Where several readers' results were fused: those that read this."""

    def to_json(self) -> dict[str, Any]:
        named = {"engines": list(self.engines)} if self.engines else {}
        return {"text": self.text, "confidence": round(self.confidence, 4)} | named


@dataclass(frozen=True)
class Glyph:
    box: Box
    text: str
    confidence: float = 1.0
    candidates: tuple[Candidate, ...] = ()
    outline: Outline | None = None
    inferred: bool = False
    """A lexicon or a given text supplied the character; the classifier did not see it."""
    doubtful_cut: bool = False
    """The cut between this glyph and the next may be wrong."""

    @property
    def engines(self) -> tuple[str, ...]:
        return next((each.engines for each in self.candidates if each.text == self.text), ())

    def to_json(self) -> dict[str, Any]:
        marks = {"inferred": self.inferred, "doubtful_cut": self.doubtful_cut, "engines": list(self.engines)}
        extras = {"outline": self.outline, **marks}
        return {
            "box": list(self.box),
            "text": self.text,
            "confidence": round(self.confidence, 4),
            "candidates": [candidate.to_json() for candidate in self.candidates],
        } | {key: value for key, value in extras.items() if value}


class Cell(NamedTuple):
    """A place in a table, counted from 0 in reading order."""

    row: int
    column: int
    rows: int = 1
    columns: int = 1


class RubyBase(NamedTuple):
    """The glyphs `start` up to `end` of the page's line number `line`."""

    line: int
    start: int
    end: int
    left: bool = False


@dataclass(frozen=True)
class Region:
    outline: Outline
    kind: RegionKind = RegionKind.TEXT
    turn: int = 0
    """Degrees by which the region must be turned clockwise to stand upright: 0, 90, 180 or 270."""
    horizontal: bool = False

    def to_json(self) -> dict[str, Any]:
        outline = [list(point) for point in self.outline]
        return {"outline": outline, "kind": self.kind.value, "turn": self.turn, "horizontal": self.horizontal}


@dataclass(frozen=True)
class Line:
    glyphs: tuple[Glyph, ...]
    role: Role = Role.MAIN
    region: int = 0
    """An index into the page's regions."""
    cell: Cell | None = None
    base: RubyBase | None = None
    """For a line of ruby: what it stands beside, where that was found."""

    @property
    def text(self) -> str:
        return "".join(glyph.text for glyph in self.glyphs)

    @property
    def outline(self) -> Outline:
        return Box.enclosing([glyph.box for glyph in self.glyphs]).corners if self.glyphs else ()

    @property
    def amounts(self) -> list[Amount]:
        return find_amounts(self.text)

    def to_json(self) -> dict[str, Any]:
        line = {"role": self.role.value, "text": self.text, "glyphs": [glyph.to_json() for glyph in self.glyphs]}
        place = {"region": self.region, "outline": [list(point) for point in self.outline]}
        extras = {
            "amounts": [vars(amount) | {"koku": float(amount.koku)} for amount in self.amounts],
            "cell": self.cell and self.cell._asdict(),
            "base": self.base and self.base._asdict(),
        }
        return line | place | {key: value for key, value in extras.items() if value}


class Unplaced(NamedTuple):
    position: int
    """In the given text, counting characters and leaving out white space."""
    text: str


@dataclass(frozen=True)
class Page:
    width: int
    height: int
    lines: tuple[Line, ...] = ()
    unplaced: tuple[Unplaced, ...] = ()
    """After alignment: the characters of the given text that found no glyph."""
    unmatched: tuple[Glyph, ...] = ()
    """After alignment: the glyphs that the given text lacks, with the model's own reading."""
    regions: tuple[Region, ...] = ()

    @property
    def glyphs(self) -> tuple[Glyph, ...]:
        return tuple(glyph for line in self.lines for glyph in line.glyphs)

    def to_json(self) -> dict[str, Any]:
        extras = {
            "unplaced": [character._asdict() for character in self.unplaced],
            "unmatched": [glyph.to_json() for glyph in self.unmatched],
            "regions": [region.to_json() for region in self.regions],
        }
        page = {"width": self.width, "height": self.height, "lines": [line.to_json() for line in self.lines]}
        return page | {key: value for key, value in extras.items() if value}
