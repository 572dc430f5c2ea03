"""What reading a page gives: lines of glyphs in reading order, in pixels of the upright, full-size image."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from fudeato_ocr.lexicon.amounts import Amount, find_amounts

Outline = tuple[tuple[int, int], ...]


class Role(StrEnum):
    MAIN = "main"
    RUBY = "ruby"
    HALF_LINE = "half_line"
    RETURN_MARK = "return_mark"
    STRUCK = "struck"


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

    def union(self, other: Box) -> Box:
        x, y = min(self.x, other.x), min(self.y, other.y)
        return Box(x, y, max(self.right, other.right) - x, max(self.bottom, other.bottom) - y)

    def intersection(self, other: Box) -> Box:
        """The shared part, which has no area when the boxes are apart."""
        x, y = max(self.x, other.x), max(self.y, other.y)
        return Box(x, y, max(0, min(self.right, other.right) - x), max(0, min(self.bottom, other.bottom) - y))


@dataclass(frozen=True)
class Candidate:
    text: str
    confidence: float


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

    def to_json(self) -> dict[str, Any]:
        extras = {"outline": self.outline, "inferred": self.inferred, "doubtful_cut": self.doubtful_cut}
        return {
            "box": list(self.box),
            "text": self.text,
            "confidence": round(self.confidence, 4),
            "candidates": [{"text": c.text, "confidence": round(c.confidence, 4)} for c in self.candidates],
        } | {key: value for key, value in extras.items() if value}


@dataclass(frozen=True)
class Line:
    glyphs: tuple[Glyph, ...]
    role: Role = Role.MAIN

    @property
    def text(self) -> str:
        return "".join(glyph.text for glyph in self.glyphs)

    @property
    def amounts(self) -> list[Amount]:
        return find_amounts(self.text)

    def to_json(self) -> dict[str, Any]:
        line = {"role": self.role.value, "text": self.text, "glyphs": [glyph.to_json() for glyph in self.glyphs]}
        amounts = [vars(amount) | {"koku": float(amount.koku)} for amount in self.amounts]
        return line | ({"amounts": amounts} if amounts else {})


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

    @property
    def glyphs(self) -> tuple[Glyph, ...]:
        return tuple(glyph for line in self.lines for glyph in line.glyphs)

    def to_json(self) -> dict[str, Any]:
        extras = {
            "unplaced": [character._asdict() for character in self.unplaced],
            "unmatched": [glyph.to_json() for glyph in self.unmatched],
        }
        page = {"width": self.width, "height": self.height, "lines": [line.to_json() for line in self.lines]}
        return page | {key: value for key, value in extras.items() if value}
