"""Read page images, and write each one's lines, boxes and readings as JSON."""

import argparse
from pathlib import Path

from fudeato_ocr.commands._pages import add_page_arguments, write_pages
from fudeato_ocr.engines import SUFFIXES, Opinion, lines_in
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Page
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ReadOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_page_arguments(parser)
    parser.add_argument(
        "--second-opinion",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="holds another reader's <stem>.txt, .xml (PAGE, ALTO, NDL) or .json (NDL), to be fused with this one's",
    )


def run(args: argparse.Namespace) -> int:
    for folder in args.second_opinion:
        if not folder.is_dir():
            raise InputError(f"{folder} is no folder.")
    return write_pages(args, _read)


def _read(args: argparse.Namespace, reader: Reader, options: ReadOptions, scan: Scan, stem: str) -> tuple[Page, str]:
    opinions, complaints = [], []
    for folder in args.second_opinion:
        if path := next(filter(Path.is_file, (folder / f"{stem}{suffix}" for suffix in SUFFIXES)), None):
            try:
                opinions.append(Opinion(folder.resolve().name, lines_in(path.read_bytes(), path.name)))
            except (InputError, OSError) as error:
                complaints.append(f"{stem} was read without its second opinion. {path}: {error}")
    return reader.read(scan, options, opinions), "\n".join(complaints)
