"""Teach a model a new hand from pages with their boxes or only their text, as the site does from verified ones."""

import argparse
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import read_coordinates
from fudeato_ocr.formats.values import image_key
from fudeato_ocr.model import Model
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.text import characters
from fudeato_ocr.training import LabelledPage, Progress, Skipped, TrainingSet, usable
from fudeato_ocr.training.adapt.teach import adapt
from fudeato_ocr.training.adapt.typed_text import with_boxes
from fudeato_ocr.training.labelled_pages import read_labelled_pages
from fudeato_ocr.training.training_set import opened


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pages", type=Path, metavar="PAGES", help="images/ beside *_coordinate.csv or text/<stem>.txt")
    parser.add_argument("--out", type=Path, required=True, metavar="MODEL", help="the model folder to write")
    parser.add_argument("--model", type=Path, metavar="DIR", help="the model to start from (default: the shipped one)")
    parser.add_argument("--effort", type=_positive, default=1.0, help="multiplies the training steps (default: 1)")
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    parser.add_argument("--profile", choices=[name.value for name in Profile], default=Profile.MANUSCRIPT.value)
    parser.add_argument(
        "--horizontal",
        action="store_const",
        dest="profile",
        const=Profile.HORIZONTAL.value,
        help="the pages are written in rows",
    )


def run(args: argparse.Namespace) -> int:
    base, skipped, seed = Model.load(args.model), Skipped(), args.seed % 2**31
    options, given = ReadOptions(Profile(args.profile)), read_labelled_pages(args.pages)
    typed = [page for page in given if _needs_aligning(page) and opened(page, skipped)]
    with _progress("Aligning") as show:
        typed = with_boxes(base, typed, options, args.effort, seed, show) if typed else []
    pages = list(usable([*(page for page in given if not _needs_aligning(page)), *typed], skipped))
    for cause in skipped.images:
        print(f"Skipped {cause}", file=sys.stderr)
    for name in _missing_images(args.pages):
        print(f"Skipped {name}: the image is missing.", file=sys.stderr)
    if skipped.boxes:
        print(f"Skipped boxes with no area on their page: {skipped.boxes}", file=sys.stderr)
    for page in typed:
        if page.text:
            print(f"{page.name}: {len(page.glyphs)} of {len(characters(page.text))} characters have a sure box.")
        else:
            print(f"Skipped the text of {page.name}: too little of it was found on the page.", file=sys.stderr)
    if not pages:
        raise InputError(f"No page in {args.pages} has a labelled box, or a text that fits it, to learn from.")
    args.out.mkdir(parents=True, exist_ok=True)
    lesson = TrainingSet(pages, horizontal_books=frozenset(page.book for page in pages if options.horizontal))
    with _progress("Training") as show:
        model = adapt(base, lesson, args.effort, seed, show)
    model.save(args.out)
    print(f"{model.card.data[-1]}.\nThe model is in {args.out}")
    return 0


def _needs_aligning(page: LabelledPage) -> bool:
    return bool(page.text) and not page.complete


@contextmanager
def _progress(title: str) -> Iterator[Progress]:
    with tqdm(desc=title, unit="step", disable=None, leave=False) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show


def _missing_images(folder: Path) -> Iterator[str]:
    for table in sorted(folder.glob("**/[!.]*_coordinate.csv")):
        present = {image_key(image.name) for image in table.parent.glob("images/*")}
        named = (page.image for page in read_coordinates(table.read_bytes(), table.name))
        yield from (name for name in named if image_key(name) not in present)
    for texts in sorted(folder.glob("**/text")):
        if stems := {image.stem for image in texts.parent.glob("images/*")}:
            yield from (text.name for text in sorted(texts.glob("[!.]*.txt")) if text.stem not in stems)


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("must be a number above 0")
    return float(text)
