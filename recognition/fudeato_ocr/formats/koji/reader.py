"""Volunteers' pages have unbalanced brackets and elements of their own, so no text is refused and none is dropped."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import regex

from fudeato_ocr.formats.koji import syntax
from fudeato_ocr.page import RegionKind
from fudeato_ocr.spans import DEEPEST, Span, SpanKind
from fudeato_ocr.text import characters
from fudeato_ocr.transcription import LEFT_OUT, LOST, Character, Line, Piece, Region, Run, Transcription, flattened

_OPENER_OF = dict(zip("》】）｝〕＞］)]", "《【（｛〔＜［([", strict=True))
_BRACKETS = re.compile(f"[\n{re.escape(''.join([*_OPENER_OF, *_OPENER_OF.values()]))}]")
_SIGNS = frozenset("《》【】（）｛｝〔〕＜＞＿￣")
"""These are never the page's own characters."""
_LINES_IN_BRACKETS = 8
_NAME = re.compile(r"([^《》：｜\n]{1,12})：")
_REPEAT_MARKS = re.compile('／([″゛"”]?)＼')
_KATAKANA = regex.compile(r"[\p{Katakana}ー]+")
_TAG_OF = {brackets[0]: kind for kind, brackets in syntax.TAG_BRACKETS.items()}
_BLOCK_KINDS = {name: kind for kind, name in syntax.BLOCKS.items()}
_MOST_INDENT = 99


def read_koji(text: str) -> Transcription:
    ids, regions = _ids(), []
    for label, block in _blocks(text):
        lowered = syntax.block_indent(label)
        lines = [replace(line, indent=line.indent + lowered) for line in _with_folios(_lines(block, ids))]
        if lines or label:
            kind = _BLOCK_KINDS.get(label, RegionKind.TEXT)
            regions.append(Region(tuple(lines), kind=kind, label="" if label in _BLOCK_KINDS else label))
    return Transcription(tuple(regions))


def read_koji_lines(text: str, prefix: str = "k") -> list[Line]:
    """One for each line of the text, empty ones too. The ids of their spans begin with `prefix`."""
    return _lines(text, _ids(prefix))


def _ids(prefix: str = "k") -> Iterator[str]:
    return (f"{prefix}{number}" for number in count(1))


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    parts = re.split(r"(?m)^[^\S\n]*％(.*)$", text)
    yield from zip(["", *map(str.strip, parts[1::2])], parts[::2], strict=True)


def _with_folios(lines: list[Line]) -> Iterator[Line]:
    """Without the empty lines. A note such as 【3オ】 on a line of its own begins a leaf."""
    written = [line for line in lines if line.characters]
    folio = ""
    for number, line in enumerate(written, 1):
        is_note = all(each.spans and each.spans[0][1:] == (SpanKind.NOTE, 0, "", "") for each in line.characters)
        found = is_note and syntax.FOLIO.fullmatch(f"【{''.join(each.text for each in line.characters)}】")
        if found and not folio and number < len(written):
            folio = found[1]
        else:
            yield replace(line, folio=folio)
            folio = ""


def _lines(text: str, ids: Iterator[str]) -> list[Line]:
    text = _REPEAT_MARKS.sub(lambda found: "〲" if found[1] else "〱", text)
    rows: list[list[Character]] = [[]]
    for each in flattened(_Parser(text, ids).pieces(0, len(text), 0)):
        if each.text == "\n":
            rows.append([])
        else:
            rows[-1].append(each._replace(is_left_out=each.text == LEFT_OUT))
    return [_line(row) for row in rows]


def _line(row: list[Character]) -> Line:
    written = [index for index, each in enumerate(row) if each.spans or not each.text.isspace()]
    if not written:
        return Line()
    indent = sum(0.5 if each.text == " " else 1 for each in row[: written[0]])
    return Line(tuple(row[written[0] : written[-1] + 1]), indent=min(int(indent), _MOST_INDENT))


def _pairs(text: str) -> dict[int, int]:
    """Where each bracket closes. Only elements and notes may run over line ends, and only over a few."""
    closes: dict[int, int] = {}
    stack: list[tuple[int, int]] = []
    line = 0
    for found in _BRACKETS.finditer(text):
        if found[0] == "\n":
            line += 1
            stack = [(at, row) for at, row in stack if text[at] in "《【" and line - row < _LINES_IN_BRACKETS]
        elif found[0] not in _OPENER_OF:
            stack = [*stack[-DEEPEST:], (found.start(), line)]
        elif opened := [index for index, (at, _) in enumerate(stack) if text[at] == _OPENER_OF[found[0]]]:
            closes[stack[opened[-1]][0]] = found.start()
            del stack[opened[-1] :]
    return closes


class _Parser:
    def __init__(self, text: str, ids: Iterator[str]) -> None:
        self._text, self._ids, self._closes = text, ids, _pairs(text)

    def pieces(self, start: int, end: int, depth: int) -> list[Piece]:
        pieces: list[Piece] = []
        while start < end:
            start = self._read_one(pieces, start, end, depth)
        return [self._run(SpanKind.BROKEN, [[each]]) if each == Character("｜") else each for each in pieces]

    def _read_one(self, pieces: list[Piece], at: int, end: int, depth: int) -> int:
        """Adds to `pieces`, and returns where the next begins."""
        text, close = self._text, self._closes.get(at, end)
        # Ruby and doubt wrap what is already there, so each level of brackets may cost several spans.
        if close < end and 3 * (depth + 2) <= DEEPEST and self._read_brackets(pieces, at, close, depth):
            return close + 1
        for kind, pattern in ((SpanKind.RETURN_MARK, syntax.RETURN_MARK), (SpanKind.OKURIGANA, syntax.OKURIGANA)):
            if text[at] in "＿￣" and (found := pattern.match(text, at, end)):
                pieces.append(self._run(kind, [_plain(found[1])]))
                return int(found.end())
        letter = "\n" if text[at] == "\n" else characters(text[at : min(end, at + 8)])[0]
        if letter in "？?":
            self._read_doubt(pieces, letter)
        else:
            pieces.append(self._run(SpanKind.BROKEN, [_plain(letter)]) if letter in _SIGNS else Character(letter))
        return at + len(letter)

    def _read_doubt(self, pieces: list[Piece], sign: str) -> None:
        if pieces and isinstance(pieces[-1], Character) and syntax.unmarked_base(pieces):
            pieces[-1] = self._run(SpanKind.UNSURE, [[pieces[-1]]], f"after {sign}")
        else:
            pieces.append(self._run(SpanKind.NOTE, [_plain(sign)], "bare"))

    def _read_brackets(self, pieces: list[Piece], at: int, close: int, depth: int) -> bool:
        """False if they mean nothing."""
        opener, inside, brackets = self._text[at], self._text[at + 1 : close], self._text[at] + self._text[close]
        if opener in "［[" and not inside.strip():
            pieces.append(self._run(SpanKind.GAP, [_plain(LOST)], self._text[at : close + 1][:40]))
        elif not inside.strip("｜\n"):
            return False
        elif opener == "《" and (named := _NAME.match(inside)):
            return self._read_element(pieces, named[1], at + 1 + named.end(), close, depth)
        elif opener in "《(":
            is_ruby = syntax.KANA.fullmatch(inside) and pieces and syntax.is_kanji(pieces[-1])
            return bool(is_ruby) and self._read_ruby(pieces, at, close, depth)
        elif opener == "｛" and (mark := syntax.BRACED_RETURN_MARK.fullmatch(inside)):
            pieces.append(self._run(SpanKind.RETURN_MARK, [_plain(mark[1])], f"｛{inside.removesuffix(mark[1])}｝"))
        elif opener in _TAG_OF:
            pieces.append(self._run(_TAG_OF[opener], [self.pieces(at + 1, close, depth + 1)]))
        elif opener == "［" and _KATAKANA.fullmatch(inside):
            pieces.append(self._run(SpanKind.OKURIGANA, [_plain(inside)], brackets))
        elif opener != "（" or not self._read_ruby(pieces, at, close, depth):
            kind = syntax.NOTE_WORDS.get(inside, SpanKind.NOTE)
            pieces.append(self._run(kind, [_plain(inside)], "" if opener == "【" else brackets))
        return True

    def _read_ruby(self, pieces: list[Piece], at: int, close: int, depth: int) -> bool:
        inside, brackets = self._text[at + 1 : close], self._text[at] + self._text[close]
        marker = syntax.marker_before(pieces)
        size = syntax.unmarked_base(pieces) if marker is None else len(pieces) - marker - 1
        if not size or inside in ("印", "花押"):
            return False
        base, sign = pieces[-size:], pieces[marker] if marker is not None else None
        del pieces[-size if marker is None else marker :]
        notation = (sign.text if isinstance(sign, Character) else "") + brackets
        if inside == "ママ":
            pieces.append(self._run(SpanKind.SIC, [base], notation))
        else:
            parts = [base, *self._parts(at + 1, close, depth)]
            pieces.append(self._run(SpanKind.RUBY, parts, "" if notation == "（）" else notation))
        return True

    def _read_element(self, pieces: list[Piece], name: str, start: int, close: int, depth: int) -> bool:
        kind, content = syntax.KIND_NAMED.get(name, SpanKind.OTHER), self._text[start:close]
        if not content.strip("｜\n"):
            return False
        value = name if kind == SpanKind.OTHER else ""
        if kind == SpanKind.EMPHASIS and (signed := re.fullmatch(r"(?s)(.+)｜([^《》（）｜\n]{1,8})", content)):
            value, close = signed[2], start + signed.end(1)
        parts = [_plain(content)] if kind == SpanKind.NOTE else self._parts(start, close, depth)
        ending = "｜" * next(number for number, part in enumerate(reversed(parts)) if part)
        notation = f"《{'' if kind == SpanKind.OTHER else name}{ending}"[:40]
        pieces.append(Run(Span(next(self._ids), kind, 0, value, notation), parts))
        return True

    def _parts(self, start: int, end: int, depth: int) -> list[list[Piece]]:
        """Divided at each ｜ that is not inside other brackets."""
        parts, at = [], start
        while at < end:
            if self._text[at] == "｜":
                parts.append(self.pieces(start, at, depth + 1))
                start = at + 1
            at = self._closes.get(at, at) + 1
        return [*parts, self.pieces(start, end, depth + 1)]

    def _run(self, kind: SpanKind, parts: list[list[Piece]], notation: str = "") -> Run:
        return Run(Span(next(self._ids), kind, notation=notation), parts)


def _plain(text: str) -> list[Piece]:
    return [Character(letter) for row in re.split("(\n)", text) for letter in characters(row)]
