"""What a stage of training draws its batches from."""

import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fudeato_ocr.errors import InputError
from fudeato_ocr.model import Model
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.segment.detector import Detector
from fudeato_ocr.training.data.compose import Sheet, compose_sheet
from fudeato_ocr.training.data.glyph_bank import GlyphBank
from fudeato_ocr.training.data.glyph_batches import GlyphBatches, Wear
from fudeato_ocr.training.data.line_batches import Batches, LineBatches, glyph_batches
from fudeato_ocr.training.data.material import Material
from fudeato_ocr.training.data.own_boxes import own_boxes
from fudeato_ocr.training.data.page_batches import PageBatches
from fudeato_ocr.training.data.plans import Planner
from fudeato_ocr.training.labelled_pages import InkPage
from fudeato_ocr.training.recipe import Stage

_GLYPHS_A_SQUARE = 6


@dataclass(frozen=True)
class StageBatches:
    stage: Stage
    material: Material
    pages: list[InkPage]
    seed: int
    model_so_far: Callable[[], Model]

    def sources(self) -> list[Batches]:
        """Each gives an equal part of every batch."""
        bank, sources = self.material.bank(self.pages), list[Batches]()
        if any(bank.sources.values()):
            sources.append(self._of_glyphs(bank) if self.stage.kind == "classifier" else self._of_pages(bank))
        if self.stage.with_lines:
            sources.append(self._of_lines())
        if not sources:
            raise InputError(f"The stage {self.stage.name} has nothing to learn from.")
        return sources

    def _of_glyphs(self, bank: GlyphBank) -> Batches:
        if self.stage.with_own_boxes:
            detector = Detector(self.model_so_far().detector)
            for page in self.pages:
                for text, sample in own_boxes(detector, page):
                    bank.add(text, page.source, sample, page.trust)
        return GlyphBatches(bank, self.material.classes, self.material.shares(), self.pages, self.seed)

    def _of_pages(self, bank: GlyphBank) -> Batches:
        material, rng = self.material, random.Random(self.seed)
        planner = Planner(bank, material.layouts, material.recipe.print_font, rng, material.documents)
        return PageBatches(sheets_by_book(self.pages), partial(compose_sheet, planner), self.seed)

    def _of_lines(self) -> Batches:
        lines, reader, seed = self.material.lines, Reader(self.model_so_far()), self.seed
        if self.stage.kind == "classifier":
            return LineBatches(lines, reader, partial(glyph_batches, self.material.classes, seed, Wear(seed)), 1)
        return LineBatches(lines, reader, lambda each: PageBatches(sheets_by_book(each), None, seed), _GLYPHS_A_SQUARE)


def sheets_by_book(pages: list[InkPage]) -> list[list[Sheet]]:
    books = defaultdict(list)
    for page in pages:
        if page.complete:
            books[page.book].append(Sheet.of(page))
    return list(books.values())
