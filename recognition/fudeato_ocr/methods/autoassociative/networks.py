"""One autoassociative network a character (Umeda and Hashimoto 2004, sections 4.3 and 4.4).

Each network learns to copy its own character's features through a narrow layer, and copies other characters badly.
"""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fudeato_ocr.errors import InputError
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.methods.autoassociative.directions import FEATURES, direction_histograms
from fudeato_ocr.methods.autoassociative.distortion import distorted
from fudeato_ocr.model import Arrays, array_texts, text_array

HIDDEN = 50
EPOCHS = 200
_SAMPLES = 600
_RATE = 0.01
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
    inputs = (features - mean).astype(np.float32)
    start = np.random.default_rng(0).standard_normal((FEATURES, HIDDEN), np.float32) * 0.03
    weights = np.stack([start, start])
    encoder, decoder = weights[0], weights[1].T
    momentum, spread = np.zeros_like(weights), np.zeros_like(weights)
    for step in range(1, EPOCHS + 1):
        hidden = np.tanh(inputs @ encoder)
        errors = 2 * (hidden @ decoder - inputs) / len(inputs)
        slope = np.stack([inputs.T @ (errors @ decoder.T * (1 - hidden**2)), errors.T @ hidden])
        # Adam, written out: a worker that teaches a character should not have to load torch.
        momentum, spread = 0.9 * momentum + 0.1 * slope, 0.999 * spread + 0.001 * slope**2
        weights -= _RATE * momentum / (1 - 0.9**step) / (np.sqrt(spread / (1 - 0.999**step)) + 1e-8)
    return {"mean": mean, "encoder": encoder, "decoder": decoder}
