"""The neural classifier, ready to read."""

from typing import NamedTuple

import numpy as np
import torch

from fudeato_ocr.classify import winograd
from fudeato_ocr.classify.crops import normalised
from fudeato_ocr.classify.network import EMBEDDING_SIZE, ClassifierNetwork, Tower
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.layers import for_reading, has_fast_bfloat16, mixed_precision

NO_CHARACTER = ""
"""Class 0: a part of a character, two in one box, or ink that is not writing."""
_BATCH, _BATCH_STEP = 64, 16


class Looks(NamedTuple):
    embeddings: Floats
    """[n, 256] unit vectors."""
    logits: Floats
    """[n, classes] log-likelihoods, without the classes' priors."""


class NeuralClassifier:
    def __init__(self, network: ClassifierNetwork) -> None:
        self._network = for_reading(network)
        # bfloat16 is faster still, and too coarse for Winograd's transforms.
        if not has_fast_bfloat16():
            for tower in self._network.towers:
                assert isinstance(tower, Tower)
                winograd.speed_up(tower.at_six_pixels())

    @torch.inference_mode()
    def look(self, crops: Pixels) -> Looks:
        """`crops` come from `crops.cut_all`."""
        embeddings = torch.empty(len(crops), EMBEDDING_SIZE)
        for start in range(0, len(crops), _BATCH):
            batch = crops[start : start + _BATCH]
            # Each new batch size makes torch build and keep new kernels, so there are only a few sizes.
            blanks = -len(batch) % _BATCH_STEP if len(batch) > 1 else 0
            padded = np.pad(batch, ((0, blanks), (0, 0), (0, 0)))
            with mixed_precision(embeddings.device):
                embedded = self._network.embed(torch.from_numpy(normalised(padded)))
            embeddings[start : start + _BATCH] = embedded[: len(batch)]
        return Looks(embeddings.numpy(), self._network.logits(embeddings).numpy())
