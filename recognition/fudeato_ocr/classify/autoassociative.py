"""One autoassociative network a character (Umeda and Hashimoto 2004, sections 4.3 and 4.4).

Each network learns to copy its own character's features through a narrow layer, and copies other characters badly.
"""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import torch

from fudeato_ocr.classify.directions import FEATURES, direction_histograms
from fudeato_ocr.errors import InputError
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.ledger.compose import distorted
from fudeato_ocr.model import Arrays, array_texts, text_array

HIDDEN = 50
EPOCHS = 200
_SAMPLES = 600
_ERROR_SCALE = 0.002
"""The difference in error at which one character is e times as likely as another."""
_SHAPES = {"mean": (FEATURES,), "encoder": (FEATURES, HIDDEN), "decoder": (HIDDEN, FEATURES)}


@dataclass(frozen=True, eq=False)
class Autoassociators:
    classes: tuple[str, ...] = ()
    weights: Mapping[str, Floats] = field(
        default_factory=lambda: {name: np.zeros((0, *shape), np.float32) for name, shape in _SHAPES.items()}
    )
    threshold: float = 0.02
    """The most error that a whole character may have: the paper's 1.25, on the scale of these features."""

    def errors(self, crops: Sequence[Pixels]) -> Floats:
        """Equation 2, [crops, classes]."""
        inputs = direction_histograms(crops)[None] - self.weights["mean"][:, None]
        outputs = np.tanh(inputs @ self.weights["encoder"]) @ self.weights["decoder"]
        return np.asarray(((inputs - outputs) ** 2).sum(axis=2).T)

    def log_likelihoods(self, crops: Sequence[Pixels]) -> Floats:
        """Zero at the threshold, so that it can be weighed against "no character"."""
        return (self.threshold - self.errors(crops)) / _ERROR_SCALE

    def with_class(self, text: str, samples: Sequence[Pixels]) -> Autoassociators:
        """Trains this character's network, in place of any it had. The others stay as they are."""
        if not samples:
            raise InputError(f"There is no sample of {text} to learn from.")
        trained = _train(samples)
        kept = [index for index, other in enumerate(self.classes) if other != text]
        weights = {name: np.concatenate([self.weights[name][kept], trained[name][None]]) for name in _SHAPES}
        return replace(self, classes=(*(self.classes[index] for index in kept), text), weights=weights)

    def to_arrays(self) -> Arrays:
        halved = {name: weight.astype(np.float16) for name, weight in self.weights.items()}
        return halved | {"classes": text_array(self.classes), "threshold": np.array([self.threshold])}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Autoassociators:
        weights = {name: arrays[name].astype(np.float32) for name in _SHAPES}
        return cls(array_texts(arrays["classes"]), weights, float(arrays["threshold"][0]))


def _train(samples: Sequence[Pixels]) -> dict[str, Floats]:
    """Back-propagation. Distorted copies fill up a small class, which would otherwise be learnt by heart."""
    rng = random.Random(0)
    real = rng.sample(list(samples), min(len(samples), _SAMPLES))
    features = direction_histograms(real + [distorted(rng.choice(real), 0.6, rng) for _ in range(_SAMPLES - len(real))])
    mean = features.mean(axis=0)
    inputs = torch.from_numpy(features - mean)
    start = torch.randn(FEATURES, HIDDEN, generator=torch.Generator().manual_seed(0)) * 0.03
    encoder, decoder = start.clone().requires_grad_(), start.T.clone().requires_grad_()
    optimiser = torch.optim.Adam([encoder, decoder], lr=0.01)
    with torch.enable_grad():
        for _ in range(EPOCHS):
            optimiser.zero_grad()
            torch.autograd.backward(((torch.tanh(inputs @ encoder) @ decoder - inputs) ** 2).sum(dim=1).mean())
            optimiser.step()
    return {"mean": mean, "encoder": encoder.detach().numpy(), "decoder": decoder.detach().numpy()}
