"""The best path through a lattice under the language model, and how sure each of its readings is."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.model.language import LanguageModel, advanced
from fudeato_ocr.model.ngrams import ORDER
from fudeato_ocr.page import Candidate

_BEAM = 5
_MARGIN = 6.0
"""Paths and readings that cost this much more than the best are not followed."""


class Choice(NamedTuple):
    segment: int
    """An index into the lattice's segments."""
    candidates: tuple[Candidate, ...]
    """The chosen reading, then the others, each with its probability between the chosen neighbours."""


class _Chosen(NamedTuple):
    text: str
    context: str
    following: Sequence[str]
    following_gain: float


_Steps = tuple[int, str, "_Steps"] | None
"""The last segment that was read, its text, and the steps before it."""
_Path = tuple[float, str, _Steps]
"""Its cost and the context that it ends in."""


def decode(lattice: Lattice, language: LanguageModel, weight: float, before: str = "") -> list[Choice]:
    """Costs are negative natural logarithms. A reading with no text drops its segment. `before` is the text so far."""
    context = _after("", before[-2 * ORDER :])
    steps = _best_path(lattice, language, weight, context)
    texts = [text for _, text in steps]
    contexts = list(accumulate(texts, advanced, initial=context))
    gains = list(map(language.gain, contexts, texts))
    choices = []
    for place, (index, text) in enumerate(steps):
        after = slice(place + 1, place + ORDER - 1)
        chosen = _Chosen(text, contexts[place], texts[after], sum(gains[after]))
        choices.append(Choice(index, tuple(_rivals(lattice.segments[index], chosen, language, weight))))
    return choices


def _after(context: str, texts: Iterable[str]) -> str:
    for text in texts:
        context = advanced(context, text)
    return context


def _best_path(lattice: Lattice, language: LanguageModel, weight: float, context: str) -> list[tuple[int, str]]:
    starting = defaultdict(list)
    for index, segment in enumerate(lattice.segments):
        starting[segment.start].append((index, segment))
    reached: dict[int, dict[str, _Path]] = defaultdict(dict, {0: {context: (0.0, context, None)}})
    for position in range(lattice.length):
        paths = sorted(reached.pop(position, {}).values())[:_BEAM]
        for index, segment in starting[position] if paths else ():
            _extend(paths, index, segment.candidates, reached[segment.end], language, weight)
    steps, last = [], min(reached[lattice.length].values(), default=(0.0, "", None))[2]
    while last:
        steps.append(last[:2])
        last = last[2]
    return steps[::-1]


def _extend(
    paths: Sequence[_Path],
    index: int,
    readings: Sequence[Reading],
    ends: dict[str, _Path],
    language: LanguageModel,
    weight: float,
) -> None:
    worst = paths[0][0] + min([cost for _, cost in readings], default=0.0) + _MARGIN
    for text, own_cost in readings:
        for cost, context, steps in paths:
            if cost + own_cost >= worst:
                break
            total, after = cost + own_cost - weight * language.gain(context, text), advanced(context, text)
            if after not in ends or total < ends[after][0]:
                ends[after] = total, after, (index, text, steps) if text else steps


def _rivals(segment: Segment, path: _Chosen, language: LanguageModel, weight: float) -> list[Candidate]:
    chosen, context, following, following_gain = path
    scores = {text: weight * language.gain(context, text) - cost for text, cost in segment.candidates if text}
    for text in [text for text, score in scores.items() if score > scores[chosen] - _MARGIN and text != chosen]:
        so_far = advanced(context, text)
        for after in following:
            scores[text] += weight * language.gain(so_far, after)
            so_far = advanced(so_far, after)
    scores[chosen] += weight * following_gain
    best = max(scores.values())
    chances = {text: math.exp(score - best) for text, score in scores.items()}
    total = sum(chances.values())
    ranked = sorted(chances, key=lambda text: (text != chosen, -chances[text]))
    return [Candidate(text, chances[text] / total) for text in ranked]
