"""A line's alternative cuts, each with its candidate readings. Positions count the finest segments."""

from dataclasses import dataclass
from typing import NamedTuple

WORST_COST = 50.0


class Reading(NamedTuple):
    text: str
    cost: float
    """From 0 (best) to `WORST_COST`."""


@dataclass(frozen=True)
class Segment:
    start: int
    width: int
    candidates: tuple[Reading, ...]

    @property
    def end(self) -> int:
        return self.start + self.width


@dataclass(frozen=True)
class Lattice:
    segments: tuple[Segment, ...]

    @property
    def length(self) -> int:
        return max((segment.end for segment in self.segments), default=0)
