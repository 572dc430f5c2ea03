"""Teach a model a new hand from a folder of labelled pages, as the site does from verified ones."""

import argparse
import math
import sys
from collections.abc import Iterator
from pathlib import Path

from tqdm import tqdm

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import read_coordinates
from fudeato_ocr.formats.values import image_key
from fudeato_ocr.model import Model
from fudeato_ocr.training import Skipped, TrainingSet, usable
from fudeato_ocr.training.adapt.teach import adapt
from fudeato_ocr.training.labelled_pages import read_labelled_pages


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pages", type=Path, metavar="PAGES", help="images/ beside *_coordinate.csv")
    parser.add_argument("--out", type=Path, required=True, metavar="MODEL", help="the model folder to write")
    parser.add_argument("--model", type=Path, metavar="DIR", help="the model to start from (default: the shipped one)")
    parser.add_argument("--effort", type=_positive, default=1.0, help="multiplies the training steps (default: 1)")
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    parser.add_argument("--horizontal", action="store_true", help="the pages are written in rows")


def run(args: argparse.Namespace) -> int:
    base, skipped = Model.load(args.model), Skipped()
    pages = list(usable(read_labelled_pages(args.pages), skipped))
    for cause in skipped.images:
        print(f"Skipped {cause}", file=sys.stderr)
    for name in _missing_images(args.pages):
        print(f"Skipped {name}: the image is missing.", file=sys.stderr)
    if skipped.boxes:
        print(f"Skipped boxes with no area on their page: {skipped.boxes}", file=sys.stderr)
    if not pages:
        raise InputError(f"No page in {args.pages} has a labelled box to learn from.")
    args.out.mkdir(parents=True, exist_ok=True)
    lesson = TrainingSet(pages, horizontal_books=frozenset(page.book for page in pages if args.horizontal))
    with tqdm(desc="Training", unit="step", disable=None, leave=False) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        model = adapt(base, lesson, args.effort, args.seed % 2**31, show)
    model.save(args.out)
    print(f"{model.card.data[-1]}.\nThe model is in {args.out}")
    return 0


def _missing_images(folder: Path) -> Iterator[str]:
    for table in sorted(folder.glob("**/[!.]*_coordinate.csv")):
        present = {image_key(image.name) for image in table.parent.glob("images/*")}
        named = (page.image for page in read_coordinates(table.read_bytes(), table.name))
        yield from (name for name in named if image_key(name) not in present)


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("must be a number above 0")
    return float(text)
