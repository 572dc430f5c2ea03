"""The best path through a lattice under the language model, and how sure each of its readings is."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.model.language import ORDER, LanguageModel, advanced
from fudeato_ocr.page import Candidate

_BEAM = 5
_MARGIN = 6.0
"""Paths and readings that cost this much more than the best are not followed."""


class Choice(NamedTuple):
    segment: int
    """An index into the lattice's segments."""
    candidates: tuple[Candidate, ...]
    """The chosen reading, then the others, each with its probability between the chosen neighbours."""


class _Path(NamedTuple):
    cost: float
    context: str
    steps: tuple[tuple[int, str], ...]


def decode(lattice: Lattice, language: LanguageModel, weight: float, before: str = "") -> list[Choice]:
    """Costs are negative natural logarithms. A reading with no text drops its segment. `before` is the text so far."""
    context = _after("", before[-2 * ORDER :])
    steps = _best_path(lattice, language, weight, context)
    texts = [text for _, text in steps]
    choices = []
    for place, (index, text) in enumerate(steps):
        rivals = _rivals(lattice.segments[index], language, weight, context, texts[place + 1 : place + ORDER - 1])
        choices.append(Choice(index, tuple(sorted(rivals, key=lambda c: (c.text != text, -c.confidence)))))
        context = advanced(context, text)
    return choices


def _after(context: str, texts: Iterable[str]) -> str:
    for text in texts:
        context = advanced(context, text)
    return context


def _best_path(lattice: Lattice, language: LanguageModel, weight: float, context: str) -> tuple[tuple[int, str], ...]:
    starting = defaultdict(list)
    for index, segment in enumerate(lattice.segments):
        starting[segment.start].append((index, segment))
    reached: dict[int, dict[str, _Path]] = defaultdict(dict, {0: {context: _Path(0.0, context, ())}})
    for position in range(lattice.length):
        paths = heapq.nsmallest(_BEAM, reached.pop(position, {}).values())
        for index, segment in starting[position]:
            ends, readings = reached[segment.end], _likely(segment.candidates)
            for path in (path for path in paths if path.cost < paths[0].cost + _MARGIN):
                for reading in readings:
                    cost = path.cost + reading.cost - weight * language.gain(path.context, reading.text)
                    after = advanced(path.context, reading.text)
                    if after not in ends or cost < ends[after].cost:
                        ends[after] = _Path(
                            cost, after, (*path.steps, (index, reading.text)) if reading.text else path.steps
                        )
    return min(reached[lattice.length].values()).steps if reached[lattice.length] else ()


def _likely(readings: Sequence[Reading]) -> list[Reading]:
    best = min((reading.cost for reading in readings), default=0.0)
    return [reading for reading in readings if reading.cost < best + _MARGIN]


def _rivals(
    segment: Segment, language: LanguageModel, weight: float, context: str, following: Sequence[str]
) -> list[Candidate]:
    scores = {}
    for reading in segment.candidates:
        if reading.text:
            gain, so_far = 0.0, context
            for text in (reading.text, *following):
                gain, so_far = gain + language.gain(so_far, text), advanced(so_far, text)
            scores[reading.text] = weight * gain - reading.cost
    best = max(scores.values())
    total = sum(math.exp(score - best) for score in scores.values())
    return [Candidate(text, math.exp(score - best) / total) for text, score in scores.items()]
