"""Teaches a model's small parts from verified pages. Each function takes seconds, and gives a new model."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from fudeato_ocr.ink import Pixels
from fudeato_ocr.methods.parts import Parts
from fudeato_ocr.methods.reliability.joins import Join
from fudeato_ocr.methods.reliability.pieces import labelled_joins
from fudeato_ocr.methods.templates.matching import patterns_of
from fudeato_ocr.model import Arrays, Model
from fudeato_ocr.page import Box
from fudeato_ocr.training.labelled_pages import InkPage


def refit_reliability(
    model: Model, pages: Iterable[InkPage], corrections: Iterable[Join] = (), horizontal: bool = False
) -> Model:
    """`corrections` are volunteers' merges and splits. They come last, so they are the last to be forgotten."""
    reliability = Parts(model).reliability.refitted([*page_joins(pages, horizontal), *corrections])
    return _with_part(model, "reliability", reliability.examples)


def add_autoassociative_class(model: Model, text: str, pages: Iterable[InkPage]) -> Model:
    samples = [crop for page in pages for label, crop in _crops(page) if label == text]
    networks = Parts(model).autoassociators.with_class(text, samples)
    return _with_part(model, "autoassociative", networks.to_arrays())


def make_templates(model: Model, pages: Iterable[InkPage]) -> Model:
    """Each character on the pages gets templates made from its samples. The others stay."""
    templates, patterns = Parts(model).templates, defaultdict(list)
    for page in pages:
        for text, crop in _crops(page):
            patterns[text].append(patterns_of([crop], templates.by_moments)[0])
    return _with_part(model, "templates", templates.with_samples(patterns).to_arrays())


def page_joins(pages: Iterable[InkPage], horizontal: bool = False) -> Iterator[Join]:
    for page in pages:
        yield from labelled_joins(page.ink, _boxes(page), horizontal)


def _with_part(model: Model, name: str, arrays: Arrays) -> Model:
    return replace(model, parts={**model.parts, name: arrays})


def _boxes(page: InkPage) -> list[Box]:
    return [Box(*(round(value) for value in box)) for box in page.boxes.tolist()]


def _crops(page: InkPage) -> Iterator[tuple[str, Pixels]]:
    for text, box in zip(page.texts, _boxes(page), strict=True):
        crop = page.ink[max(box.y, 0) : box.bottom + 1, max(box.x, 0) : box.right + 1]
        if text and crop.any():
            yield text, crop
