"""The share of a ledger's rows with the right yield, and with the right village too.

The labelled entries hold no names, so each is set above its village's name, composed from single glyphs.
"""

import argparse
import csv
import gzip
import random
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.methods.composing import glyph_samples, page_of
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import ink_of
from fudeato_ocr.lexicon.amounts import parse_amount
from fudeato_ocr.lexicon.files import load_lexicon
from fudeato_ocr.lexicon.ledger_rows import Row, ledger_rows
from fudeato_ocr.nesting import transcription_of
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.training.data.ledger_columns import WIDTH, compose_column
from fudeato_ocr.training.labelled_pages import read_labelled_pages

COLUMNS = 6
Entry = dict[str, str]


def has_yield(row: Row, entry: Entry) -> bool:
    return row.amount.amount == float(parse_amount(entry["kokudaka_text"]) or -1)


def rows_in(reader: Reader, scan: Scan, options: ReadOptions) -> list[Row]:
    names = dict.fromkeys(options.lexicon.words, "place") if options.lexicon else {}
    return ledger_rows(transcription_of(reader.read(scan, options)), names)


def report(title: str, reader: Reader, pages: Sequence[tuple[Scan, Sequence[Entry]]], options: ReadOptions) -> None:
    read = [(rows, entry) for scan, entries in pages for rows in [rows_in(reader, scan, options)] for entry in entries]
    yields = sum(any(has_yield(row, entry) for row in rows) for rows, entry in read)
    villages = sum(any(row.place == entry["village"] for row in rows) for rows, entry in read)
    both = sum(any(has_yield(row, entry) and row.place == entry["village"] for row in rows) for rows, entry in read)
    print(f"{title}: of {len(read)} entries, right yield {yields}, village {villages}, both {both}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with pages/, glyphs/ and lexicons/")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="read every Nth entry")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    with gzip.open(args.data / "lexicons/tenpo-register.tsv.gz", "rt", encoding="utf-8") as file:
        register = [row for row in csv.DictReader(file, delimiter="\t") if row["province"] == "相模国"]
    scans = [Scan.open(page.image) for page in read_labelled_pages(args.data / "pages/ledger")]
    labelled, shipped = list(zip(scans, register, strict=True))[:: args.every], Reader.load(args.model)
    report(
        "The entries as they are", shipped, [(scan, [entry]) for scan, entry in labelled], ReadOptions(Profile.LEDGER)
    )
    samples, rng = glyph_samples(args.data), random.Random(0)
    named = [
        (
            np.vstack([ink_of(scan.pixels(1.0))[:, :WIDTH], compose_column(" " + entry["village"], samples, rng).ink]),
            entry,
        )
        for scan, entry in labelled
        if set(entry["village"]) <= samples.keys()
    ]
    sheets = [named[start : start + COLUMNS] for start in range(0, len(named), COLUMNS)]
    composed = [(page_of([ink for ink, _ in sheet]), [entry for _, entry in sheet]) for sheet in sheets]
    report("With names, and no set-up", shipped, composed, ReadOptions(Profile.LEDGER))
    sagami = load_lexicon(args.data / "lexicons/sagami.tsv")
    report("With names, and the Sagami lexicon", shipped, composed, ReadOptions(Profile.LEDGER, lexicon=sagami))
