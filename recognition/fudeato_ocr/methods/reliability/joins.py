"""How sure geometry is that two neighbouring pieces of ink make one character (Hotta and Naoi).

Families and ratios are defined for a column, which runs down the y axis. A row's boxes are transposed for them.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.model import Arrays
from fudeato_ocr.page import Box, transposed

_CURVE_END = 2.0
"""In standard deviations, for a curve that fits perfectly on endless data."""
_FEWEST_EXAMPLES = 8
_MOST_EXAMPLES = 800


class Family(StrEnum):
    SIDE_BY_SIDE = "side_by_side"
    OVERLAPPING = "overlapping"
    VOICING_MARK = "voicing_mark"
    SPLIT_CHARACTER = "split_character"


class Join(NamedTuple):
    """Two boxes in reading order, as they stand on the page, and whether they are one character."""

    first: Box
    second: Box
    size: float
    """The typical longer side of a character in their line."""
    joined: bool
    horizontal: bool = False


def family_of(first: Box, second: Box, size: float) -> Family:
    small, large = sorted((first, second), key=lambda box: box.area)
    if max(small.width, small.height) < 0.45 * size and abs(small.centre[0] - large.centre[0]) > 0.15 * size:
        return Family.VOICING_MARK
    if second.y < first.bottom:
        return Family.OVERLAPPING
    return Family.SPLIT_CHARACTER if max(first.height, second.height) < 0.6 * size else Family.SIDE_BY_SIDE


def ratios(first: Box, second: Box, size: float) -> list[float]:
    """Sizes are logarithms, which are nearer to a normal curve."""
    both = first.union(second)
    sides = (both.height, both.width, first.height, second.height, first.width, second.width)
    gap, offset = second.y - first.bottom, second.centre[0] - first.centre[0]
    return [gap / size, offset / size, abs(offset) / size, *(math.log(side / size + 0.1) for side in sides)]


@dataclass(frozen=True)
class Discriminant:
    """A plane between "join" and "keep apart", and the stretch of distances from it where the two overlap."""

    normal: Floats
    lowest_join: float
    highest_apart: float

    @classmethod
    def fit(cls, joined: Floats, apart: Floats) -> Discriminant:
        scatter = np.cov(joined.T) + np.cov(apart.T) + 1e-3 * np.eye(joined.shape[1])
        normal = np.linalg.solve(scatter, joined.mean(axis=0) - apart.mean(axis=0))
        return cls(normal, _curve_ends(joined @ normal)[0], _curve_ends(apart @ normal)[1])

    def reliability(self, features: list[float]) -> float:
        distance = float(self.normal @ features)
        if self.highest_apart <= self.lowest_join:
            return float(distance > (self.highest_apart + self.lowest_join) / 2)
        return min(max((distance - self.lowest_join) / (self.highest_apart - self.lowest_join), 0.0), 1.0)


def _curve_ends(distances: Floats) -> tuple[float, float]:
    """A normal curve's ends, set wider the worse it fits the histogram and the fewer the data."""
    mean, deviation = float(distances.mean()), float(distances.std()) + 1e-6
    edges = [-math.inf, *np.linspace(-2, 2, 9), math.inf]
    expected = np.diff([math.erf(edge / math.sqrt(2)) / 2 for edge in edges])
    observed = np.histogram((distances - mean) / deviation, edges)[0] / len(distances)
    fit = float(np.minimum(expected, observed).sum())
    reach = _CURVE_END * deviation * (1 + 1 / math.sqrt(len(distances))) / fit
    return mean - reach, mean + reach


@dataclass(frozen=True, eq=False)
class Reliability:
    examples: Arrays = field(default_factory=dict)
    """The newest examples' ratios, by direction, family and outcome. Keeping them lets corrections be added."""

    def of_join(self, first: Box, second: Box, size: float, horizontal: bool = False) -> float:
        """1 where geometry joins the pieces and 0 where it keeps them apart. In between, recognition must decide."""
        if horizontal:
            first, second = transposed(first), transposed(second)
        group = _group(family_of(first, second, size), horizontal)
        if plane := self._planes.get(group):
            return plane.reliability(ratios(first, second, size))
        # With too few examples on one side for a plane, the family itself is all that is known.
        joined, apart = (len(self.examples.get(f"{group}.{side}", ())) for side in ("joined", "apart"))
        return (joined + 1) / (joined + apart + 2)

    def refitted(self, joins: Iterable[Join]) -> Reliability:
        added = defaultdict(list)
        for first, second, size, joined, horizontal in joins:
            pair = (transposed(first), transposed(second)) if horizontal else (first, second)
            group = _group(family_of(*pair, max(size, 1)), horizontal)
            added[f"{group}.{'joined' if joined else 'apart'}"].append(ratios(*pair, max(size, 1)))
        merged = {name: np.array([*self.examples.get(name, ()), *rows], np.float16) for name, rows in added.items()}
        return Reliability({**self.examples, **{name: rows[-_MOST_EXAMPLES:] for name, rows in merged.items()}})

    @cached_property
    def _planes(self) -> dict[str, Discriminant]:
        planes = {}
        for group in {name.rpartition(".")[0] for name in self.examples}:
            joined, apart = (np.array(self.examples.get(f"{group}.{side}", ()), float) for side in ("joined", "apart"))
            if min(len(joined), len(apart)) >= _FEWEST_EXAMPLES:
                planes[group] = Discriminant.fit(joined, apart)
        return planes


def _group(family: Family, horizontal: bool) -> str:
    return f"{'row' if horizontal else 'column'}.{family}"
