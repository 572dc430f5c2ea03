"""Fits the decoder's weights and its confidences on pages that the networks have not learned from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize

from fudeato_ocr.classify.crops import cut_all
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.decode.beam import decode
from fudeato_ocr.decode.calibration import Calibration, logit
from fudeato_ocr.decode.weighing import Weigher
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats
from fudeato_ocr.layout.order import order
from fudeato_ocr.model import Model
from fudeato_ocr.page import Box
from fudeato_ocr.segment.cuts import edge_cuts
from fudeato_ocr.segment.detector import Detector
from fudeato_ocr.train.labelled_pages import LabelledPage

_STEPS = {
    "keep_bias": 0.7,
    "language_weight": 0.15,
    "prior_weight": 0.15,
    "size_weight": 0.3,
    "keep_centre": 0.5,
    "keep_character": 0.2,
    "keep_legible": 0.5,
    "keep_misfit": 1.0,
}
_LEAST_GAIN = 0.001
"""Of the characters. A smaller gain is as likely to be chance."""
_SURE_FIELDS = ("sure_bias", "sure_reading", "sure_box", "sure_likeness")


class Trial:
    """A page that both networks have looked at once, to be decoded under many calibrations."""

    def __init__(self, page: LabelledPage, detector: Detector, classifier: NeuralClassifier) -> None:
        self.page, self._detection = page, detector.detect(Scan.open(page.image))
        self._lines = []
        for line in order([found for found in self._detection.found if not found.ruby]):
            cuts = edge_cuts(line.found, self._detection)
            crops = cut_all(self._detection.ink, (self._detection.in_ink(cut.box) for cut in cuts))
            self._lines.append((cuts, classifier.look(crops).logits))

    def read(self, model: Model, weigher: Weigher) -> list[tuple[str, Box, tuple[float, ...]]]:
        """Each glyph's text and box, and what its confidence is made of."""
        glyphs, before = [], ""
        for cuts, logits in self._lines:
            sightings = weigher.weigh(cuts, logits, self._detection)
            for choice in decode(weigher.lattice(sightings), model.language, model.calibration.language_weight, before):
                seen, best = sightings[choice.segment], choice.candidates[0]
                glyphs.append((best.text, seen.cut.box, (1.0, logit(best.confidence), seen.keep_odds, seen.likeness)))
                before += best.text
        return glyphs

    def judged(self, model: Model, weigher: Weigher) -> Iterator[tuple[tuple[float, ...], bool]]:
        """By the true boxes where the page has them all, else by its text."""
        glyphs = self.read(model, weigher)
        if self.page.complete:
            for text, box, features in glyphs:
                centre = Box(*(round(value) for value in box.centre), 1, 1)
                yield (
                    features,
                    any(true.text == text and true.box.intersection(centre).area for true in self.page.glyphs),
                )
        else:
            edits = Levenshtein.editops([text for text, _, _ in glyphs], list(self.page.text))
            wrong = {edit.src_pos for edit in edits if edit.tag != "insert"}
            yield from ((features, index not in wrong) for index, (_, _, features) in enumerate(glyphs))


def trials_of(model: Model, pages: Sequence[LabelledPage]) -> list[Trial]:
    detector, classifier = Detector(model.detector), NeuralClassifier(model.classifier)
    return [Trial(page, detector, classifier) for page in pages if page.complete or page.text]


def fit_decoding(model: Model, trials: Sequence[Trial], rounds: int = 2) -> Calibration:
    """Moves one weight at a time for as long as more glyphs come out right."""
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
    """1 − F1."""
    weigher = Weigher(model)
    verdicts = [right for trial in trials for _, right in trial.judged(model, weigher)]
    true = sum(len(trial.page.glyphs if trial.page.complete else trial.page.text) for trial in trials)
    return 1 - 2 * sum(verdicts) / max(1, true + len(verdicts))


def fit_confidence(model: Model, trials: Sequence[Trial]) -> Calibration:
    """Logistic regression, held near the present weights so that a few pages cannot throw them far."""
    weigher = Weigher(model)
    judged = [pair for trial in trials for pair in trial.judged(model, weigher)]
    if not judged:
        return model.calibration
    features, right = (np.array(column, float) for column in zip(*judged, strict=True))
    start = np.array([getattr(model.calibration, name) for name in _SURE_FIELDS])

    def loss(weights: Floats) -> float:
        strayed = np.square(weights - start) @ (0.3, 5.0, 5.0, 0.1)
        return float(np.logaddexp(0, (1 - 2 * right) * (features @ weights)).sum() + strayed)

    fitted = minimize(loss, start).x.round(3).tolist()
    return replace(model.calibration, **dict(zip(_SURE_FIELDS, fitted, strict=True)))
