"""How many bad boxes the doubtful-cut mark catches, in a reading and among the sure boxes of an alignment."""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import overlaps
from fudeato_ocr.page import Glyph
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.evaluate import main_glyphs
from fudeato_ocr.training.labelled_pages import LabelledPage, read_labelled_pages
from fudeato_ocr.transcription import SURE_BOX


def tally(page: LabelledPage, glyphs: Sequence[Glyph]) -> Counter[tuple[bool, bool]]:
    """By whether a box is marked, and whether it overlaps no true box by half."""
    found, true = (np.array([glyph.box for glyph in each], float).reshape(-1, 4) for each in (glyphs, page.glyphs))
    return Counter(
        zip((glyph.doubtful_cut for glyph in glyphs), (overlaps(found, true).max(axis=1) < 0.5).tolist(), strict=True)
    )


def report(title: str, counts: Counter[tuple[bool, bool]]) -> None:
    marked, bad = counts[True, True] + counts[True, False], counts[True, True] + counts[False, True]
    print(f"{title}: {marked} of {counts.total()} boxes marked, with {counts[True, True]} of the {bad} bad ones")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="a folder of labelled pages")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    reader, read, aligned, sure = Reader.load(args.model), Counter(), Counter(), Counter()
    for labelled in read_labelled_pages(args.pages):
        read += tally(labelled, main_glyphs(reader.read(scan := Scan.open(labelled.image))))
        located = reader.align(scan, labelled.text).glyphs
        aligned += tally(labelled, located)
        sure += tally(labelled, [glyph for glyph in located if glyph.confidence >= SURE_BOX])
    report("Read", read)
    report("Aligned", aligned)
    report("Aligned, and sure enough to train", sure)
