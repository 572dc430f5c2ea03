"""Lexicon files: a table with a header, each row a path of words. One column is a plain word list."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import Row, Table, find_table, read_rows, usual_width
from fudeato_ocr.lexicon.words import Lexicon

MAX_WORD_LENGTH = 200

_JAPANESE = re.compile("[^\x00-\u2e7f]")
_NOTES = re.compile("notes?|comments?|remarks?|memo|備考|注記?|メモ|出典", re.IGNORECASE)
_JAPANESE_HEADING = re.compile(
    "^(語|名|名前|名称|氏名|住所|表記|項目|村|町)$|([地村町郡国人品]名|単語|用語|語句|語彙|見出し語?|一覧|リスト|辞書)$"
)


class WordRows(NamedTuple):
    header: tuple[str, ...]
    """Empty for a word list that has none."""
    rows: list[tuple[str, ...]]


def load_lexicon(path: Path) -> Lexicon:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    return Lexicon.from_rows(read_lexicon_table(data, path.name).rows)


def read_lexicon_table(data: bytes, name: str = "") -> WordRows:
    name = name or "The lexicon"
    rows = _without_margin([row for row in read_rows(data, name) if not row.cells[0].startswith(("#", "```"))])
    if rows and usual_width(rows) == 1 and len(rows[0].cells) == 1:
        header, body = _split_word_list(rows)
    else:
        header, body = _word_columns(find_table(rows, name))
    if not body:
        raise InputError(f"{name}: There are no words under the header.")
    return WordRows(header, list(dict.fromkeys(_paths(body, name))))


def _without_margin(rows: list[Row]) -> list[Row]:
    """A table may stand a few columns in from the sheet's edge, with its title further left."""
    margin = min((next(n for n, cell in enumerate(row.cells) if cell) for row in rows if len(row.cells) > 1), default=0)
    return [Row(line, cells[margin:] or cells) for line, cells in rows]


def _word_columns(table: Table) -> tuple[tuple[str, ...], list[Row]]:
    """Leaves out notes, and the columns of a Japanese table that hold no Japanese: numbers, codes, ticks."""
    japanese = {n for row in table.rows for n, cell in enumerate(row.cells) if _JAPANESE.search(cell)}
    dropped = {n for n, name in enumerate(table.header) if _NOTES.fullmatch(name) or (japanese and n not in japanese)}

    def keep(cells: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(cell for n, cell in enumerate(cells) if n not in dropped)

    return keep(table.header), [Row(line, kept) for line, cells in table.rows if any(kept := keep(cells))]


def _split_word_list(rows: list[Row]) -> tuple[tuple[str, ...], list[Row]]:
    """Word lists often come without a header, so a first row that could be a word is kept as one."""
    is_japanese = any(_JAPANESE.search(row.cells[0]) for row in rows)
    headings = [
        index
        for index, row in enumerate(rows[:4])
        if _JAPANESE_HEADING.search(row.cells[0]) or (is_japanese and not _JAPANESE.search(row.cells[0]))
    ]
    if not headings and is_japanese:
        return (), rows
    index = max(headings, default=0)
    return rows[index].cells, [row for row in rows[index + 1 :] if row.cells != rows[index].cells]


def _paths(rows: Sequence[Row], name: str) -> Iterator[tuple[str, ...]]:
    above: list[str] = []
    for line, cells in rows:
        words = [_word(cell, line, name) for cell in cells]
        # Merged cells, and lists typed as an outline, leave out the leading words that the row above gave.
        first = next(n for n, word in enumerate(words) if word)
        above = above[:first] + words[first:]
        yield tuple(word for word in above if word)


def _word(cell: str, line: int, name: str) -> str:
    if len(cell) > MAX_WORD_LENGTH or cell.count("\n") > 1:
        raise InputError(f"{name}: Line {line} holds a word of several lines or over {MAX_WORD_LENGTH} characters.")
    if "\ufffd" in cell or "?" in cell:
        raise InputError(f"{name}: Line {line} lost a character when it was saved ({cell}). Save it as UTF-8.")
    word = re.sub("(?<=[^\x00-\u2e7f]) | (?=[^\x00-\u2e7f])", "", " ".join(cell.split()))
    # Only a Mac's decomposed kana are composed: NFC on the whole word would change compatibility kanji.
    return re.sub(".[\u3099\u309a]", lambda kana: unicodedata.normalize("NFC", kana[0]), word)
