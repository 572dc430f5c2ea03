"""Verified glyphs vote for their own character, by how close their embeddings lie. The model is left as it is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fudeato_ocr.classify.habits import find_habits
from fudeato_ocr.classify.neural import NeuralClassifier, Predictions
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.model import Model
from fudeato_ocr.networks.classifier import COSINE_SCALE

_NEAR = 0.3
"""The cosine from which an exemplar counts."""
_VOTE = 3.0
"""Logits for each unit of cosine beyond that."""
_RIVAL_IF_NEW, _RIVAL_IF_KNOWN = 0.72, 0.87
"""The cosine at which an exemplar's character draws level with the model's own reading, whatever the model thinks."""
_SOFTNESS = 0.03
_BATCH = 256


@dataclass(frozen=True, eq=False)
class Exemplars:
    texts: tuple[str, ...]
    embeddings: Floats
    """[len(texts), 256] unit vectors, from the classifier that they are to advise."""

    def shares(self, texts: Sequence[str]) -> dict[str, float]:
        """Roughly each text's share of running text. One or two samples may be a slip, and give none."""
        counts = Counter(self.texts)
        return {text: (counts[text] - 2) / (len(self.texts) + 500) for text in texts if counts[text] > 2}


class VotingClassifier(NeuralClassifier):
    def __init__(self, neural: NeuralClassifier, model: Model, exemplars: Exemplars) -> None:
        self._neural, self._known = neural, len(model.classes)
        self._habits = find_habits(model, exemplars.texts, exemplars.embeddings)
        self.classes = tuple(dict.fromkeys((*model.classes, *exemplars.texts)))
        """The model's classes, then the characters that only the exemplars know."""
        number = {text: index for index, text in enumerate(self.classes)}
        labels = np.array([number[text] for text in exemplars.texts], int)
        order = np.argsort(labels, kind="stable")
        self._voted, self._starts = np.unique(labels[order], return_index=True)
        self._embeddings = exemplars.embeddings[order].astype(np.float32)

    def glance(self, crops: Pixels) -> Predictions:
        return self.predict(crops) if len(self._voted) else self._neural.glance(crops)

    def predict(self, crops: Pixels) -> Predictions:
        return self.vote(self._neural.predict(crops))

    def vote(self, predictions: Predictions) -> Predictions:
        if not len(self._voted):
            return predictions
        logits = np.pad(
            predictions.logits, ((0, 0), (0, len(self.classes) - self._known)), constant_values=-COSINE_SCALE
        )
        logits[:, self._habits.classes] = COSINE_SCALE * predictions.embeddings @ self._habits.prototypes.T
        for start in range(0, len(logits), _BATCH):
            self._add_votes(logits[start : start + _BATCH], predictions.embeddings[start : start + _BATCH])
        return Predictions(predictions.embeddings, logits)

    def _add_votes(self, logits: Floats, embeddings: Floats) -> None:
        nearness, characters = self._nearness(embeddings), logits[:, 1:]
        best = characters.max(axis=1, keepdims=True)
        rival = best + COSINE_SCALE * (nearness - np.where(self._voted < self._known, _RIVAL_IF_KNOWN, _RIVAL_IF_NEW))
        logits[:, self._voted] = np.maximum(logits[:, self._voted], rival) + _VOTE * np.maximum(nearness - _NEAR, 0)
        # Votes say which character a box holds, not whether it holds one: half a glyph is near some exemplar too.
        characters -= characters.max(axis=1, keepdims=True) - best

    def _nearness(self, embeddings: Floats) -> Floats:
        """A soft maximum of each character's cosines: several close exemplars count for a little more than one."""
        weights = np.exp((embeddings @ self._embeddings.T - 1) / _SOFTNESS)
        return np.asarray(1 + _SOFTNESS * np.log(np.add.reduceat(weights, self._starts, axis=1)))
