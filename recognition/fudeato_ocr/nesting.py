"""Decides structure from boxes, for sources that give ruby, half-lines and return marks as lines of their own.

The reader is one, and so are CODH tables and what version 1.0 stored. Nothing that comes later guesses again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, groupby
from math import dist, hypot

from fudeato_ocr import page as ocr
from fudeato_ocr.kana import HIRAGANA, KATAKANA, unvoiced
from fudeato_ocr.page import Box, Role, RubyBase
from fudeato_ocr.ruby_base import base_of, downwards
from fudeato_ocr.spans import Span, SpanKind, spans_for
from fudeato_ocr.transcription import SUGGESTED, Character, Line, PlacedBy, Region, Transcription

_NOWHERE = Box(0, 0, 0, 0)
_COLUMNS_TRIED = 3


def transcription_of(page: ocr.Page) -> Transcription:
    """What the reader found, as suggestions."""
    regions = []
    for number, found in enumerate(page.regions or (ocr.Region(()),)):
        places = {old: new for new, old in enumerate(n for n, line in enumerate(page.lines) if line.region == number)}
        lines = [page.lines[old] for old in places]
        bases = {
            index: line.base._replace(line=places[line.base.line])
            for index, line in enumerate(lines)
            if line.base and line.base.line in places
        }
        loose = [Line(tuple(_suggested(glyph, line.role) for glyph in line.glyphs), cell=line.cell) for line in lines]
        columns = nest(loose, found.horizontal, bases, found.turn)
        if columns or page.regions:
            regions.append(Region(columns, found.outline or None, found.kind, found.turn, found.horizontal))
    return Transcription(tuple(regions), (page.width, page.height))


def _suggested(glyph: ocr.Glyph, role: Role) -> Character:
    spans = spans_for(role)
    return Character(glyph.text, glyph.box, spans, SUGGESTED, glyph.outline, PlacedBy.DETECTOR, suggestion=glyph)


def nest(
    lines: Sequence[Line], horizontal: bool = False, bases: Mapping[int, RubyBase] | None = None, turn: int = 0
) -> tuple[Line, ...]:
    """The characters carry `spans_for` their role. `bases` gives, by line, those of ruby that are already known."""
    if not any(each.spans for line in lines for each in line.characters):
        return tuple(lines)
    page = _Page()
    inks = [
        [_Ink(each, _upright(each.box or line.box or _NOWHERE, turn, horizontal)) for each in line.characters]
        for line in lines
    ]
    for line, run in zip(lines, inks, strict=True):
        page.add_text(line, run)
    page.measure()
    for number, (line, run) in enumerate(zip(lines, inks, strict=True)):
        ruby = [ink for ink in run if ink.role == Role.RUBY]
        if ruby and (base := (bases or {}).get(number)):
            _annotate(inks[base.line][base.start : base.end], ruby, base.left)
        else:
            for word in _split(ruby, _is_apart):
                page.add_ruby(line, word)
        if all(ink.role == Role.RETURN_MARK for ink in run):
            for mark in run:
                page.add_mark(line, mark)
    ids = (f"n{number}" for number in count(1))
    return tuple(replace(column.line, characters=tuple(column.characters(ids))) for column in page.columns)


def _upright(box: Box, turn: int, horizontal: bool) -> Box:
    for _quarter in range(turn // 90):
        box = downwards(box, horizontal=True)
    return downwards(box, horizontal)


@dataclass(eq=False)
class _Ink:
    character: Character
    box: Box
    """Turned so that the text runs down."""
    ruby: _Ruby | None = None

    def __post_init__(self) -> None:
        self.role = self.character.role


@dataclass(eq=False)
class _Ruby:
    right: list[_Ink] = field(default_factory=list)
    left: list[_Ink] = field(default_factory=list)


_HalfLines = list[list[_Ink]]


@dataclass
class _Column:
    line: Line
    pieces: list[_Ink | _HalfLines] = field(default_factory=list)

    @property
    def inks(self) -> list[_Ink]:
        return [ink for piece in self.pieces for ink in _inks_of(piece)]

    def insert(self, new: _Ink | _HalfLines) -> None:
        place = _inks_of(new)[0].box.centre[1]
        self.pieces.insert(sum(_inks_of(piece)[0].box.centre[1] <= place for piece in self.pieces), new)

    def characters(self, ids: Iterator[str]) -> Iterator[Character]:
        for is_ink, group in groupby(self.pieces, lambda piece: isinstance(piece, _Ink)):
            if is_ink:
                yield from _with_ruby([ink for piece in group for ink in _inks_of(piece)], (), ids)
                continue
            for piece in group:
                span = Span(next(ids), SpanKind.HALF_LINES)
                for part, half in enumerate(piece if isinstance(piece, list) else ()):
                    yield from _with_ruby(half, (span._replace(part=part),), ids)


class _Page:
    def __init__(self) -> None:
        self.columns: list[_Column] = []
        self._texts: list[tuple[Box, _Column, list[_Ink]]] = []

    def add_text(self, line: Line, inks: list[_Ink]) -> None:
        if not inks:
            self.columns.append(_Column(line))
        if all(ink.role == Role.RETURN_MARK for ink in inks):
            return
        runs = groupby((ink for ink in inks if ink.role != Role.RUBY), lambda ink: ink.role == Role.HALF_LINE)
        for index, (is_half, group) in enumerate(runs):
            run = list(group)
            if index == 0 and self._continues_column(run, is_half):
                self.columns[-1].line = replace(self.columns[-1].line, outline=None, baseline=None)
            elif index == 0:
                self.columns.append(_Column(line))
            if is_half:
                for half in _split(run, _starts_anew):
                    self._add_half_line(half)
            else:
                self.columns[-1].pieces += run

    def measure(self) -> None:
        """Once the columns have all their text."""
        texts = ((column, [ink for ink in column.inks if ink.role != Role.RETURN_MARK]) for column in self.columns)
        self._texts = [(_bounds(inks), column, inks) for column, inks in texts if inks]

    def add_ruby(self, line: Line, ruby: list[_Ink]) -> None:
        near = [inks for _, _, inks in self._near(_bounds(ruby))]
        if found := base_of([ink.box for ink in ruby], [[ink.box for ink in inks] for inks in near]):
            _annotate(near[found.line][found.start : found.end], ruby, found.left)
        else:
            self._add_alone(line, ruby)

    def add_mark(self, line: Line, mark: _Ink) -> None:
        def distance(text: tuple[Box, _Column, list[_Ink]]) -> float:
            return min(dist(ink.box.centre, mark.box.centre) for ink in text[2])

        if near := self._near(mark.box):
            min(near, key=distance)[1].insert(mark)
        else:
            self._add_alone(line, [mark])

    def _add_alone(self, line: Line, inks: list[_Ink]) -> None:
        if not self.columns or self.columns[-1].line is not line:
            self.columns.append(_Column(line))
        self.columns[-1].pieces += inks

    def _near(self, box: Box) -> list[tuple[Box, _Column, list[_Ink]]]:
        x, y = box.centre

        def distance(text: tuple[Box, _Column, list[_Ink]]) -> float:
            left, top, width, height = text[0]
            return hypot(max(left - x, 0, x - left - width), max(top - y, 0, y - top - height))

        return sorted(self._texts, key=distance)[:_COLUMNS_TRIED]

    def _continues_column(self, run: list[_Ink], is_half: bool) -> bool:
        if not self.columns or not (pieces := self.columns[-1].pieces):
            return False
        last, inks, box = pieces[-1], self.columns[-1].inks, _bounds(run)
        if not is_half and isinstance(last, _Ink):
            return False
        so_far = _bounds(inks)
        shared = min(box.right, so_far.right) - max(box.x, so_far.x)
        if not is_half:
            return box.y >= inks[-1].box.y and shared > 0
        is_second_half = len(pieces) == 1 and isinstance(last, list) and len(last) == 1
        return shared > (-box.width if is_second_half else box.width / 4)

    def _add_half_line(self, run: list[_Ink]) -> None:
        box = _bounds(run)
        for piece in self.columns[-1].pieces:
            if isinstance(piece, list):
                beside = _bounds(_inks_of(piece))
                if min(box.bottom, beside.bottom) > max(box.y, beside.y):
                    piece.append(run)
                    return
        self.columns[-1].insert([run])


def _annotate(beside: list[_Ink], reading: list[_Ink], is_left: bool) -> None:
    # Long ruby hangs over the kana before and after its word.
    kept = [index for index, ink in enumerate(beside) if unvoiced(ink.character.text) not in HIRAGANA + KATAKANA]
    base = beside[kept[0] : kept[-1] + 1] if kept else beside
    free = [ink for ink in base if ink.ruby is None]
    ruby = _Ruby() if free else base[0].ruby or _Ruby()
    for ink in free:
        ink.ruby = ruby
    (ruby.left if is_left else ruby.right).extend(reading)


def _with_ruby(inks: list[_Ink], within: tuple[Span, ...], ids: Iterator[str]) -> Iterator[Character]:
    last_of = {ink.ruby: ink for ink in inks}
    for ruby, group in groupby(inks, lambda ink: ink.ruby):
        base = list(group)
        if ruby is None:
            yield from (_inside(ink, within) for ink in base)
            continue
        span = Span(next(ids), SpanKind.RUBY)
        yield from (_inside(ink, (*within, span)) for ink in base)
        if base[-1] is last_of[ruby]:
            for part, reading in enumerate((ruby.right, ruby.left), 1):
                yield from (_inside(ink, (*within, span._replace(part=part))) for ink in reading)
            # A base that runs on into another half-line must not repeat its ruby there.
            ruby.right, ruby.left = [], []


def _inside(ink: _Ink, spans: tuple[Span, ...]) -> Character:
    """Its own spans stay, except those that these replace."""
    replaced = {span.kind for span in spans}
    return ink.character._replace(spans=(*spans, *(own for own in ink.character.spans if own.kind not in replaced)))


def _inks_of(piece: _Ink | _HalfLines) -> list[_Ink]:
    return [piece] if isinstance(piece, _Ink) else [ink for half in piece for ink in half]


def _bounds(inks: list[_Ink]) -> Box:
    return Box.enclosing([ink.box for ink in inks])


def _split(inks: list[_Ink], is_break: Callable[[Box, Box], bool]) -> list[list[_Ink]]:
    runs: list[list[_Ink]] = []
    for ink in inks:
        if not runs or is_break(runs[-1][-1].box, ink.box):
            runs.append([])
        runs[-1].append(ink)
    return runs


def _starts_anew(before: Box, after: Box) -> bool:
    return after.centre[1] <= before.centre[1]


def _is_apart(before: Box, after: Box) -> bool:
    return after.y - before.bottom > 1.5 * max(before.width, before.height, after.width, after.height)
