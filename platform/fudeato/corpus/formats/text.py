"""Plain text and Minna de Honkoku's Koji markup: a file for each page, a line for each column."""

from collections.abc import Callable, Iterable
from itertools import groupby
from pathlib import Path

from fudeato.corpus.formats.columns import Annotated, Columns, HalfLines, Piece
from fudeato.corpus.formats.excel import write_glyph_table
from fudeato.corpus.records import READING_AIDS, Corpus, GlyphRecord, LineRecord, text_of
from fudeato_ocr.kana import is_kanji
from fudeato_ocr.page import Role


def write_text(corpus: Corpus, folder: Path) -> None:
    _write_pages(corpus, folder, plain_text)


def write_koji(corpus: Corpus, folder: Path) -> None:
    _write_pages(corpus, folder, koji_text)


def _write_pages(corpus: Corpus, folder: Path, render: Callable[[list[LineRecord], bool], str]) -> None:
    for record in corpus.pages():
        (folder / f"{record.stem}.txt").write_bytes(render(record.lines, corpus.horizontal).encode())
    if corpus.shows_states:
        write_glyph_table(corpus, folder)


def plain_text(lines: list[LineRecord], horizontal: bool = False) -> str:
    bare = [line._replace(glyphs=[glyph for glyph in line.glyphs if glyph.role not in READING_AIDS]) for line in lines]
    return "".join(f"{text_of(column.glyphs)}\n" for column in Columns(bare, horizontal).columns)


def koji_text(lines: list[LineRecord], horizontal: bool = False) -> str:
    page = Columns(lines, horizontal)
    return "".join(f"{_koji(page.with_ruby(column.pieces), page)}\n" for column in page.columns)


def _koji(pieces: Iterable[Piece], page: Columns) -> str:
    text = ""
    for is_struck, run in groupby(pieces, is_struck_out):
        text += "《見せ消ち：" if is_struck else ""
        for piece in run:
            text += _piece(piece, page, before=text)
        text += "｜》" if is_struck else ""
    return text


def is_struck_out(piece: Piece) -> bool:
    glyph = piece.base[0] if isinstance(piece, Annotated) else piece
    return isinstance(glyph, GlyphRecord) and glyph.role == Role.STRUCK


def _piece(piece: Piece, page: Columns, before: str) -> str:
    if isinstance(piece, HalfLines):
        halves = [_koji(page.with_ruby(line), page) for line in piece.lines]
        return f"《割書：{'｜'.join(halves if len(halves) > 1 else [*halves, ''])}》"
    if isinstance(piece, Annotated):
        base, readings = text_of(piece.base), "｜".join(map(text_of, piece.readings))
        # In the short form, the base is the whole run of kanji before the bracket.
        is_whole_run = all(map(is_kanji, base)) and (not before or "ぁ" <= before[-1] <= "ん" or before[-1] in "）》")
        return f"{base}（{readings}）" if is_whole_run else f"《振り仮名：{base}｜{readings}》"
    return f"＿{piece.text}" if piece.role == Role.RETURN_MARK else piece.text
