"""Lay each page's known text onto its glyphs, and write the result as JSON."""

import argparse
from pathlib import Path

from fudeato_ocr.commands._pages import add_page_arguments, read_options, write_pages
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.pipeline import Reader


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_page_arguments(parser)
    parser.add_argument("--text", type=Path, required=True, metavar="DIR", help="holds <stem>.txt for each image")


def run(args: argparse.Namespace) -> int:
    options, reader = read_options(args), Reader.load(args.model)
    return write_pages(args, lambda scan, stem: reader.align(scan, _text(args.text / f"{stem}.txt"), options))


def _text(path: Path) -> str:
    try:
        return decode_text(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
