"""Learns a hand's or a project's habits, such as ハ wherever the model reads は, by moving a few prototypes.

Votes and fine-tuning are both too gentle for that: the model is sure, and the language model backs it.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fudeato_ocr.classify.neural import NO_CHARACTER
from fudeato_ocr.ink import Floats, unit_rows
from fudeato_ocr.model import Model
from fudeato_ocr.networks.classifier import COSINE_SCALE

_FEWEST = 3
"""One or two may be slips."""
_MAJORITY = 2
"""Where the model gives a reading, the habit must be the answer over this many times as often as that reading."""
_MOST_SAMPLES = 100
"""Of each character, to fit on."""
_MARGIN = 5.0
"""In logits. The language model will speak against the habit by about this much."""
_STIFFNESS = 3.0


class Habits(NamedTuple):
    classes: list[int]
    prototypes: Floats
    """A unit vector for each, in place of the model's."""


class _Head(NamedTuple):
    prototypes: Floats
    log_priors: Floats

    def scores(self, embeddings: Floats) -> Floats:
        return np.asarray(COSINE_SCALE * embeddings @ self.prototypes.T + self.log_priors)


def find_habits(model: Model, texts: Sequence[str], embeddings: Floats) -> Habits:
    """From verified glyphs. Characters that the model lacks are left to other means."""
    log_priors = np.log(model.language.priors(model.classes), dtype=np.float32)
    head = _Head(model.classifier.prototypes, log_priors)
    number = {text: index for index, text in enumerate(model.classes)}
    log_priors[number[NO_CHARACTER]] = -np.inf
    places = defaultdict(list)
    for place, text in enumerate(texts):
        if text in number:
            places[number[text]].append(place)
    rivals = _rivals(head, {label: embeddings[its] for label, its in places.items()})
    if not rivals:
        return Habits([], head.prototypes[:0].copy())
    chosen = [place for label in sorted({*rivals, *rivals.values()}) for place in places[label][:_MOST_SAMPLES]]
    labels = [number[texts[place]] for place in chosen]
    return Habits(list(rivals), _fitted(head, list(rivals), embeddings[chosen], labels))


def _rivals(head: _Head, samples: dict[int, Floats]) -> dict[int, int]:
    """For each habit, what the model reads instead."""

    def read_as(label: int, reading: int) -> int:
        return int((head.scores(samples[label]).argmax(axis=1) == reading).sum()) if label in samples else 0

    common = [label for label, embeddings in samples.items() if len(embeddings) >= _FEWEST]
    if not common:
        return {}
    # Reading every sample of a large collection would keep the editor waiting, so their means pick the suspects.
    typical = unit_rows(np.stack([samples[label].mean(axis=0) for label in common]))
    return {
        label: rival
        for label, rival in zip(common, head.scores(typical).argmax(axis=1).tolist(), strict=True)
        if rival != label and read_as(label, rival) >= max(_FEWEST, _MAJORITY * read_as(rival, rival) + 1)
    }


def _fitted(head: _Head, habits: list[int], embeddings: Floats, labels: list[int]) -> Floats:
    """Each habit's prototype moves along its own samples, as little as makes it win there."""
    # SciPy takes longer to import than a page to read, and most collections have no habit.
    from scipy.optimize import minimize
    from scipy.special import log_softmax, logsumexp

    own, before = np.equal.outer(labels, habits), head.prototypes[habits]
    # The other characters stay where they are, so one column can stand for all of them.
    others = logsumexp(np.delete(head.scores(embeddings), habits, axis=1), axis=1)
    answers = np.column_stack([own, ~own.any(axis=1)])

    def shifts_for(pulls: Floats) -> Floats:
        return np.asarray((own.T * pulls) @ embeddings / COSINE_SCALE)

    def loss_and_slope(pulls: Floats) -> tuple[float, Floats]:
        shifts = shifts_for(pulls)
        moved = unit_rows(before + shifts)
        scores = _Head(moved, head.log_priors[habits]).scores(embeddings) - _MARGIN * own
        logs = log_softmax(np.column_stack([scores, others]), axis=1)
        slope = COSINE_SCALE * (np.exp(logs) - answers)[:, :-1].T @ embeddings
        slope -= moved * (slope * moved).sum(axis=1, keepdims=True)
        slope = slope / np.linalg.norm(before + shifts, axis=1, keepdims=True) + 2 * _STIFFNESS * shifts
        loss = _STIFFNESS * np.square(shifts).sum() - logs[answers].sum()
        return loss, (own * (embeddings @ slope.T)).sum(axis=1) / COSINE_SCALE

    best = minimize(loss_and_slope, np.zeros(len(labels)), jac=True, method="L-BFGS-B", options={"maxiter": 50})
    return unit_rows(before + shifts_for(best.x)).astype(np.float32)
