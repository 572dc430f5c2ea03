"""The autoassociative networks as one of the reader's classifiers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.methods.autoassociative.networks import Autoassociators
from fudeato_ocr.methods.interfaces import SURE, blank_logits


@dataclass(frozen=True)
class AutoassociativeClassifier:
    networks: Autoassociators
    index: Mapping[str, int]

    def __call__(self, crops: Sequence[Pixels]) -> Floats:
        logits, likelihoods = blank_logits(len(crops), len(self.index)), self.networks.log_likelihoods(crops)
        best, columns = likelihoods.max(axis=1, keepdims=True), [self.index[text] for text in self.networks.classes]
        # Even a poor best reading stays above the classes that have no network.
        logits[:, columns] = likelihoods - best + SURE + best.clip(-8, 2)
        return logits
