"""What each part of the training is worth: short runs from nothing, each with one part changed, scored on pages/dev.

python -m benchmarks.training_levers DATA kana|pages

A short classifier reads with the shipped detector, and a short detector with the shipped classifier.
"""

import argparse
import random
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import torch

from benchmarks.reading_levers import report
from fudeato_ocr import kana
from fudeato_ocr.classify import crops, neural
from fudeato_ocr.classify.neural import NO_CHARACTER
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.data import glyph_batches
from fudeato_ocr.training.data.compose import compose_sheet
from fudeato_ocr.training.data.glyph_bank import GlyphBank
from fudeato_ocr.training.data.material import Material
from fudeato_ocr.training.data.own_boxes import own_boxes
from fudeato_ocr.training.data.page_batches import PageBatches
from fudeato_ocr.training.data.plans import Planner
from fudeato_ocr.training.data.reference_text import ReferenceText
from fudeato_ocr.training.data.self_labels import label_page
from fudeato_ocr.training.export import export_classifier, export_detector
from fudeato_ocr.training.labelled_pages import InkPage, read_labelled_pages
from fudeato_ocr.training.loop import fit
from fudeato_ocr.training.modules.classifier import ClassifierModule
from fudeato_ocr.training.modules.detector import DetectorModule
from fudeato_ocr.training.recipe import SHIPPED_RECIPE, read_recipe
from fudeato_ocr.training.stage_batches import sheets_by_book

RATE = 0.004
MARKED_ROWS = 2


class Workshop:
    def __init__(self, data, steps):
        self.material, self.steps = Material(read_recipe(SHIPPED_RECIPE), data), steps
        self.shipped, self.dev = Reader.load(), read_labelled_pages(data / "pages/dev")
        works = {
            book: ReferenceText(self.material.text(name)) for book, name in self.material.recipe.close_texts.items()
        }
        self.pages = []
        for page in self.material.pages:
            aligned = page if page.complete else label_page(self.shipped, page, works.get(page.book))
            if aligned.glyphs:
                ink = InkPage.of(aligned)
                self.pages.append((page, ink, list(own_boxes(self.shipped.detector, ink))))

    def trained(self, classes, shares, seed=0, unaligned="", own=True, batches=glyph_batches.GlyphBatches):
        """Pages in the folder `unaligned` keep only the boxes that they came with."""
        plain = [InkPage.of(page) for page, *_ in self.pages if unaligned in page.image.parts and page.glyphs]
        aligned = [(ink, boxes) for page, ink, boxes in self.pages if unaligned not in page.image.parts]
        inks = plain + [ink for ink, _ in aligned]
        bank = self.material.bank(inks)
        for ink, boxes in aligned if own else ():
            for text, sample in boxes:
                bank.add(text, ink.book, sample)
        torch.manual_seed(seed)
        network, glyphs = ClassifierModule(len(classes)), batches(bank, classes, shares, inks, seed)
        fit(network, partial(glyphs.loss, network, 128), self.steps, RATE)
        return export_classifier(network, glyphs.batch(128)[0].numpy())

    def kana(self, name, **changes):
        """A classifier of hiragana alone comes far nearer its best in a short run. It is scored on the true boxes."""
        classes = sorted(set(kana.HIRAGANA) | {text for text in kana.VOICED if kana.unvoiced(text) in kana.HIRAGANA})
        classifier = self.trained(classes, self.material.shares(), **changes)
        priors, right = np.log([self.material.counts[text] + 1 for text in classes]), defaultdict(list)
        for page in map(InkPage.of, self.dev):
            embeddings = classifier.embed(crops.normalised(crops.cut_all(page.ink, page.boxes.tolist())))
            best = (classifier.logits(embeddings) + priors).argmax(axis=1)
            for index, text in zip(best, page.texts, strict=True):
                if text in classes:
                    right[text in kana.VOICED].append(classes[index] == text)
        print(f"| {name} | " + " | ".join(f"{sum(right[v])} of {len(right[v])}" for v in (False, True)) + " |")

    def classifier(self, name, blank=True, **changes):
        classes, calibration = self.material.classes, self.shipped.model.calibration
        network = self.trained(classes, self.material.shares() | ({} if blank else {NO_CHARACTER: 0}), **changes)
        if not blank:
            # The bias makes up for what the class adds to an ordinary box.
            calibration = replace(calibration, keep_character=0, keep_bias=calibration.keep_bias + 1.5)
        self.score(name, classifier=network, classes=classes, calibration=calibration)

    def detector(self, name, composed=True):
        inks = [ink for _, ink, _ in self.pages]
        layouts, font = self.material.layouts, self.material.recipe.print_font
        compose = partial(compose_sheet, Planner(self.material.bank(inks), layouts, font, random.Random(0)))
        torch.manual_seed(0)
        network, batches = DetectorModule(), PageBatches(sheets_by_book(inks), compose if composed else None, 0)
        fit(network, partial(batches.loss, network, 16), self.steps, RATE)
        self.score(name, detector=export_detector(network, batches.batch(8)[0].numpy()))

    def score(self, name, **parts):
        reader = Reader(replace(self.shipped.model, **parts))
        report(name, ((page, reader.read(Scan.open(page.image))) for page in self.dev))


def with_size_inputs(workshop):
    """Each crop's first rows carry its box's width and height. A glyph with no page gets a real box of its kind."""
    real = defaultdict(list)
    for layout in workshop.material.layouts:
        for text, box in zip(layout.texts, layout.boxes, strict=True):
            real[text].append(box[2:])
    cut, normalised = crops.cut, crops.normalised

    def marked_cut(ink, box):
        return marked(cut(ink, box), box[2:])

    def keeping_marks(transform, squares):
        inputs = transform(np.pad(squares[:, MARKED_ROWS:], ((0, 0), (MARKED_ROWS, 0), (0, 0))))
        inputs[:, 0, :MARKED_ROWS] = squares[:, :MARKED_ROWS] / 128 - 1
        return inputs

    class SizedBatches(glyph_batches.GlyphBatches):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.wear = partial(keeping_marks, self.wear)

        def _glyph(self, character):
            sample = self.bank.draw(character, self.rng)
            with patch.object(self.bank, "draw", lambda *_: sample):
                crop = super()._glyph(character)
            return crop if sample.box else marked(crop, self.rng.choice(real.get(character) or real["事"]))

    with (
        patch.object(crops, "cut", marked_cut),
        patch.object(glyph_batches, "cut", marked_cut),
        patch.object(neural, "normalised", partial(keeping_marks, normalised)),
    ):
        workshop.classifier("With the box's width and height as inputs", batches=SizedBatches)


def marked(crop, sides):
    crop[:MARKED_ROWS] = (128 + 80 * np.log(np.maximum(sides, 1) / GLYPH_SIZE)).clip(0, 255)[:, None]
    return crop


def kana_levers(workshop):
    workshop.kana("Everything")
    workshop.kana("The same, with another seed", seed=1)
    workshop.kana("Without aligning the text-only pages", unaligned="text-only")
    workshop.kana("Without self-training on Genji", unaligned="genji")
    with patch.object(GlyphBank, "add_hentaigana"):
        workshop.kana("Without hentaigana")
    with patch.object(GlyphBank, "derive_voiced"):
        workshop.kana("Without derived voiced kana")


def page_levers(workshop):
    workshop.classifier("A short classifier")
    workshop.classifier("The same, with another seed", seed=1)
    workshop.classifier("Without the detector's own boxes", own=False)
    workshop.classifier('Without "no character"', blank=False)
    with_size_inputs(workshop)
    workshop.detector("A short detector")
    workshop.detector("Without composed pages", composed=False)


def main():
    tables = {"kana": kana_levers, "pages": page_levers}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--steps", type=int, default=500)
    args = parser.parse_args()
    tables[args.table](Workshop(args.data, args.steps))


if __name__ == "__main__":
    main()
