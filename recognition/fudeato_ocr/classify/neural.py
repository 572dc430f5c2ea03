"""The neural classifier, ready to read."""

from typing import NamedTuple

import numpy as np

from fudeato_ocr.classify.crops import normalised
from fudeato_ocr.ink import Floats, Pixels, softmax, unit_rows
from fudeato_ocr.model import Model

NO_CHARACTER = ""
"""Class 0: a part of a character, two in one box, or ink that is not writing."""
NO_CHARACTER_PRIOR = 0.05
_SURE_AFTER_ONE = 0.7
"""Of the best class. Above this, a second tower changes next to no reading."""


class Predictions(NamedTuple):
    embeddings: Floats
    """[n, 256] unit vectors."""
    logits: Floats
    """[n, classes] log-likelihoods, without the classes' priors."""


class NeuralClassifier:
    def __init__(self, model: Model) -> None:
        self._network = model.classifier
        self._log_priors = np.log([NO_CHARACTER_PRIOR, *model.language.priors(model.classes[1:])], dtype=np.float32)

    def glance(self, crops: Pixels) -> Predictions:
        """Quicker than `predict`: the further towers see only the crops that the first is unsure of."""
        inputs, network = normalised(crops), self._network
        first = network.embed_by_tower(0, inputs)
        logits = network.logits(first)
        unsure = np.flatnonzero(softmax(logits + self._log_priors, axis=1).max(axis=1) < _SURE_AFTER_ONE)
        others = (network.embed_by_tower(tower, inputs[unsure]) for tower in range(1, network.towers))
        first[unsure] = unit_rows(sum(others, first[unsure]))
        logits[unsure] = network.logits(first[unsure])
        return Predictions(first, logits)

    def likeness(self, crops: Pixels) -> Floats:
        """How far each crop is more like some character than like none, by the first tower alone."""
        logits = self._first_logits(crops) + self._log_priors
        return np.asarray(logits[:, 1:].max(axis=1) - logits[:, 0])

    def gains(self, crops: Pixels) -> Floats:
        """The logarithm of how much likelier each class is in each crop than anywhere, by the first tower alone."""
        chances = softmax(self._first_logits(crops) + self._log_priors, axis=1)
        return np.asarray(np.log(chances + 1e-20) - self._log_priors)

    def _first_logits(self, crops: Pixels) -> Floats:
        return self._network.logits(self._network.embed_by_tower(0, normalised(crops)))

    def predict(self, crops: Pixels) -> Predictions:
        """`crops` come from `crops.cut_all`."""
        embeddings = self._network.embed(normalised(crops))
        return Predictions(embeddings, self._network.logits(embeddings))
