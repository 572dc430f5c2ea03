"""Lets a page's glyphs help read each other. One hand writes a character alike each time, so lookalikes share evidence.

A shape that the classifier misreads is misread everywhere on the page, but the words around it differ, and together
they say which character it is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fudeato_ocr.decode.beam import Choice
from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.ink import Floats, sigmoid
from fudeato_ocr.page import Box

_ALIKE, _SOFTNESS = 0.7, 0.05
"""The cosine from which two glyphs count as the same shape, and how gradually."""
_READINGS_WEIGHT, _CONTEXTS_WEIGHT = 0.7, 1.1
_CHANCE_VOTES = 0.3
_MISLEADING = 0.1
"""The share of contexts that say nothing about their character, so that no single one can rule a reading out."""
_MOST_VOTERS = 1500


class Voters(NamedTuple):
    boxes: dict[Box, int]
    embeddings: Floats
    classes: Floats
    """The columns of the next two."""
    readings: Floats
    """Each glyph's chances."""
    contexts: Floats
    """What its neighbours alone say for each class, as a logarithm."""


def voters_of(
    lines: Sequence[ScoredLine],
    choices: Sequence[Sequence[Choice]],
    embeddings: Mapping[Box, Floats],
    index: Mapping[str, int],
) -> Voters | None:
    chosen = [(line.scored_cuts[each.segment], each) for line, its in zip(lines, choices, strict=True) for each in its]
    chosen = [pair for pair in chosen[:: len(chosen) // _MOST_VOTERS + 1] if pair[0].cut.box in embeddings]
    if not chosen:
        return None
    offered = [(row, scored, each) for row, (scored, choice) in enumerate(chosen) for each in choice.candidates]
    rows, numbers = np.array([(row, index[each.text]) for row, _, each in offered]).T
    chances = np.array([each.confidence for *_, each in offered]) + 1e-9
    gains = chances / np.exp([scored.log_probabilities[index[each.text]] for _, scored, each in offered], dtype=float)
    gains /= (np.bincount(rows, gains) / np.bincount(rows))[rows]
    classes, columns = np.unique(numbers, return_inverse=True)
    readings, contexts = np.zeros((2, len(chosen), len(classes)), np.float32)
    # A class that a glyph does not offer gets 0, about what a middling context gives after the added half.
    readings[rows, columns], contexts[rows, columns] = chances, np.log(_MISLEADING + (1 - _MISLEADING) * gains) + 0.5
    boxes = [scored.cut.box for scored, _ in chosen]
    looks = np.array([embeddings[box] for box in boxes])
    return Voters({box: row for row, box in enumerate(boxes)}, looks, classes, readings, contexts)


def with_votes(cuts: Sequence[ScoredCut], voters: Voters, embeddings: Mapping[Box, Floats]) -> list[ScoredCut]:
    if not cuts or any(each.cut.box not in embeddings for each in cuts):
        return list(cuts)
    cosines = np.array([embeddings[each.cut.box] for each in cuts]) @ voters.embeddings.T
    likeness = sigmoid((cosines - _ALIKE) / _SOFTNESS)
    for row, each in zip(likeness, cuts, strict=True):
        if each.cut.box in voters.boxes:
            row[voters.boxes[each.cut.box]] = 0
    votes = _READINGS_WEIGHT * np.log1p(likeness @ voters.readings / _CHANCE_VOTES)
    votes += _CONTEXTS_WEIGHT * (likeness @ voters.contexts) / np.sqrt(1 + likeness.sum(axis=1, keepdims=True))
    rows = np.array([each.log_probabilities for each in cuts])
    before = np.exp(rows[:, voters.classes])
    rows[:, voters.classes] += votes
    rows -= np.log1p((before * np.expm1(votes)).sum(axis=1, keepdims=True).clip(-0.999999))
    return [replace(each, log_probabilities=row) for each, row in zip(cuts, rows, strict=True)]
