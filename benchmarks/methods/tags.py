"""The character tag method on simulated lattices: first answers, rejection, and time."""

import argparse
import json
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fudeato_ocr.formats.lattices import lattice_from_json
from fudeato_ocr.lattice import Lattice
from fudeato_ocr.lexicon.files import load_lexicon, read_lexicon_table
from fudeato_ocr.lexicon.words import Lexicon
from fudeato_ocr.methods.tags.costs import DEFAULT_COSTS, PAPER_COSTS
from fudeato_ocr.methods.tags.search import is_rejected, search

TABLES = ("kokubunji", "fuji", "sagami")
BANDS = {"80-100%": (0.8, 1.01), "60-80%": (0.6, 0.8), "40-60%": (0.4, 0.6), "0-40%": (0, 0.4)}


def accuracy(name: str, records: Sequence[dict], lexicon: Lexicon) -> None:
    present = np.array([record["present"] for record in records])
    for label, costs in (("paper's costs", PAPER_COSTS), ("default costs", DEFAULT_COSTS)):
        answers = [search(lattice_from_json(record), lexicon, costs) for record in records]
        right = np.array([bool(a) and a[0].text == r["truth"] for a, r in zip(answers, records, strict=True)])
        kept = np.array([not is_rejected(a) for a in answers])
        bands = (
            f"{band} {right[(low <= present) & (present < high)].mean():.1%}" for band, (low, high) in BANDS.items()
        )
        print(f"{name}, {label}: {', '.join(bands)}; all {right.mean():.1%}", end="; ")
        print(f"{kept.mean():.1%} not rejected, of which {right[kept].mean():.1%} right")


def milliseconds(lattices: Sequence[Lattice], lexicon: Lexicon) -> str:
    times = []
    for lattice in lattices:
        start = time.perf_counter()
        search(lattice, lexicon)
        times.append((time.perf_counter() - start) * 1000)
    return f"median {np.median(times):.2f} ms, 99th percentile {np.percentile(times, 99):.2f} ms"


def end_to_end(lattices: Sequence[Lattice]) -> Lattice:
    segments, offset = [], 0
    for lattice in lattices:
        segments += [replace(segment, start=segment.start + offset) for segment in lattice.segments]
        offset += lattice.length
    return Lattice(tuple(segments))


def main(data: Path) -> None:
    for name in TABLES:
        lines = (data / "lattices" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
        records, lexicon = [json.loads(line) for line in lines], load_lexicon(data / "lexicons" / f"{name}.tsv")
        lattices = [lattice_from_json(record) for record in records]
        accuracy(name, records, lexicon)
        print(f"{name}, {len(lexicon)} words: {milliseconds(lattices, lexicon)}")
    for count in (4, 40, 400):
        joined = end_to_end(lattices[:count])
        print(f"{name}, one lattice of {joined.length} segments: {milliseconds([joined] * 5, lexicon)}")
    register = read_lexicon_table((data / "lexicons" / "tenpo-register.tsv.gz").read_bytes()).rows
    villages = Lexicon.from_rows(row[:3] for row in register)
    print(f"all Tenpō villages, {len(villages)} words: {milliseconds(lattices[:200], villages)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with lattices/ and lexicons/")
    main(parser.parse_args().data)
