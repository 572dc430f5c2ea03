"""CSV as Excel wants it: UTF-8 with a byte order mark, and no cell that it would run as a formula."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import groupby
from pathlib import Path

from fudeato.corpus.formats import ledger_table
from fudeato.corpus.formats.spreadsheets import as_text, write_rows
from fudeato.corpus.formats.tables import (
    GLYPH_COLUMNS,
    LINE_COLUMNS,
    PLACE,
    STRUCTURE_COLUMNS,
    Row,
    glyph_rows,
    line_rows,
)
from fudeato.corpus.records import Corpus, PageRecord
from fudeato.library.models import Page
from fudeato.tags.ledgers import checked_rows
from fudeato.transcription.models.glyphs import PLACEHOLDERS
from fudeato_ocr.lexicon.amounts import Amount, find_amounts
from fudeato_ocr.transcription import LEFT_OUT, Transcription

TAG_COLUMNS = (*PLACE, "line_id", "kind", "text", "heading", "value", "unit", "confirmed")


def write_csv(corpus: Corpus, folder: Path) -> None:
    with (
        _table(folder / "glyphs.csv", GLYPH_COLUMNS) as add_glyph,
        _table(folder / "lines.csv", [*LINE_COLUMNS, "koku", *STRUCTURE_COLUMNS]) as add_line,
        _table(folder / "amounts.csv", [*PLACE, "text", "koku"]) as add_amount,
        _table(folder / "tags.csv", TAG_COLUMNS) as add_tag,
        (folder / "ledger.csv").open("w", encoding="utf-8-sig", newline="") as ledger,
    ):

        def written(records: Iterable[PageRecord]) -> Iterator[tuple[Page, Transcription]]:
            for record in records:
                for row in glyph_rows(record):
                    add_glyph(row)
                for row in (lines := list(line_rows(record))):
                    amounts = [(amount.text, _value(amount, row["text"])) for amount in find_amounts(row["text"])]
                    add_line(row | {"koku": amounts[0][1] if len(amounts) == 1 else None})
                    for text, koku in amounts:
                        add_amount(row | {"text": text, "koku": koku})
                for row in _tag_rows(corpus, record, {row["id"]: row for row in lines}):
                    add_tag(row)
                yield record.page, record.text

        write_rows(ledger, [ledger_table.COLUMNS])
        for _, records in groupby(corpus.pages(), lambda record: record.page.document_id):
            rows = checked_rows(written(records), corpus.tagger)
            write_rows(ledger, ledger_table.table_rows(rows, corpus.tagger, corpus.site))


def _tag_rows(corpus: Corpus, record: PageRecord, lines: dict[str, Row]) -> Iterator[Row]:
    for found in corpus.tagger.tags(record.page.pk, record.text):
        tag, heading = found.tag, "" if found.tag.unit else found.heading
        own = found.line.id, tag.kind.value, tag.text, heading, tag.value, tag.unit, found.is_confirmed
        yield lines[found.line.id] | dict(zip(TAG_COLUMNS[len(PLACE) :], own, strict=True))


def write_glyph_table(corpus: Corpus, folder: Path) -> None:
    with _table(folder / "glyphs.csv", GLYPH_COLUMNS) as add_glyph:
        for record in corpus.pages():
            for row in glyph_rows(record):
                add_glyph(row)


def _value(amount: Amount, line: str) -> Decimal | None:
    """None when a digit or unit may be missing: 〓拾三石 is not 13 koku, nor is 三石四〓 3."""
    around = line[max(0, amount.start - 2) : amount.end + 2]
    return None if {LEFT_OUT, *PLACEHOLDERS.values()} & set(around) else amount.koku


@contextmanager
def _table(path: Path, columns: Iterable[str]) -> Iterator[Callable[[Row], None]]:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        yield lambda row: writer.writerow([as_text(row[name]) for name in columns])
