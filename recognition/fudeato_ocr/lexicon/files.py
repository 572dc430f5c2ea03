"""Lexicon files: a table with a header, each row a path of words. One column is a plain word list."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import Row, Table, find_table, read_rows, usual_width
from fudeato_ocr.kana import composed
from fudeato_ocr.lexicon.words import Lexicon
from fudeato_ocr.messages import _

MAX_WORD_LENGTH = 200

_JAPANESE = re.compile("[^\x00-\u2e7f\uff01-\uff5e\u3000]")
_NOT_WORDS = re.compile(
    "notes?|comments?|remarks?|memo|備考|注記?|メモ|出典|.{0,3}(番号|戸数|人口|石高|件数)", re.IGNORECASE
)
_COUNT = re.compile(r"[\d,.，．]+ ?.{0,2}")
"""Such as １２戸."""
_JAPANESE_HEADING = re.compile(
    "^(名前|名称|氏名|住所|表記|項目)$|([地村町郡国人品]名|単語|用語|語句|語彙|見出し語?|一覧|リスト|辞書)$"
)
_DITTO = re.compile('[〃″〞”"々ゝ]+|同[上右前]?|仝[上右]?|ditto')
_LONGEST_PLAIN_WORD = 7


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
    name = name or _("The lexicon")
    rows = _without_margin([row for row in read_rows(data, name) if not row.cells[0].startswith(("#", "```"))])
    if rows and usual_width(rows) == 1 and len(rows[0].cells) == 1:
        header, body = _split_word_list(rows)
    else:
        header, body = _word_columns(find_table(rows, name))
    if not body:
        raise InputError(f"{name}: " + _("There are no words under the header. Write one on each row."))
    return WordRows(header, list(dict.fromkeys(_paths(body, name))))


def _without_margin(rows: list[Row]) -> list[Row]:
    """A table may stand a few columns in from the sheet's edge, with its title further left."""
    margin = min((next(n for n, cell in enumerate(row.cells) if cell) for row in rows if len(row.cells) > 1), default=0)
    return [Row(line, cells[margin:] or cells) for line, cells in rows]


def _word_columns(table: Table) -> tuple[tuple[str, ...], list[Row]]:
    """Leaves out notes, and the columns of a Japanese table that hold no Japanese: numbers, codes, ticks."""
    japanese = {n for row in table.rows for n, cell in enumerate(row.cells) if _is_japanese_word(cell)}
    dropped = {
        n for n, name in enumerate(table.header) if _NOT_WORDS.fullmatch(name) or (japanese and n not in japanese)
    }

    def keep(cells: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(cell for n, cell in enumerate(cells) if n not in dropped)

    return keep(table.header), [Row(line, kept) for line, cells in table.rows if any(kept := keep(cells))]


def _is_japanese_word(cell: str) -> bool:
    return bool(_JAPANESE.search(cell)) and not _COUNT.fullmatch(cell) and not _DITTO.fullmatch(cell)


def _split_word_list(rows: list[Row]) -> tuple[tuple[str, ...], list[Row]]:
    """Word lists often come without a header, so a row is one only if nothing above it could be a word."""
    if not any(_JAPANESE.search(row.cells[0]) for row in rows):
        return rows[0].cells, [row for row in rows[1:] if row.cells != rows[0].cells]
    index = -1
    for number, (row, below) in enumerate(pairwise(rows[:5])):
        if _JAPANESE_HEADING.search(text := row.cells[0]) or not _JAPANESE.search(text):
            index = number
        elif len(text) <= _LONGEST_PLAIN_WORD and below.line == row.line + 1:
            break
    return (
        (rows[index].cells, [row for row in rows[index + 1 :] if row.cells != rows[index].cells])
        if index >= 0
        else ((), rows)
    )


def _paths(rows: Sequence[Row], name: str) -> Iterator[tuple[str, ...]]:
    above: list[str] = []
    for line, cells in rows:
        words = [_word(cell, line, name) for cell in cells]
        words = [_meant(word, above[n], len(words)) if n < len(above) else word for n, word in enumerate(words)]
        # Merged cells, and lists typed as an outline, leave out the leading words that the row above gave.
        first = next(n for n, word in enumerate(words) if word)
        above = above[:first] + words[first:]
        yield tuple(word for word in above if word)


def _meant(word: str, above: str, width: int) -> str:
    """〃 and 同 repeat the word above, and so does 同村 under a village. In a plain list, 同 is a word."""
    is_ditto = _DITTO.fullmatch(word) or (
        word[:1] in ("同", "仝") and word[1:] in "国郡県市町村" and above.endswith(word[1:])
    )
    return above if is_ditto and word and (width > 1 or word == "〃") else word


def _word(cell: str, line: int, name: str) -> str:
    if len(cell) > MAX_WORD_LENGTH or cell.count("\n") > 1:
        message = _("Line %(line)d holds a word of several lines or over %(most)d characters. Put one word in a cell.")
        raise InputError(f"{name}: " + message % {"line": line, "most": MAX_WORD_LENGTH})
    if "\ufffd" in cell or "?" in cell:
        message = _("Line %(line)d lost a character when it was saved (%(word)s). Save it as UTF-8.")
        raise InputError(f"{name}: " + message % {"line": line, "word": cell})
    word = re.sub("(?<=[^\x00-\u2e7f]) | (?=[^\x00-\u2e7f])", "", " ".join(cell.split()))
    return composed(word)
