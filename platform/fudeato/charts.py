"""Small plots, drawn as inline SVG by `{% include "chart.html" with chart=... %}`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from django_stubs_ext import StrOrPromise

LEFT, RIGHT, TOP, BOTTOM = 56, 456, 12, 172


@dataclass(frozen=True)
class Series:
    name: StrOrPromise
    values: Sequence[float | None]


@dataclass(frozen=True)
class Chart:
    """Lines over evenly spaced labels, from zero up. A value of None has no point."""

    title: StrOrPromise
    labels: Sequence[str]
    series: Sequence[Series]
    unit: str = ""
    marks: Mapping[int, str] = field(default_factory=dict)
    """What began at some of the labels, by their index."""

    @cached_property
    def ceiling(self) -> float:
        """A round number whose half is round too."""
        highest = max([2, *(value for series in self.series for value in series.values if value)])
        power = 10 ** math.floor(math.log10(highest))
        return float(next(step * power for step in (1, 2, 4, 6, 8, 10) if step * power >= highest))

    def grid(self) -> list[tuple[int, str]]:
        return [(self._y(value), self._text(value)) for value in (0, self.ceiling / 2, self.ceiling)]

    def lines(self) -> list[tuple[StrOrPromise, list[tuple[int, int, str]]]]:
        return [(series.name, self._points(series)) for series in self.series]

    def marked(self) -> list[tuple[int, str]]:
        return [(self._x(index), text) for index, text in self.marks.items()]

    def _points(self, series: Series) -> list[tuple[int, int, str]]:
        return [
            (self._x(index), self._y(value), f"{label}: {self._text(value)}")
            for index, (label, value) in enumerate(zip(self.labels, series.values, strict=True))
            if value is not None
        ]

    def _x(self, index: int) -> int:
        return round(LEFT + index * (RIGHT - LEFT) / max(1, len(self.labels) - 1))

    def _y(self, value: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * value / self.ceiling)

    def _text(self, value: float) -> str:
        return f"{round(value, 1):,.10g}{self.unit}"
