"""The classifier's work and F1 when every join is tried, only the doubtful ones, and none."""

import argparse
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.methods.reliability.alternatives import EVERY_JOIN, USUAL_DOUBT, Doubt
from fudeato_ocr.page import Page, Role
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.training.data.fonts import draw_glyphs, find_font
from fudeato_ocr.training.data.ledger_columns import as_scan
from fudeato_ocr.training.data.rows import ROW_CHARACTERS, compose_row
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import LabelledPage, read_labelled_pages

DOUBTS = {
    "every join": EVERY_JOIN,
    "doubtful by geometry": replace(USUAL_DOUBT, score=EVERY_JOIN.score),
    "doubtful by geometry and to the detector": USUAL_DOUBT,
    "no alternatives": Doubt(reliability=0, score=0),
}
Sample = tuple[LabelledPage, Scan]


def composed_katakana(font: str, pages: int = 8, rows: int = 8) -> Iterator[Sample]:
    rng, samples = random.Random(2), defaultdict(list)
    for character, ink in draw_glyphs(find_font(font), set(ROW_CHARACTERS)):
        samples[character].append(ink)
    for number in range(pages):
        lines = [compose_row(samples, 14, rng) for _ in range(rows)]
        height, width = len(lines[0].ink), max(line.ink.shape[1] for line in lines)
        ink = np.vstack([np.pad(line.ink, ((0, 0), (0, width - line.ink.shape[1]))) for line in lines])
        glyphs = [replace(g, box=g.box._replace(y=g.box.y + n * height)) for n, x in enumerate(lines) for g in x.glyphs]
        yield LabelledPage(str(number), "composed", Path(), tuple(glyphs)), Scan.from_array(as_scan(ink))


def compare(title: str, reader: Reader, samples: Sequence[Sample], options: ReadOptions) -> None:
    print(title)
    for name, doubt in DOUBTS.items():
        reader.segmenter = replace(reader.segmenter, doubt=doubt)
        score, work = Score(), 0
        for truth, scan in samples:
            seen = reader.see(scan, options)
            work += sum(len(line.scored_cuts) for line in seen if line.role != Role.RUBY)
            score.add(truth, Page(scan.width, scan.height, reader.decode(seen)))
        print(f"  {name}: {work} boxes classified, f1 {score.figures()['f1']}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="a folder of labelled pages")
    parser.add_argument("--font", default="kouzan-mouhitsu.ttf", help="an installed font for the katakana rows")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    reader = Reader.load(args.model)
    labelled = [(page, Scan.open(page.image)) for page in read_labelled_pages(args.pages)]
    compare("Labelled pages", reader, labelled, ReadOptions())
    compare("Composed katakana rows", reader, list(composed_katakana(args.font)), ReadOptions(Profile.HORIZONTAL))
