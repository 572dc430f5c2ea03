"""The neural classifier, ready to read."""

from typing import NamedTuple

from fudeato_ocr.classify.crops import normalised
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.networks.classifier import ClassifierNetwork

NO_CHARACTER = ""
"""Class 0: a part of a character, two in one box, or ink that is not writing."""


class Predictions(NamedTuple):
    embeddings: Floats
    """[n, 256] unit vectors."""
    logits: Floats
    """[n, classes] log-likelihoods, without the classes' priors."""


class NeuralClassifier:
    def __init__(self, network: ClassifierNetwork) -> None:
        self._network = network

    def predict(self, crops: Pixels) -> Predictions:
        """`crops` come from `crops.cut_all`."""
        embeddings = self._network.embed(normalised(crops))
        return Predictions(embeddings, self._network.logits(embeddings))
