"""Lay each page's known text onto its glyphs, and write the result as JSON."""

import argparse
from pathlib import Path

from fudeato_ocr.commands._pages import add_page_arguments, write_pages
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Page
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ReadOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_page_arguments(parser)
    parser.add_argument("--text", type=Path, required=True, metavar="DIR", help="holds <stem>.txt for each image")


def run(args: argparse.Namespace) -> int:
    return write_pages(args, _align)


def _align(args: argparse.Namespace, reader: Reader, options: ReadOptions, scan: Scan, stem: str) -> tuple[Page, str]:
    return reader.align(scan, _text(args.text / f"{stem}.txt"), options), ""


def _text(path: Path) -> str:
    try:
        return decode_text(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
