"""What the commands that read pages share: their options, and going on past a bad image."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from fudeato_ocr.commands._overlay import draw_overlay
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan, count_frames
from fudeato_ocr.lexicon.files import load_lexicon
from fudeato_ocr.page import Page
from fudeato_ocr.profiles import ClassifierName, Profile, ReadOptions, SegmenterName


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


def write_pages(args: argparse.Namespace, page_of: Callable[[Scan, str], Page]) -> int:
    """`page_of` gets each scan and its stem. Returns the exit code."""
    try:
        args.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {args.out}: {error.strerror}") from error
    failures, written = 0, dict[str, Path]()
    for path in dict.fromkeys(args.images):
        try:
            for stem, scan in _frames(path):
                if stem in written:
                    raise InputError(f"{path}: its result would replace that of {written[stem]}. Use another --out.")
                _write(args, stem, scan, page_of(scan, stem))
                written[stem] = path
        except InputError as error:
            print(error, file=sys.stderr)
            failures += 1
    return 1 if failures else 0


def _frames(path: Path) -> Iterator[tuple[str, Scan]]:
    """A file's second page is <stem>-2, and so on."""
    for frame in range(count_frames(path)):
        yield f"{path.stem}-{frame + 1}" if frame else path.stem, Scan.open(path, frame)


def _write(args: argparse.Namespace, stem: str, scan: Scan, page: Page) -> None:
    try:
        (args.out / f"{stem}.json").write_text(json.dumps(page.to_json(), ensure_ascii=False), encoding="utf-8")
        if args.overlay:
            draw_overlay(scan, page).save(args.out / f"{stem}.overlay.png", compress_level=1)
    except OSError as error:
        raise InputError(f"{stem}: cannot write to {args.out}: {error.strerror}") from error
