"""Batches from line images. A few hundred lines at a time are aligned, learned from, and let go."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Protocol

import torch
from torch import Tensor, nn

from fudeato_ocr.classify.neural import NO_CHARACTER
from fudeato_ocr.errors import ImageError, InputError
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.data.glyph_bank import GlyphBank
from fudeato_ocr.training.data.glyph_batches import GlyphBatches, Wear
from fudeato_ocr.training.data.line_images import LineImage
from fudeato_ocr.training.data.self_labels import label_page
from fudeato_ocr.training.labelled_pages import InkPage, LabelledPage

LINES_AT_ONCE = 400
_DRAWS_A_GLYPH = 2


class Batches(Protocol):
    def loss(self, network: nn.Module, size: int, device: torch.device) -> Tensor: ...


class LineBatches:
    def __init__(
        self,
        lines: Callable[[], Iterator[LineImage]],
        reader: Reader,
        batches_of: Callable[[list[InkPage]], Batches],
        glyphs_a_sample: int,
    ) -> None:
        """`lines` starts a pass through the set. `glyphs_a_sample` is about how many one sample of a batch shows."""
        self._windows, self._batches_of = _windows(lines, reader), batches_of
        self._glyphs_a_sample, self._draws_left = glyphs_a_sample, 0

    def loss(self, network: nn.Module, size: int, device: torch.device) -> Tensor:
        if self._draws_left <= 0:
            pages = next(self._windows)
            self._batches = self._batches_of(pages)
            self._draws_left = _DRAWS_A_GLYPH * sum(len(page.texts) for page in pages)
        self._draws_left -= size * self._glyphs_a_sample
        return self._batches.loss(network, size, device)


def glyph_batches(classes: Sequence[str], seed: int, wear: Wear, pages: list[InkPage]) -> GlyphBatches:
    bank = GlyphBank()
    for page in pages:
        bank.add_page(page)
    shares = {text: count**0.7 for text, count in Counter(text for page in pages for text in page.texts).items()}
    return GlyphBatches(bank, classes, shares | {NO_CHARACTER: 0.1 * sum(shares.values())}, pages, seed, wear)


def _windows(lines: Callable[[], Iterator[LineImage]], reader: Reader) -> Iterator[list[InkPage]]:
    """Without end: the set begins again when it runs out."""
    while True:
        pages = (page for line in lines() if (page := _aligned(line, reader)))
        if not (window := list(islice(pages, LINES_AT_ONCE))):
            raise InputError("No line image fits its text. Lines must stand upright, and the model must read already.")
        while window:
            yield window
            window = list(islice(pages, LINES_AT_ONCE))


def _aligned(line: LineImage, reader: Reader) -> InkPage | None:
    """None where the image is damaged, or too little of the text is found in it. Large sets always have some."""
    with tempfile.TemporaryDirectory() as folder:
        (image := Path(folder) / "line").write_bytes(line.image())
        try:
            page = label_page(reader, LabelledPage(line.name, "lines", image, (), False, line.text))
        except ImageError:
            return None
        return InkPage.of(page) if line.text and page.complete else None
