"""The few numbers that weigh detector, classifier and language model against each other. Fitted on unseen books."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Calibration:
    sharpness: float = 1.0
    """Multiplies the classifier's logits."""
    prior_weight: float = 0.7
    language_weight: float = 0.7
    ruby_weight: float = 1.8
    """Added for each kanji, where ruby stands beside the box."""
    reading_weight: float = 1.0
    """Multiplies how well that ruby spells the kanji's readings."""

    # The log-odds that a box holds exactly one character are a weighted sum.
    keep_bias: float = -0.5
    keep_centre: float = 1.8
    keep_misfit: float = -2.0
    keep_character: float = 0.4
    keep_legible: float = 0.5

    # So are the log-odds that the chosen reading is right.
    sure_bias: float = -1.0
    sure_reading: float = 0.55
    sure_box: float = 0.4
    sure_likeness: float = 0.0

    def confidence(self, posterior: float, keep_odds: float, likeness: float) -> float:
        odds = self.sure_reading * logit(posterior) + self.sure_box * keep_odds + self.sure_likeness * likeness
        return 1 / (1 + math.exp(-self.sure_bias - odds))


def logit(probability: float) -> float:
    bounded = min(max(probability, 1e-4), 1 - 1e-4)
    return math.log(bounded / (1 - bounded))
