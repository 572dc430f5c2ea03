"""The sample collection's composed pages, and the shipped model, loaded once."""

import argparse
import csv
import shutil
from functools import cache
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.evaluate import main_glyphs

SAMPLES = sorted((Path(__file__).parents[2] / "platform/fudeato/intake/sample").glob("*.jpg"))


@cache
def shipped_reader():
    return Reader.load()


def pixels(number=0, scale=1.0):
    return Scan.open(SAMPLES[number]).pixels(scale)


def columns(number=0):
    return SAMPLES[number].with_suffix(".txt").read_text(encoding="utf-8").split()


def text(number=0):
    return "".join(columns(number))


@cache
def aligned(number=0):
    return shipped_reader().align(pixels(number), text(number))


def error_rate(page, truth):
    return Levenshtein.distance("".join(glyph.text for glyph in main_glyphs(page)), truth) / len(truth)


def write_labelled_page(folder, name, number=0):
    (folder / "images").mkdir(parents=True, exist_ok=True)
    shutil.copy(SAMPLES[number], folder / "images" / f"{name}.jpg")
    with (folder / f"{name}_coordinate.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["Unicode", "Image", "X", "Y", "Block ID", "Char ID", "Width", "Height"])
        for order, glyph in enumerate(aligned(number).glyphs):
            table.writerow([f"U+{ord(glyph.text):04X}", name, *glyph.box[:2], "B0001", f"C{order:04}", *glyph.box[2:]])


def run_command(command, *arguments):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args([str(argument) for argument in arguments]))
