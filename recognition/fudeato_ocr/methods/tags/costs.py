"""The costs of the character tag method (Fukushima et al. 1996, sections 2.4 and 3.2.2). Lower is better.

`skipped` is the paper's logical distance: characters of the words that no tag saw.
`unread` is its physical distance: finest segments that no tag covers.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from fudeato_ocr.lexicon.words import Integers

Floats = NDArray[np.float64]


class Costs(Protocol):
    @property
    def initial(self) -> float:
        """CSTinit, added to each tag's recognition cost: the reward for seeing a character."""

    @property
    def reach(self) -> int:
        """PDISthresh: no link is made across more unread segments. This keeps the search linear."""

    def link(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        """dcst + bcst, or infinity where the link is cut."""

    def edge(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        """scst before a chain's first tag, and ecst after its last."""


@dataclass(frozen=True)
class PaperCosts:
    initial: float = -500
    threshold: float = 1500
    reach: int = 15

    def link(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        distance = (10.0 * level + 100) * unread
        mismatch = np.where((skipped == 0) | (unread == 0), 1000, 300) * np.abs(skipped - unread)
        cost = distance + mismatch
        return np.where(cost <= self.threshold, cost, np.inf)

    def edge(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        return (10.0 * level + 100) * skipped


@dataclass(frozen=True)
class RoomCosts:
    """Asks whether the skipped characters fit the unread room, also at the lattice's two ends.

    The paper's ends are free, so that a short word matched by chance beats a long one that was read in part.
    """

    initial: float = -500
    reach: int = 10
    skip: float = 60
    """For each character that is supplied."""
    misfit: float = 250
    segments_per_character: float = 1.35
    other_text: float = 500
    """The most that unread segments at an end can cost: they may be a house number, or running text."""

    def link(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        return self.skip * skipped + self._misfit(skipped, unread)

    def edge(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        misfit = self._misfit(skipped, unread)
        capped: Floats = np.where(unread > skipped, np.minimum(misfit, self.other_text), misfit)
        return self.skip * skipped + capped

    def _misfit(self, skipped: Integers, unread: Integers) -> Floats:
        # A character is never narrower than one segment, unless the cutter missed where it touches its neighbour.
        squeezed = np.maximum(skipped - unread, 0)
        spread = (unread - self.segments_per_character * skipped) ** 2 / (skipped + 0.5)
        return np.asarray(self.misfit * (spread + squeezed), dtype=np.float64)


@dataclass(frozen=True)
class WholeWordCosts:
    """Supplies nothing and passes over nothing, for a lattice that offers every character everywhere."""

    initial: float = 0.0
    reach: int = 0

    def link(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        return np.where(skipped == 0, 0.0, np.inf)

    def edge(self, skipped: Integers, unread: Integers, level: Integers) -> Floats:
        return self.link(skipped, unread, level)


PAPER_COSTS = PaperCosts()
DEFAULT_COSTS = RoomCosts()
