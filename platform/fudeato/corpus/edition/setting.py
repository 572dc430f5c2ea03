"""Turns spans into what a printer sets: text, text beside it, half-lines and the editor's brackets."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from fudeato.corpus.spelling import modern
from fudeato_ocr.page import RegionKind
from fudeato_ocr.spans import SpanKind
from fudeato_ocr.transcription import VERIFIED, Character, Line, Piece, Run, Transcription, flattened, nested, text_of

LEGEND = (
    "□は欠損、■は判読不能の一字、［　］は字数不明の欠損、〓は未検証のため省いた字を示す。",
    "（ママ）は原文のまま、（カ）は読みに疑問のある字、〈　〉は原文の挿入、（　）は編者の注記を示す。",
    "抹消された字には線を引き、訂正の字はその右に添えた。灰色の字は未検証の読みである。",
)
_REGION_NAMES = {
    RegionKind.TABLE: "表",
    RegionKind.PICTURE: "絵",
    RegionKind.MARGIN: "欄外",
    RegionKind.SLIP: "付箋",
    RegionKind.ENDORSEMENT: "端裏書",
}
_ITEM = re.compile("一(?![ぁ-ヿ々])")
_BRACKETS = {SpanKind.INSERTED: "〈〉", SpanKind.TITLE: "『』"}
_REMARKS = {SpanKind.SIC: "（ママ）", SpanKind.UNSURE: "（カ）"}


class Face(StrEnum):
    TEXT = "text"
    NOTE = "note"
    RETURN_MARK = "return-mark"
    OKURIGANA = "okurigana"


@dataclass(frozen=True)
class Sort:
    """A stretch of type that is set in one way."""

    text: str = ""
    face: Face = Face.TEXT
    right: str = ""
    left: str = ""
    halves: tuple[str, ...] = ()
    is_struck: bool = False
    is_dotted: bool = False
    is_unverified: bool = False

    @property
    def is_plain(self) -> bool:
        return not (self.right or self.left or self.halves)


class Column(NamedTuple):
    sorts: list[Sort]
    indent: int = 0
    line: Line | None = None
    """None for a heading of the editor's."""
    stands_alone: bool = False
    """It must not run on into its neighbours."""


def columns_of(page: Transcription, modern_forms: bool = False) -> Iterator[Column]:
    for region in page.regions:
        if name := region.label or _REGION_NAMES.get(region.kind):
            yield note(name)
        for line in region.lines:
            if line.folio:
                yield note(line.folio)
            sorts = _merged(_sorts(nested(line.characters)))
            yield Column([*map(_modern, sorts)] if modern_forms else sorts, line.indent, line, bool(name))


def note(text: str) -> Column:
    return Column([Sort(f"（{text}）", Face.NOTE)], stands_alone=True)


def run_on(columns: Iterable[Column]) -> list[Column]:
    """Paragraphs. One begins at an item (一), at a change of indent, and after a line that stops short."""
    given = list(columns)
    full = max((len(each.line.column) for each in given if each.line), default=0)
    paragraphs: list[Column] = []
    for before, column in zip([None, *given], given, strict=False):
        if before and _continues(before, column, full):
            paragraphs[-1].sorts.extend(column.sorts)
        else:
            paragraphs.append(column._replace(sorts=list(column.sorts)))
    return paragraphs


def _continues(before: Column, column: Column, full: int) -> bool:
    if before.stands_alone or column.stands_alone or not (before.line and column.line):
        return False
    is_item = bool(_ITEM.match(column.line.text))
    hangs = before.line.text.startswith("一") and column.indent == before.indent + 1
    is_short = len(before.line.column) + before.indent < 0.6 * full
    return not (is_item or is_short) and (hangs or column.indent == before.indent)


def _sorts(pieces: Iterable[Piece]) -> Iterator[Sort]:
    for piece in pieces:
        if isinstance(piece, Run):
            yield from _run_sorts(piece)
        else:
            yield Sort(piece.text, is_unverified=has_unverified([piece]))


def _run_sorts(run: Run) -> Iterable[Sort]:
    kind, (first, *others) = run.span.kind, run.parts
    characters, inner = list(flattened([run])), _merged(_sorts(piece for part in run.parts for piece in part))
    whole = Sort(text_of(characters), is_unverified=has_unverified(characters))
    match kind:
        case SpanKind.RUBY:
            right, left = (*map(_inline, others), "", "")[:2]
            return _annotated(_merged(_sorts(first)), right, left, whole.is_unverified)
        case SpanKind.STRUCK:
            struck = [replace(sort, is_struck=True) for sort in _merged(_sorts(first))]
            return _annotated(struck, "".join(map(_inline, others)), "", whole.is_unverified)
        case SpanKind.SIC | SpanKind.UNSURE:
            return _annotated(inner, _REMARKS[kind], "", whole.is_unverified)
        case SpanKind.HALF_LINES:
            return [replace(whole, text="", halves=tuple(map(_inline, run.parts)))]
        case SpanKind.RETURN_MARK | SpanKind.OKURIGANA:
            return [replace(whole, face=Face[kind.name])]
        case SpanKind.INSERTED | SpanKind.TITLE:
            return [Sort(_BRACKETS[kind][0]), *inner, Sort(_BRACKETS[kind][1])]
        case SpanKind.EMPHASIS:
            return [replace(sort, is_dotted=True) for sort in inner]
        case SpanKind.GAP:
            return [replace(whole, text="［　　］")]
        case SpanKind.NOTE | SpanKind.SEAL | SpanKind.KAO:
            legend = f"印「{whole.text}」" if kind == SpanKind.SEAL and whole.text != "印" else whole.text
            return [replace(whole, text=f"（{legend}）", face=Face.NOTE)]
    return inner


def _annotated(base: list[Sort], right: str, left: str, is_unverified: bool) -> list[Sort]:
    """Text beside text that already has some follows it there, since a column has only two sides."""
    if not (right or left):
        return base
    if not base or any(sort.halves for sort in base):
        return [*base, Sort(f"（{(right + left).strip('（）')}）", Face.NOTE, is_unverified=is_unverified)]
    text, inner_right, inner_left = (
        "".join(getattr(sort, side) for sort in base) for side in ("text", "right", "left")
    )
    is_struck, is_dotted = all(sort.is_struck for sort in base), all(sort.is_dotted for sort in base)
    if not is_struck and any(sort.is_struck for sort in base):
        return [*base[:-1], *_annotated(base[-1:], right, left, is_unverified)]
    return [Sort(text, Face.TEXT, right + inner_right, left + inner_left, (), is_struck, is_dotted, is_unverified)]


def _inline(pieces: Iterable[Piece]) -> str:
    """For small type, which has no room beside it."""
    return "".join(map(_in_brackets, _merged(_sorts(pieces))))


def _in_brackets(sort: Sort) -> str:
    beside = "".join(f"（{side.strip('（）')}）" for side in (sort.right, sort.left) if side)
    text = sort.text + "／".join(sort.halves)
    return (f"（抹消「{text}」）" if sort.is_struck else text) + beside


def _merged(sorts: Iterable[Sort]) -> list[Sort]:
    merged: list[Sort] = []
    for style, group in groupby(sorts, _style):
        alike = list(group)
        merged += [replace(alike[0], text="".join(sort.text for sort in alike))] if style else alike
    return merged


def _style(sort: Sort) -> tuple[object, ...]:
    return (sort.face, sort.is_struck, sort.is_dotted, sort.is_unverified) if sort.is_plain else ()


def _modern(sort: Sort) -> Sort:
    halves = tuple(map(modern, sort.halves))
    return replace(sort, text=modern(sort.text), right=modern(sort.right), left=modern(sort.left), halves=halves)


def has_unverified(characters: Iterable[Character]) -> bool:
    return any(each.state != VERIFIED and not each.is_left_out for each in characters)
