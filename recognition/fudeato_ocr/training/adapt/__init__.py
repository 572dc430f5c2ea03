"""Adapts a model to labelled pages, and judges whether the result should replace it."""

from fudeato_ocr.training.adapt.gate import FEWEST_TEST_GLYPHS, Comparison, retention
from fudeato_ocr.training.adapt.teach import adapt
from fudeato_ocr.training.adapt.typed_text import with_boxes

__all__ = ["FEWEST_TEST_GLYPHS", "Comparison", "adapt", "retention", "with_boxes"]
