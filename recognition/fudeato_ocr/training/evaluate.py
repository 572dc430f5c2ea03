"""Scores read pages against labelled ones. A glyph is found when its centre lies in the true box."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from rapidfuzz.distance import Levenshtein

from fudeato_ocr.ink import Floats, overlaps
from fudeato_ocr.page import Glyph, Page, Role
from fudeato_ocr.text import characters
from fudeato_ocr.training.labelled_pages import LabelledPage
from fudeato_ocr.training.ruby_pairs import read_pairs

SURE = 0.9


@dataclass
class Score:
    counts: Counter[str] = field(default_factory=Counter)
    confusions: Counter[tuple[str, str]] = field(default_factory=Counter)
    """(true, read) for glyphs that were found but misread."""

    @classmethod
    def of(cls, pairs: Iterable[tuple[LabelledPage, Page]]) -> "Score":
        score = cls()
        for truth, page in pairs:
            score.add(truth, page)
        return score

    def add(self, truth: LabelledPage, page: Page) -> None:
        found = main_glyphs(page)
        if truth.complete:
            self._add_boxes(truth.glyphs, found)
        if truth.text:
            errors = Levenshtein.distance(truth.text, "".join(glyph.text for glyph in found))
            self.counts.update(errors=errors, characters=len(truth.text), exact=int(not errors), texts=1)
        if truth.text and not truth.complete:
            self._add_sure_text(characters(truth.text), found)
        if truth.ruby_pairs:
            true, read = (Counter(pair[:2] for pair in pairs) for pairs in (truth.ruby_pairs, read_pairs(page)))
            self.counts.update(ruby_right=2 * (true & read).total(), ruby=true.total() + read.total())

    def _add_sure_text(self, truth: Sequence[str], found: Sequence[Glyph]) -> None:
        edits = Levenshtein.editops([glyph.text for glyph in found], truth)
        sure = {index for index, glyph in enumerate(found) if glyph.confidence >= SURE}
        right = sure - {edit.src_pos for edit in edits if edit.tag != "insert"}
        self.counts.update(without_boxes=len(truth), sure=len(sure), sure_right=len(right))

    def _add_boxes(self, truth: Sequence[Glyph], found: Sequence[Glyph]) -> None:
        inside, overlap = _compare_boxes(truth, found)
        same = np.array([[true.text == glyph.text for glyph in found] for true in truth], bool).reshape(inside.shape)
        right, located = _claims(inside & same), _claims(inside)
        sure = {index for index, glyph in enumerate(found) if glyph.confidence >= SURE}
        pairs = [(truth[true].text, found[index]) for index, true in located.items()]
        self.confusions.update((text, glyph.text) for text, glyph in pairs if text != glyph.text)
        self.counts.update(
            true=len(truth),
            found=len(found),
            right=len(right),
            located=len(located),
            fitted=len(_claims(overlap >= 0.5)),
            offered=sum(text in [candidate.text for candidate in glyph.candidates[:5]] for text, glyph in pairs),
            sure=len(sure),
            sure_right=len(sure & right.keys()),
        )

    def figures(self) -> dict[str, float]:
        """Those that the labels allow: boxes, text in reading order, or ruby in Koji markup."""
        n = self.counts
        boxes = (n["true"] + n["found"]) / 2
        ratios = {
            "f1": (n["right"], boxes),
            "detection_f1": (n["located"], boxes),
            "box_f1": (n["fitted"], boxes),
            "top5": (n["offered"], n["true"]),
            "sure_share": (n["sure"], n["true"] + n["without_boxes"]),
            "sure_precision": (n["sure_right"], n["sure"]),
            "cer": (n["errors"], n["characters"]),
            "exact": (n["exact"], n["texts"]),
            "ruby_f1": (n["ruby_right"], n["ruby"]),
        }
        return {name: round(part / whole, 4) for name, (part, whole) in ratios.items() if whole}


def main_glyphs(page: Page) -> list[Glyph]:
    return [glyph for line in page.lines if line.role != Role.RUBY for glyph in line.glyphs]


def _compare_boxes(truth: Sequence[Glyph], found: Sequence[Glyph]) -> tuple[Floats, Floats]:
    """For each pair, whether the found centre is inside the true box, and their intersection over union."""
    true, seen = (np.array([glyph.box for glyph in glyphs], float).reshape(-1, 4) for glyphs in (truth, found))
    start, size, centres = true[:, None, :2], true[:, None, 2:], seen[:, :2] + seen[:, 2:] / 2
    return np.asarray(((start < centres) & (centres < start + size)).all(axis=2)), overlaps(true, seen)


def _claims(fits: Floats) -> dict[int, int]:
    """Each true glyph claims the first free found one that fits."""
    claimed: dict[int, int] = {}
    for true, row in enumerate(fits):
        free = next((index for index in np.flatnonzero(row).tolist() if index not in claimed), None)
        if free is not None:
            claimed[free] = true
    return claimed
