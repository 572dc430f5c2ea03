"""All that is known about one cut before its line is decoded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fudeato_ocr.ink import Floats
from fudeato_ocr.page import Role
from fudeato_ocr.segment.cuts import Cut


@dataclass(frozen=True)
class ScoredCut:
    cut: Cut
    log_probabilities: Floats
    """Of each class, given that the box holds one character."""
    keep_odds: float
    """The log-odds that it does."""
    character_odds: float
    """The same, by the classifier alone."""
    likeness: float
    """The cosine to the nearest class."""
    proposed: Mapping[str, float] = field(default_factory=dict)
    """Other readers' texts, with scores that take the place of their `log_probabilities`."""


class ScoredLine(NamedTuple):
    role: Role
    scored_cuts: Sequence[ScoredCut]

    @property
    def sightings(self) -> Sequence[ScoredCut]:
        """The released name of `scored_cuts`."""
        return self.scored_cuts
