"""Errors on pages with composed faults, for each use of the detector's ink map."""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import cv2
import numpy as np

from benchmarks.methods.spoiling import FAULTS, spoilt
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE
from fudeato_ocr.networks.detector import Map
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.segment import detector
from fudeato_ocr.segment.detector import CELL, Detection
from fudeato_ocr.segment.ruled_paper import without_rules
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages


def masked(detection: Detection) -> Detection:
    """The classifier sees only the ink that the map, or the ruby, vouches for."""
    weights = ((detection.maps[Map.INK] - 0.2) / 0.2).clip(0, 1)
    for found in (found for found in detection.found if found.ruby):
        weights[detection.cells(found.box)] = 1
    (height, width), weights = detection.ink.shape, cv2.resize(np.pad(weights, (0, 1)), None, fx=CELL, fy=CELL)
    return replace(detection, ink=(detection.ink * weights[:height, :width]).astype(np.uint8))


USES = {
    "none": (lambda *arguments: None, lambda detection: detection),
    "rules removed, by darkness alone": (
        lambda ink, ink_map, *others: without_rules(ink, np.ones_like(ink_map), *others),
        lambda detection: detection,
    ),
    "rules removed, by the map (the default)": (without_rules, lambda detection: detection),
    "all ink masked by the map": (lambda *arguments: None, masked),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="a folder of labelled pages")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="read every Nth page")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    reader, errors = Reader.load(args.model), {fault: Counter[str]() for fault in FAULTS}
    detect = reader.detector.detect
    for page in read_labelled_pages(args.pages)[:: args.every]:
        pixels = (scan := Scan.open(page.image)).pixels(GLYPH_SIZE / detect(scan).glyph_size)
        for fault, (use, (unrule, change)) in ((fault, use) for fault in FAULTS for use in USES.items()):
            reader.detector.detect = lambda scan, change=change: change(detect(scan))
            with patch.object(detector, "without_rules", unrule):
                errors[fault][use] += Score.of([(page, reader.read(spoilt(pixels, fault, GLYPH_SIZE)))]).counts[
                    "errors"
                ]
    for fault, counts in errors.items():
        print(f"{fault}: {dict(counts)}")
