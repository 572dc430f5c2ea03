"""How honest `Reader.locate` is: of the boxes that it calls sure, how many hold their character.

python benchmarks/locating.py PAGES

Each labelled page is given its text, spoilt in several ways. It is also smudged, so that the model reads it badly.
"""

import random
import sys
from collections import Counter
from pathlib import Path

import cv2
import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import overlaps, typical_size
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.text import characters
from fudeato_ocr.training.labelled_pages import read_labelled_pages

SURE, SAME_BOX = 0.9, 0.5


def texts(page, other, rng):
    """Each is a list of (typed, true) characters."""
    true = [(text, text) for text in characters(page.text)]

    def unknown(share):
        return [(chr(0xE000 + n) if rng.random() < share else text, text) for n, (text, _) in enumerate(true)]

    def misread(share):
        """To the aligner, a glyph that the model takes for another character looks like a text that names another."""
        return [(rng.choice(other.text) if rng.random() < share else text, text) for text, _ in true]

    def slipping(pairs):
        kept = [pair for pair in pairs if rng.random() > 0.05]
        return [
            each for pair in kept for each in ([pair, (rng.choice(other.text), "")] if rng.random() < 0.05 else [pair])
        ]

    yield "its own text", true
    yield "a tenth unknown to the model", unknown(0.1)
    yield "half unknown", unknown(0.5)
    yield "a fifth misread", misread(0.2)
    yield "two fifths misread", misread(0.4)
    yield "a twentieth left out, a twentieth added", slipping(true)
    yield "the same, and a third unknown", slipping(unknown(0.33))
    yield "one stretch of 15", true[20:35]
    yield "another page's text", [(text, text) for text in characters(other.text)]


def scans(page):
    scale = 60 / typical_size(glyph.box for glyph in page.glyphs)
    pixels = Scan.open(page.image).pixels(scale)
    yield "clean", scale, pixels
    yield "smudged", scale, cv2.GaussianBlur(cv2.erode(pixels, np.ones((6, 5), np.uint8)), (0, 0), 2)


def holds(page, box, scale, text):
    boxes = np.array([glyph.box for glyph in page.glyphs if glyph.text == text]).reshape(-1, 4) * scale
    return bool(overlaps(np.array([box]), boxes).max(initial=0) >= SAME_BOX)


def trials(folder):
    pages, rng = [page for page in read_labelled_pages(folder) if page.complete and page.text], random.Random(0)
    for number, page in enumerate(pages):
        for look, scale, pixels in scans(page):
            yield page, look, scale, pixels, list(texts(page, pages[number - len(pages) // 2], rng))


def main(folder):
    reader, counts = Reader.load(), {}
    for page, look, scale, pixels, its_texts in trials(Path(folder)):
        for name, pairs in its_texts:
            count = counts.setdefault((look, name), Counter())
            for glyph, (_, true) in zip(reader.locate(pixels, [typed for typed, _ in pairs]), pairs, strict=True):
                is_sure = glyph is not None and glyph.confidence >= SURE
                count.update(all=1, sure=is_sure, right=is_sure and holds(page, glyph.box, scale, true))
    print("| Scan | Text | Sure | Right among them |")
    for (look, name), count in counts.items():
        print(
            f"| {look} | {name} | {count['sure'] / count['all']:.3f} | {count['right'] / max(count['sure'], 1):.3f} |"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
