"""CSV as Excel wants it: UTF-8 with a byte order mark, and no cell that it would run as a formula."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import TextIO

from fudeato.corpus.formats.tables import (
    GLYPH_COLUMNS,
    LINE_COLUMNS,
    PLACE,
    STRUCTURE_COLUMNS,
    Row,
    glyph_rows,
    line_rows,
)
from fudeato.corpus.records import Corpus
from fudeato.transcription.models.glyphs import PLACEHOLDERS
from fudeato_ocr.lexicon.amounts import Amount, find_amounts
from fudeato_ocr.transcription import LEFT_OUT

FORMULA_STARTS = tuple("=+-@\t\r\n＝＋－＠")


def write_csv(corpus: Corpus, folder: Path) -> None:
    with (
        _table(folder / "glyphs.csv", GLYPH_COLUMNS) as add_glyph,
        _table(folder / "lines.csv", [*LINE_COLUMNS, "koku", *STRUCTURE_COLUMNS]) as add_line,
        _table(folder / "amounts.csv", [*PLACE, "text", "koku"]) as add_amount,
    ):
        for record in corpus.pages():
            for row in glyph_rows(record):
                add_glyph(row)
            for row in line_rows(record):
                amounts = [(amount.text, _value(amount, row["text"])) for amount in find_amounts(row["text"])]
                add_line(row | {"koku": amounts[0][1] if len(amounts) == 1 else None})
                for text, koku in amounts:
                    add_amount(row | {"text": text, "koku": koku})


def write_glyph_table(corpus: Corpus, folder: Path) -> None:
    with _table(folder / "glyphs.csv", GLYPH_COLUMNS) as add_glyph:
        for record in corpus.pages():
            for row in glyph_rows(record):
                add_glyph(row)


def _value(amount: Amount, line: str) -> Decimal | None:
    """None when a digit or unit may be missing: 〓拾三石 is not 13 koku, nor is 三石四〓 3."""
    around = line[max(0, amount.start - 2) : amount.end + 2]
    return None if {LEFT_OUT, *PLACEHOLDERS.values()} & set(around) else amount.koku


def write_rows(file: TextIO, rows: Iterable[Iterable[object]]) -> None:
    csv.writer(file).writerows(map(_as_text, row) for row in rows)


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


@contextmanager
def _table(path: Path, columns: Iterable[str]) -> Iterator[Callable[[Row], None]]:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        yield lambda row: writer.writerow([_as_text(row[name]) for name in columns])
