"""Read page images, and write each one's lines, boxes and readings as JSON."""

import argparse

from fudeato_ocr.commands._pages import add_page_arguments, read_options, write_pages
from fudeato_ocr.pipeline import Reader


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_page_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options, reader = read_options(args), Reader.load(args.model)
    return write_pages(args, lambda scan, _stem: reader.read(scan, options))
