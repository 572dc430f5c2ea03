"""Reads labelled ledger entries with the thinning paper's pipeline, a straight projection cut, and the defaults."""

import argparse
import time
from pathlib import Path

from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ClassifierName, Profile, ReadOptions, SegmenterName
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages

PIPELINES = {
    "ledger": ReadOptions(Profile.LEDGER),
    "thinning": ReadOptions(Profile.LEDGER, SegmenterName.THINNING, ClassifierName.AUTOASSOCIATIVE),
    "projection": ReadOptions(Profile.LEDGER, SegmenterName.PROJECTION, ClassifierName.AUTOASSOCIATIVE),
    "manuscript": ReadOptions(),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="a folder of labelled entries")
    parser.add_argument("--only", nargs="+", choices=PIPELINES, default=list(PIPELINES))
    parser.add_argument("--every", type=int, default=1, metavar="N", help="read every Nth entry")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    reader, pages = Reader.load(args.model), read_labelled_pages(args.pages)[:: args.every]
    for name in args.only:
        start = time.perf_counter()
        read = [(page, reader.read(Scan.open(page.image), PIPELINES[name])) for page in pages]
        each, figures = (time.perf_counter() - start) / len(pages) * 1000, Score.of(read).figures()
        print(f"{name}, {len(pages)} entries, {each:.0f} ms each: {figures}", flush=True)
