"""Nests a page's lines as running text needs them: half-lines and return marks in their column, ruby on its base.

The site stores each of these as a line of its own, so their places are found from the boxes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from fudeato.corpus.records import GlyphRecord, LineRecord, bounds
from fudeato_ocr.kana import HIRAGANA, KATAKANA, unvoiced
from fudeato_ocr.page import Box, Role

Run = list[GlyphRecord]


@dataclass
class Annotated:
    base: Run
    readings: list[Run]
    """One, or two when there is ruby on both sides."""


@dataclass
class HalfLines:
    lines: list[Run]


@dataclass
class Column:
    pieces: list[GlyphRecord | HalfLines] = field(default_factory=list)

    @property
    def glyphs(self) -> Run:
        return [glyph for piece in self.pieces for glyph in _glyphs_of(piece)]


Piece = GlyphRecord | Annotated | HalfLines


class Columns:
    def __init__(self, lines: list[LineRecord], horizontal: bool = False) -> None:
        self._horizontal = horizontal
        self.columns: list[Column] = []
        self._ruby: dict[str, Annotated] = {}
        for line in lines:
            self._add_text([glyph for glyph in line.glyphs if _is_in_column(glyph, line)])
        bases = [[glyph for glyph in column.glyphs if glyph.role != Role.RETURN_MARK] for column in self.columns]
        for line in lines:
            for run in self._split([glyph for glyph in line.glyphs if glyph.role == Role.RUBY], self._is_apart):
                self._add_ruby(run, bases)
            for glyph in line.glyphs:
                if glyph.role == line.role == Role.RETURN_MARK:
                    self._add_mark(glyph)

    def with_ruby(self, pieces: list[GlyphRecord | HalfLines] | Run) -> Iterator[Piece]:
        """The pieces of a column or half-line, each base replaced by its `Annotated`."""
        for piece in pieces:
            if isinstance(piece, HalfLines) or not (annotated := self._ruby.get(piece.id)):
                yield piece
            elif piece is annotated.base[0]:
                yield annotated

    def _add_text(self, glyphs: Run) -> None:
        for index, (is_half, group) in enumerate(groupby(glyphs, lambda glyph: glyph.role == Role.HALF_LINE)):
            run = list(group)
            if index == 0 and not self._continues_column(run, is_half):
                self.columns.append(Column())
            if is_half:
                for half_line in self._split(run, self._starts_anew):
                    self._add_half_line(half_line)
            else:
                self.columns[-1].pieces += run

    def _continues_column(self, run: Run, is_half: bool) -> bool:
        if not self.columns:
            return False
        column, box = self.columns[-1], self._turned(bounds(run))
        so_far, last = self._turned(bounds(column.glyphs)), column.pieces[-1]
        if not is_half:
            is_below = box.y >= self._turned(column.glyphs[-1].box).y
            return isinstance(last, HalfLines) and is_below and _overlap(box.x, box.right, so_far.x, so_far.right) > 0
        is_second_half = len(column.pieces) == 1 and isinstance(last, HalfLines) and len(last.lines) == 1
        reach = box.width if is_second_half else -box.width / 4
        return _overlap(box.x, box.right, so_far.x, so_far.right) > -reach

    def _add_half_line(self, run: Run) -> None:
        pieces, box = self.columns[-1].pieces, self._turned(bounds(run))
        for piece in pieces:
            if isinstance(piece, HalfLines):
                beside = self._turned(bounds(_glyphs_of(piece)))
                if _overlap(box.y, box.bottom, beside.y, beside.bottom) > 0:
                    piece.lines.append(run)
                    return
        self._insert(pieces, HalfLines([run]))

    def _add_mark(self, mark: GlyphRecord) -> None:
        if not self.columns:
            self.columns.append(Column())
        column = min(self.columns, key=lambda column: _distance(column.glyphs, mark.box))
        self._insert(column.pieces, mark)

    def _insert(self, pieces: list[GlyphRecord | HalfLines], new: GlyphRecord | HalfLines) -> None:
        def place(piece: GlyphRecord | HalfLines) -> float:
            return self._turned(_glyphs_of(piece)[0].box).centre[1]

        pieces.insert(sum(place(piece) <= place(new) for piece in pieces), new)

    def _add_ruby(self, ruby: Run, columns: list[Run]) -> None:
        box = bounds(ruby)
        if not any(columns):
            self.columns.append(Column([*ruby]))
            return
        base = self._base_in(min(columns, key=lambda glyphs: _distance(glyphs, box)), box)
        if free := [glyph for glyph in base if glyph.id not in self._ruby]:
            self._ruby |= dict.fromkeys((glyph.id for glyph in free), Annotated(free, [ruby]))
            return
        readings = self._ruby[base[0].id].readings
        known, new = self._turned(bounds(readings[-1])), self._turned(box)
        if _overlap(known.x, known.right, new.x, new.right) > 0:
            readings[-1] += ruby
        else:
            readings.append(ruby)

    def _base_in(self, column: Run, ruby: Box) -> Run:
        """The nearest glyph, and those of its neighbours that the ruby stands beside."""
        span = self._turned(ruby)
        nearest = min(column, key=lambda glyph: _distance([glyph], ruby))

        def is_beside(glyph: GlyphRecord) -> bool:
            box = self._turned(glyph.box)
            shared = _overlap(box.y, box.bottom, span.y, span.bottom)
            return glyph is nearest or (glyph.role == nearest.role and shared > min(box.height, span.height) / 3)

        base = next(run for _, group in groupby(column, is_beside) if nearest in (run := list(group)))
        # Long ruby hangs over the kana before and after its word.
        kept = [index for index, glyph in enumerate(base) if unvoiced(glyph.text) not in HIRAGANA + KATAKANA]
        return base[kept[0] : kept[-1] + 1] if kept else base

    def _split(self, glyphs: Run, is_break: Callable[[Box, Box], bool]) -> list[Run]:
        runs: list[Run] = []
        for glyph in glyphs:
            if not runs or is_break(self._turned(runs[-1][-1].box), self._turned(glyph.box)):
                runs.append([])
            runs[-1].append(glyph)
        return runs

    @staticmethod
    def _starts_anew(before: Box, after: Box) -> bool:
        return after.centre[1] <= before.centre[1]

    @staticmethod
    def _is_apart(before: Box, after: Box) -> bool:
        return after.y - before.bottom > 1.5 * max(before.width, before.height, after.width, after.height)

    def _turned(self, box: Box) -> Box:
        """As if the text ran downwards."""
        return Box(box.y, box.x, box.height, box.width) if self._horizontal else box


def _is_in_column(glyph: GlyphRecord, line: LineRecord) -> bool:
    return glyph.role != Role.RUBY and not glyph.role == line.role == Role.RETURN_MARK


def _glyphs_of(piece: GlyphRecord | HalfLines) -> Run:
    return [glyph for line in piece.lines for glyph in line] if isinstance(piece, HalfLines) else [piece]


def _overlap(start: int, end: int, other_start: int, other_end: int) -> int:
    """Negative when the two are apart."""
    return min(end, other_end) - max(start, other_start)


def _distance(glyphs: Run, box: Box) -> float:
    return min((math.dist(glyph.box.centre, box.centre) for glyph in glyphs), default=math.inf)
