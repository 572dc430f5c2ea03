"""Adapts every part of a model to labelled pages. `fudeato adapt` and the site's training runs both come here."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import torch

from fudeato_ocr.errors import InputError
from fudeato_ocr.model import Card, Model
from fudeato_ocr.training.adapt.classifier import teach_classifier
from fudeato_ocr.training.adapt.detector import teach_detector
from fudeato_ocr.training.calibrate import fit_confidence, fit_decoding, trials_of
from fudeato_ocr.training.labelled_pages import InkPage, LabelledPage
from fudeato_ocr.training.refit import page_joins, refit_reliability
from fudeato_ocr.training.training_set import Progress, TrainingSet

_CLASSIFIER_STEPS, _DETECTOR_STEPS = 6.0, 25.0
"""Times the root of the number of glyphs. Wrong boxes cause much of what a few pages can mend."""
_FULL_PAGE = 125
"""A page's further glyphs give the detector no more steps, so that four dense pages still take minutes."""
_FEWEST_PAGES_FOR_THE_DETECTOR = 2
"""From one page it learns that page's size of writing and its stains, and finds less on the next."""
_REHEARSAL = 0.15
"""The effort spent on the model that the calibration is fitted with."""
_SURER_BY = 0.5
"""Training raises the log-odds of a hand's boxes by about this much, those of half characters too."""
_CALIBRATION_PAGES, _GLYPHS_TO_FIT_DECODING = 12, 1500
_MOST_UNSURE = 0.05
_RELIABILITY_PAGES = 20
_MOST_OWN_SHARE, _HALF_OWN_SHARE_AT = 0.4, 3000


class _Studied(NamedTuple):
    page: LabelledPage
    ink: InkPage


def adapt(
    base: Model, training_set: TrainingSet, effort: float = 1, seed: int = 0, progress: Progress | None = None
) -> Model:
    """`base` is left as it is."""
    if not training_set.pages:
        raise InputError("There is no labelled glyph to learn from.")
    torch.manual_seed(seed)
    shuffled = random.Random(seed).sample(list(training_set.pages), len(training_set.pages))
    studied = [_Studied(page, InkPage.of(page)) for page in shuffled]
    aside = [
        each.page for each in studied if each.page.complete and each.page.book not in training_set.horizontal_books
    ]
    aside = aside[: min((len(studied) + 2) // 4, _CALIBRATION_PAGES)]
    rest = [each for each in studied if not any(each.page is page for page in aside)]
    rehearsal = _REHEARSAL * effort if aside else 0
    trainer = _Trainer(base, seed, progress, sum((*_steps(rest, rehearsal), *_steps(studied, effort))))

    model = trainer.taught(studied, effort)
    if aside:
        # A model is surer of the pages that it learned from, so a stand-in that never saw some is calibrated on those.
        model = replace(model, calibration=_calibrated(trainer.taught(rest, rehearsal), aside).calibration)
    return replace(_with_reliability(model, studied, training_set), card=_card(base, training_set))


def _steps(pages: Sequence[_Studied], effort: float) -> tuple[int, int]:
    """Of the classifier and of the detector."""
    glyphs = sum(len(each.page.glyphs) for each in pages)
    complete = [min(len(each.page.glyphs), _FULL_PAGE) for each in pages if each.page.complete]
    on_complete_pages = sum(complete) if len(complete) >= _FEWEST_PAGES_FOR_THE_DETECTOR else 0
    return (
        math.ceil(effort * _CLASSIFIER_STEPS * math.sqrt(glyphs)),
        math.ceil(effort * _DETECTOR_STEPS * math.sqrt(on_complete_pages)),
    )


@dataclass
class _Trainer:
    base: Model
    seed: int
    progress: Progress | None
    total: int
    done: int = 0

    def taught(self, pages: Sequence[_Studied], effort: float) -> Model:
        inks, (classifier_steps, detector_steps) = [each.ink for each in pages], _steps(pages, effort)
        model = with_language(self.base, [each.page for each in pages])
        model = teach_classifier(model, inks, classifier_steps, self.seed, self._step)
        if not detector_steps:
            return model
        return with_stricter_boxes(teach_detector(model, inks, detector_steps, self.seed, self._step))

    def _step(self, _step: int, _loss: float) -> None:
        self.done += 1
        if self.progress:
            self.progress(self.done, self.total)


def with_stricter_boxes(model: Model) -> Model:
    return replace(model, calibration=replace(model.calibration, keep_bias=model.calibration.keep_bias - _SURER_BY))


def with_language(model: Model, pages: Sequence[LabelledPage]) -> Model:
    texts = [page.text for page in pages if page.text]
    length = sum(map(len, texts))
    share = _MOST_OWN_SHARE * length / (length + _HALF_OWN_SHARE_AT)
    return replace(model, language=model.language.with_own_texts(texts, share)) if texts else model


def _calibrated(model: Model, pages: Sequence[LabelledPage]) -> Model:
    trials = trials_of(model, pages)
    # False boxes hide in a page's unsure parts, so a page with many would teach the decoder to keep everything.
    settled = [each for each in trials if len(each.page.unsure) <= _MOST_UNSURE * len(each.page.glyphs)]
    if sum(len(each.page.glyphs) for each in settled) >= _GLYPHS_TO_FIT_DECODING:
        model = replace(model, calibration=fit_decoding(model, settled, rounds=1))
    return replace(model, calibration=fit_confidence(model, trials))


def _with_reliability(model: Model, pages: Sequence[_Studied], training_set: TrainingSet) -> Model:
    complete = [each.ink for each in pages if each.page.complete][:_RELIABILITY_PAGES]
    joins = [join for page in complete for join in page_joins([page], page.book in training_set.horizontal_books)]
    return refit_reliability(model, (), [*joins, *training_set.corrections])


def _card(base: Model, training_set: TrainingSet) -> Card:
    glyphs = sum(len(page.glyphs) for page in training_set.pages)
    data = f"Adapted from {base.card.name} on {glyphs} glyphs of {len(training_set.pages)} pages"
    return replace(base.card, name="adapted", data=(*base.card.data, data), figures={})
