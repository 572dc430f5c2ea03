"""The share of labelled characters that are cut right, and what a lexicon does to the same pages' F1."""

import argparse
from pathlib import Path

from fudeato_ocr.images import Scan
from fudeato_ocr.lexicon.files import load_lexicon
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ReadOptions
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="a folder of labelled pages")
    parser.add_argument("lexicons", type=Path, nargs="*", help="read the pages again with each")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    reader, pages = Reader.load(args.model), read_labelled_pages(args.pages)
    for path in (None, *args.lexicons):
        options = ReadOptions(lexicon=load_lexicon(path) if path else None)
        score = Score.of((page, reader.read(Scan.open(page.image), options)) for page in pages)
        fitted, true = score.counts["fitted"], score.counts["true"]
        print(f"{path.name if path else 'no lexicon'}: f1 {score.figures()['f1']}", end="; ")
        print(f"{fitted} of {true} characters ({fitted / true:.1%}) have a box with an overlap of one half or more")
