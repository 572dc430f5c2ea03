"""Decides whether a new model should replace the one in use, from pages that neither has learned from."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from fudeato_ocr.model import Model
from fudeato_ocr.page import Box, Glyph, Line, Page
from fudeato_ocr.training.adapt.pseudo_glyphs import draw_pseudo_glyphs
from fudeato_ocr.training.evaluate import Score, main_glyphs
from fudeato_ocr.training.labelled_pages import InkPage, LabelledPage

FEWEST_TEST_GLYPHS = 100
LEAST_RETENTION = 0.95
_SURE_GAIN, _SURE_HARM = 1.0, 1.64
"""In standard errors of a sign test."""
_PSEUDO_GLYPHS, _PSEUDO_GLYPH_PAGES, _UNTRAINED_SEED = 1024, 10, 2**31 - 1


class Verdict(StrEnum):
    BETTER = "better"
    TOO_LITTLE_DATA = "too_little_data"
    WORSE = "worse"
    UNCLEAR = "unclear"
    HARMS_A_GROUP = "harms_a_group"
    FORGETS = "forgets"


@dataclass
class Contest:
    """Two models on the same pages. Only the glyphs on which they differ say which is better."""

    old: Score = field(default_factory=Score)
    new: Score = field(default_factory=Score)
    gained: int = 0
    lost: int = 0

    def add(self, truth: LabelledPage, old: Page, new: Page) -> None:
        old, new = _judgeable(truth, old), _judgeable(truth, new)
        for score, page in ((self.old, old), (self.new, new)):
            score.add(replace(truth, complete=True, text=""), page)
        right_before, right_now = _read_right(truth, old), _read_right(truth, new)
        more_strays = _strays(truth, new) - _strays(truth, old)
        self.gained += len(right_now - right_before) + max(0, -more_strays)
        self.lost += len(right_before - right_now) + max(0, more_strays)

    @property
    def glyphs(self) -> int:
        return self.new.counts["true"]

    @property
    def lead(self) -> float:
        """The new model's, in standard errors."""
        return (self.gained - self.lost) / math.sqrt(max(1, self.gained + self.lost))

    def to_json(self) -> dict[str, Any]:
        counts = {"glyphs": self.glyphs, "gained": self.gained, "lost": self.lost}
        return counts | {"old": self.old.figures(), "new": self.new.figures()}


@dataclass
class Comparison:
    retention: float
    overall: Contest = field(default_factory=Contest)
    groups: dict[str, Contest] = field(default_factory=lambda: defaultdict(Contest))

    def add(self, truth: LabelledPage, old: Page, new: Page, group: str = "") -> None:
        """A group, such as a collection, must not pay for the others' gain."""
        for contest in (self.overall, self.groups[group]):
            contest.add(truth, old, new)

    @property
    def verdict(self) -> Verdict:
        if self.overall.glyphs < FEWEST_TEST_GLYPHS:
            return Verdict.TOO_LITTLE_DATA
        if self.overall.new.figures()["f1"] <= self.overall.old.figures()["f1"]:
            return Verdict.WORSE
        if self.overall.lead < _SURE_GAIN:
            return Verdict.UNCLEAR
        if any(group.lead < -_SURE_HARM for group in self.groups.values()):
            return Verdict.HARMS_A_GROUP
        return Verdict.BETTER if self.retention >= LEAST_RETENTION else Verdict.FORGETS

    def to_json(self) -> dict[str, Any]:
        confusions = [[true, read, count] for (true, read), count in self.overall.new.confusions.most_common(20)]
        groups = {name: contest.to_json() for name, contest in self.groups.items()}
        return self.overall.to_json() | {
            "retention": round(self.retention, 4),
            "groups": groups,
            "confusions": confusions,
        }


def retention(base: Model, adapted: Model, pages: Sequence[LabelledPage]) -> float:
    """How alike the two classifiers see characters that neither was taught: a mean cosine, 1 when nothing changed."""
    pseudo_glyphs = draw_pseudo_glyphs(
        [InkPage.of(page) for page in pages[:_PSEUDO_GLYPH_PAGES]], _PSEUDO_GLYPHS, _UNTRAINED_SEED
    )
    return float((base.classifier.embed(pseudo_glyphs) * adapted.classifier.embed(pseudo_glyphs)).sum(axis=1).mean())


def _judgeable(truth: LabelledPage, page: Page) -> Page:
    """Without the glyphs that stand where the truth is not known."""
    boxes = [glyph.box for glyph in truth.glyphs]
    glyphs = [
        glyph
        for glyph in main_glyphs(page)
        if _stands_in(glyph, boxes) or (truth.complete and not _stands_in(glyph, truth.unsure))
    ]
    return Page(page.width, page.height, (Line(tuple(glyphs)),))


def _read_right(truth: LabelledPage, page: Page) -> set[int]:
    found = page.glyphs
    return {
        index
        for index, true in enumerate(truth.glyphs)
        if any(glyph.text == true.text and _stands_in(glyph, [true.box]) for glyph in found)
    }


def _strays(truth: LabelledPage, page: Page) -> int:
    boxes = [glyph.box for glyph in truth.glyphs]
    return sum(not _stands_in(glyph, boxes) for glyph in page.glyphs)


def _stands_in(glyph: Glyph, boxes: Iterable[Box]) -> bool:
    x, y = glyph.box.centre
    return any(box.x < x < box.right and box.y < y < box.bottom for box in boxes)
