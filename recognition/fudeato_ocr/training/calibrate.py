"""Fits the decoder's weights and its confidences on pages that the networks have not learned from."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize

from fudeato_ocr.decode.lines import choose_as_one_hand
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats
from fudeato_ocr.model import Model
from fudeato_ocr.model.calibration import Calibration, logit
from fudeato_ocr.page import Box
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ClassifierName
from fudeato_ocr.text import characters
from fudeato_ocr.training.labelled_pages import LabelledPage

_STEPS = {
    "keep_bias": 0.7,
    "language_weight": 0.15,
    "prior_weight": 0.15,
    "ruby_weight": 0.7,
    "reading_weight": 0.3,
    "keep_centre": 0.5,
    "keep_character": 0.2,
    "keep_legible": 0.5,
    "keep_misfit": 1.0,
}
_LEAST_GAIN = 0.001
"""Of the characters. A smaller gain is as likely to be chance."""
_SURE_FIELDS = ("sure_bias", "sure_reading", "sure_box", "sure_likeness")


class Verdict(NamedTuple):
    features: tuple[float, ...]
    located: bool
    right: bool


class Trial:
    """A page that both networks have looked at once, to be decoded under many calibrations."""

    def __init__(self, page: LabelledPage, reader: Reader) -> None:
        self.page, self._cuts = page, reader.cut(Scan.open(page.image))
        self._embeddings: dict[Box, Floats] = {}
        of_cuts = partial(reader.classifiers.of_cuts, embeddings=self._embeddings)
        classify = partial(of_cuts, ClassifierName.NEURAL, self._cuts.detection)
        # Only the model's own classes: the other classifiers' come after them.
        self._logits = [row[: len(reader.model.classes)] for row in self._cuts.logits(classify)]

    def read(self, scorer: Scorer, quickly: bool) -> list[tuple[str, Box, tuple[float, float, float, float]]]:
        """Each glyph's text and box, and what its confidence is made of. `quickly` leaves out the lookalikes."""
        glyphs, scored = [], self._cuts.scored(self._logits, scorer)
        for line, choices in zip(*choose_as_one_hand(scored, scorer, {} if quickly else self._embeddings), strict=True):
            for choice in choices:
                seen, best = line.scored_cuts[choice.segment], choice.candidates[0]
                glyphs.append((best.text, seen.cut.box, (1.0, logit(best.confidence), seen.keep_odds, seen.likeness)))
        return glyphs

    def judged(self, scorer: Scorer, quickly: bool = False) -> list[Verdict]:
        """By the true boxes where the page has them all, else by its text. Its unsure parts count for nothing."""
        glyphs = self.read(scorer, quickly)
        if self.page.complete:
            free, verdicts = list(self.page.glyphs), []
            for text, box, features in glyphs:
                centre = Box(round(box.centre[0]), round(box.centre[1]), 1, 1)
                under = [true for true in free if true.box.intersection(centre).area]
                true = max(under, key=lambda true: true.text == text, default=None)
                if true is None and any(unsure.intersection(centre).area for unsure in self.page.unsure):
                    continue
                free = [other for other in free if other is not true]
                verdicts.append(Verdict(features, true is not None, true is not None and true.text == text))
            return verdicts
        edits = Levenshtein.editops([text for text, _, _ in glyphs], characters(self.page.text))
        wrong = {edit.src_pos: edit.tag for edit in edits if edit.tag != "insert"}
        return [
            Verdict(glyph[2], wrong.get(index) != "delete", index not in wrong) for index, glyph in enumerate(glyphs)
        ]


def trials_of(model: Model, pages: Sequence[LabelledPage]) -> list[Trial]:
    reader = Reader(model)
    return [Trial(page, reader) for page in pages if page.complete or page.text]


def fit_decoding(model: Model, trials: Sequence[Trial], rounds: int = 2) -> Calibration:
    """Moves one weight at a time for as long as fewer corrections are left."""
    best, least = model.calibration, _error_rate(model, trials)
    for name, step in [*_STEPS.items()] * rounds:
        for move in (step, -step):
            start = best
            while True:
                moved = replace(best, **{name: round(getattr(best, name) + move, 3)})
                if (errors := _error_rate(replace(model, calibration=moved), trials)) > least - _LEAST_GAIN:
                    break
                best, least = moved, errors
            if best != start:
                break
    return best


def _error_rate(model: Model, trials: Sequence[Trial]) -> float:
    """A volunteer's work for each character. Drawing a missed box takes longest, and choosing a reading least."""
    scorer = Scorer(model)
    verdicts = [verdict for trial in trials for verdict in trial.judged(scorer, quickly=True)]
    true = sum(len(trial.page.glyphs if trial.page.complete else trial.page.text) for trial in trials)
    located, right = sum(verdict.located for verdict in verdicts), sum(verdict.right for verdict in verdicts)
    return (1.3 * (true - located) + (len(verdicts) - located) + 0.8 * (located - right)) / max(1, true)


def fit_confidence(model: Model, trials: Sequence[Trial]) -> Calibration:
    """Logistic regression, held near the present weights so that a few pages cannot throw them far."""
    scorer = Scorer(model)
    judged = [verdict for trial in trials for verdict in trial.judged(scorer)]
    if not judged:
        return model.calibration
    features, _, right = (np.array(column, float) for column in zip(*judged, strict=True))
    start = np.array([getattr(model.calibration, name) for name in _SURE_FIELDS])

    def loss(weights: Floats) -> float:
        strayed = np.square(weights - start) @ (0.3, 5.0, 5.0, 0.1)
        return float(np.logaddexp(0, (1 - 2 * right) * (features @ weights)).sum() + strayed)

    fitted = minimize(loss, start).x.round(3).tolist()
    return replace(model.calibration, **dict(zip(_SURE_FIELDS, fitted, strict=True)))
