"""What the commands that read pages share: their options, and going on past a bad image."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from fudeato_ocr.commands._cores import on_all_cores
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan, count_frames
from fudeato_ocr.lexicon.files import load_lexicon
from fudeato_ocr.page import Page
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ClassifierName, Profile, ReadOptions, SegmenterName

PageOf = Callable[[argparse.Namespace, Reader, ReadOptions, Scan, str], tuple[Page, str]]
"""Takes a scan and its stem. Gives the page, and a complaint if it had to do without something."""


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", type=Path, metavar="DIR", help="a model folder (default: the shipped model)")
    parser.add_argument("--profile", choices=[name.value for name in Profile], default=Profile.MANUSCRIPT.value)
    for flag, names in (("--segmenter", SegmenterName), ("--classifier", ClassifierName)):
        parser.add_argument(flag, choices=[name.value for name in names], help="default: the profile's")
    parser.add_argument("--lexicon", type=Path, metavar="FILE", help="a table of words to expect")


def add_page_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("images", type=Path, nargs="+", metavar="IMAGE")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where <stem>.json goes")
    parser.add_argument("--overlay", action="store_true", help="also draw the result, as <stem>.overlay.png")
    add_reading_arguments(parser)


def read_options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        Profile(args.profile),
        SegmenterName(args.segmenter) if args.segmenter else None,
        ClassifierName(args.classifier) if args.classifier else None,
        load_lexicon(args.lexicon) if args.lexicon else None,
    )


class _Frame(NamedTuple):
    path: Path
    number: int
    stem: str


class _PageWriter:
    def __init__(self, args: argparse.Namespace, page_of: PageOf) -> None:
        self._args, self._page_of = args, page_of
        self._options, self._reader = read_options(args), Reader.load(args.model)

    def __call__(self, frame: _Frame | str) -> str:
        """Returns what went wrong, if anything did."""
        if isinstance(frame, str):
            return frame
        try:
            scan = Scan.open(frame.path, frame.number)
            page, complaint = self._page_of(self._args, self._reader, self._options, scan, frame.stem)
            _write(self._args, frame.stem, scan, page)
        except InputError as error:
            return str(error)
        return complaint


def write_pages(args: argparse.Namespace, page_of: PageOf) -> int:
    """Returns the exit code."""
    try:
        args.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {args.out}: {error.strerror}") from error
    frames, failures = list(_frames(args.images)), 0
    results = on_all_cores(partial(_PageWriter, args, page_of), frames)
    for complaint in tqdm(results, total=len(frames), unit="page", disable=None if len(frames) > 1 else True):
        if complaint:
            tqdm.write(complaint, file=sys.stderr)
            failures += 1
    return 1 if failures else 0


def _frames(paths: Iterable[Path]) -> Iterator[_Frame | str]:
    """A file's second page is <stem>-2, and so on. A string says why something is left out."""
    taken: dict[str, Path] = {}
    for path in dict.fromkeys(paths):
        try:
            for number in range(count_frames(path)):
                stem = f"{path.stem}-{number + 1}" if number else path.stem
                if taken.setdefault(stem, path) != path:
                    raise InputError(f"{path}: its result would replace that of {taken[stem]}. Use another --out.")
                yield _Frame(path, number, stem)
        except InputError as error:
            yield str(error)


def _write(args: argparse.Namespace, stem: str, scan: Scan, page: Page) -> None:
    try:
        (args.out / f"{stem}.json").write_text(json.dumps(page.to_json(), ensure_ascii=False), encoding="utf-8")
        if args.overlay:
            # Its libraries would add a tenth of a second to every start.
            from fudeato_ocr.commands._overlay import draw_overlay

            draw_overlay(scan, page).save(args.out / f"{stem}.overlay.png", compress_level=1)
    except OSError as error:
        raise InputError(f"{stem}: cannot write to {args.out}: {error.strerror}") from error
