"""Both matchers with and without the position correction: rendered kanji with noise and shifts, and real kana."""

import argparse
import time
from collections import defaultdict
from pathlib import Path

import cv2
import numpy as np

from fudeato_ocr.ink import Pixels, paste
from fudeato_ocr.methods.interfaces import SURE
from fudeato_ocr.methods.templates.matching import (
    CROSS,
    MARGIN,
    MESH,
    NO_SHIFT,
    SQUARE,
    TYPE_SIZE,
    Templates,
    patterns_of,
)
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ClassifierName
from fudeato_ocr.training.data.fonts import draw_glyphs, find_font
from fudeato_ocr.training.data.glyph_bank import read_glyph_set

KANJI, SAMPLES = 1850, 4


def common_kanji() -> str:
    """Spread evenly over level 1 of JIS X 0208."""
    level_one = [
        bytes([row, cell]).decode("euc_jp", "ignore") for row in range(0xB0, 0xD0) for cell in range(0xA1, 0xFF)
    ]
    known = [kanji for kanji in level_one if len(kanji) == 1]
    return "".join(known[index * len(known) // KANJI] for index in range(KANJI))


def impression(glyph: Pixels, shift: float, rng: np.random.Generator) -> Pixels:
    """A strike of type drawn at twice the size: moved by up to `shift` meshes, unevenly inked, and noisy."""
    canvas = np.zeros((2 * MESH, 2 * MESH), np.uint8)
    x, y = rng.uniform(-shift, shift, 2) * 2
    paste(canvas, glyph, MESH - glyph.shape[1] / 2 + x, MESH - glyph.shape[0] / 2 + y)
    grey = cv2.GaussianBlur(cv2.resize(canvas, (MESH, MESH), interpolation=cv2.INTER_AREA) / 255, (0, 0), 0.6)
    return grey + rng.normal(0, 0.08, grey.shape) > rng.uniform(0.25, 0.4)


def compare(title: str, templates: Templates, patterns: Pixels, truth: list[str]) -> None:
    print(f"{title}: {len(truth)} patterns, {len(set(templates.classes))} classes")
    matchers = (("frequency", templates.match_frequency, SQUARE), ("binary", templates.match_binary, CROSS))
    for name, match, correction in matchers:
        for label, shifts in (("uncorrected", NO_SHIFT), ("corrected", correction)):
            start = time.perf_counter()
            matches = match(patterns, shifts)
            each = (time.perf_counter() - start) / len(truth) * 1000
            wrong = np.array(templates.classes)[matches.classes[:, 0]] != truth
            rejected = matches.rejected()
            print(f"  {name}, {label}: errors {wrong.mean():.2%}; with a margin of {MARGIN}", end=" ")
            print(f"{(wrong & ~rejected).mean():.2%} and {rejected.mean():.2%} rejected; {each:.3f} ms a pattern")


def rendered_kanji(font: str) -> None:
    rng = np.random.default_rng(0)
    glyphs = dict(draw_glyphs(find_font(font), common_kanji(), size=round(2 * TYPE_SIZE * 1.08)))
    samples = {text: [impression(glyph, 0.5, rng) for _ in range(SAMPLES)] for text, glyph in glyphs.items()}
    truth = [text for text in glyphs for _ in range(SAMPLES)]
    patterns = np.array([impression(glyphs[text], 1.5, rng) for text in truth])
    compare("Rendered kanji", Templates().with_samples(samples), patterns, truth)


def printed_kana(data: Path, model: Path | None) -> None:
    learned = list(read_glyph_set(data / "glyphs" / "printed-kana-train.npz"))
    truth, crops = zip(*read_glyph_set(data / "glyphs" / "printed-kana-test.npz"), strict=True)
    ways = {"as in the paper": (False, 1), "centred by moments": (True, 1), "and up to 12 templates each": (True, 12)}
    for title, (by_moments, faces) in ways.items():
        samples = defaultdict(list)
        for text, ink in learned:
            samples[text].append(patterns_of([ink], by_moments)[0])
        templates = Templates().with_samples(samples, faces)
        compare(f"Printed kana, {title}", templates, patterns_of(crops, by_moments), list(truth))
    classifiers = Reader.load(model).classifiers
    for name in (ClassifierName.FREQUENCY, ClassifierName.BINARY, ClassifierName.NEURAL):
        logits = classifiers.logits(name, crops)
        best, by_templates = logits[:, 1:].argmax(axis=1) + 1, logits[:, 0] == np.float32(SURE - 8)
        wrong = np.array(classifiers.classes)[best] != truth
        print(f"  the model's {name} classifier, among all its classes: errors {wrong.mean():.2%}", end="; ")
        print(f"templates decided {by_templates.mean():.0%}, with {(wrong & by_templates).sum()} errors")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with glyphs/")
    parser.add_argument("--font", default="ipamjm.ttf", help="an installed Mincho font")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    rendered_kanji(args.font)
    printed_kana(args.data, args.model)
