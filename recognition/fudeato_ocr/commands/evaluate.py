"""Read a folder of labelled pages, and print the figures and the commonest confusions."""

import argparse
import json
import sys
from pathlib import Path

from tqdm import tqdm

from fudeato_ocr.commands._pages import add_reading_arguments, read_options
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pages", type=Path, metavar="PAGES", help="images/ beside *_coordinate.csv or text/")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    pages = [page for page in read_labelled_pages(args.pages) if page.complete or page.text]
    if not pages:
        raise InputError(f"No page in {args.pages} has boxes or a text to be scored against")
    options, reader, score, failures = read_options(args), Reader.load(args.model), Score(), 0
    for page in tqdm(pages, unit="page", disable=None):
        try:
            score.add(page, reader.read(Scan.open(page.image), options))
        except InputError as error:
            print(error, file=sys.stderr)
            failures += 1
    print(_as_json(score) if args.json else _as_text(score))
    return 1 if failures else 0


def _as_json(score: Score) -> str:
    confusions = [{"true": true, "read": read, "count": n} for (true, read), n in score.confusions.most_common(15)]
    return json.dumps({**score.figures(), "confusions": confusions}, ensure_ascii=False)


def _as_text(score: Score) -> str:
    figures = [f"{name:<15} {value:.4f}" for name, value in score.figures().items()]
    confusions = [f"{count:>5}  {true} read as {read}" for (true, read), count in score.confusions.most_common(15)]
    return "\n".join(figures + (["", "Commonest confusions", *confusions] if confusions else []))
