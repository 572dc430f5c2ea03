"""A line that has been read, with all else that it could say. Every cost is against that plain reading."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fudeato_ocr.decode.scored_cuts import ScoredCut
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.lattice import Reading, Segment
from fudeato_ocr.lexicon.vocabularies.tables import Pairs
from fudeato_ocr.methods.tags.recutting import MOST_WAYS, Recut
from fudeato_ocr.page import Box, Candidate, Glyph

WORST_READING = 10.0
"""The image does not support a character that is this much less likely, as a logarithm, than its best reading."""
_OFFERED = 8
NEW_CUT = 3.0
_FINER = MOST_WAYS + 1
"""Positions to one of the reader's, so that each way of cutting a box in two has its own."""
_LIKELY = 0.04


class Option(NamedTuple):
    """One box that a character could have."""

    start: int
    end: int
    glyph: Glyph
    """Its best reading, which for a box of the plain reading is that."""
    cost: float = 0.0
    """Of the reading that the image likes best."""
    scored: ScoredCut | None = None


@dataclass(frozen=True)
class LineLattice:
    plain: Sequence[Option]
    others: Sequence[Option] = ()
    scorer: Scorer | None = None
    """Without one, costs come from the glyphs' candidates, on which the language model has had its say."""

    @classmethod
    def of_glyphs(cls, glyphs: Sequence[Glyph]) -> LineLattice:
        return cls([Option(index, index + 1, glyph) for index, glyph in enumerate(glyphs)])

    @classmethod
    def of_cuts(cls, glyphs: Sequence[Glyph], scored_cuts: Sequence[ScoredCut], scorer: Scorer) -> LineLattice | None:
        """None where another reader had a say, which only the glyphs' candidates hold."""
        chosen, segments = {glyph.box: glyph for glyph in glyphs}, scorer.lattice(scored_cuts).segments
        by_box = {scored.cut.box: (scored, segment) for scored, segment in zip(scored_cuts, segments, strict=True)}
        if not all(glyph.box in by_box and glyph.text in scorer.index and not glyph.engines for glyph in glyphs):
            return None
        paid = np.zeros(max(segment.end for segment in segments))
        for segment in segments:
            paid[segment.start : segment.end] = _dropping(segment) / segment.width
        for glyph in glyphs:
            scored, segment = by_box[glyph.box]
            behind = scored.log_probabilities.max() - scorer.log_probability(scored, glyph.text)
            paid[segment.start : segment.end] = (_best(segment) + behind) / segment.width
        options = {
            box: Option(
                segment.start * _FINER,
                segment.end * _FINER,
                chosen.get(box) or scorer.glyph(scored, scorer.candidates(scored)),
                _best(segment) - float(paid[segment.start : segment.end].sum()),
                scored,
            )
            for box, (scored, segment) in by_box.items()
        }
        return cls(
            [options[box] for box in chosen], [each for box, each in options.items() if box not in chosen], scorer
        )

    def with_recuts(self, recuts: Sequence[Recut], scored_cuts: Mapping[Box, ScoredCut]) -> LineLattice:
        added, ways = [], Counter[int]()
        for first, stop, boxes in recuts:
            old = self.plain[first:stop]
            ways[first] += len(boxes) - 1
            edges = (old[0].start, *[old[0].start + ways[first]] * (len(boxes) - 1), old[-1].end)
            new = [box for box in boxes if box != old[0].glyph.box]
            lost = cost_of_losing([each.glyph for each in old if each.glyph.box not in boxes])
            refund = sum(each.cost for each in old if each.glyph.box not in boxes)
            for box, (start, end) in zip(boxes, pairwise(edges), strict=True):
                is_kept = box not in new
                cost = (NEW_CUT + lost + refund) / len(new)
                added.append(old[0]._replace(end=end) if is_kept else self._new(scored_cuts[box], start, end, cost))
        return replace(self, others=[*self.others, *added])

    def _new(self, scored: ScoredCut, start: int, end: int, cost: float) -> Option:
        assert self.scorer
        glyph = replace(self.scorer.glyph(scored, self.scorer.candidates(scored)), doubtful_cut=True)
        illegible = -float(scored.log_probabilities.max()) + math.log1p(math.exp(-scored.character_odds))
        return Option(start, end, glyph, cost + illegible, scored)

    @cached_property
    def _options(self) -> list[Option]:
        """A box also reaches over the specks after it that the plain reading dropped."""
        taken = {position for each in self.plain for position in range(each.start, each.end)}
        length = max((each.end for each in (*self.plain, *self.others)), default=0)
        options = []
        for option in (*self.plain, *self.others):
            options.append(option)
            while (end := options[-1].end) < length and end not in taken:
                options.append(option._replace(end=end + _FINER))
        return options

    def offer(self, alphabet: str = "") -> dict[Segment, Option]:
        """Each box with the readings that the image supports, from the alphabet if there is one."""
        found = zip(self._options, self._readings(alphabet), strict=True)
        return {Segment(each.start, each.end - each.start, readings): each for each, readings in found if readings}

    def _readings(self, alphabet: str) -> Iterator[tuple[Reading, ...]]:
        if not self.scorer:
            yield from (tuple(_stored(option.glyph, alphabet)) for option in self._options)
            return
        index, classes = self.scorer.index, self.scorer.classes
        rows = np.array([option.scored.log_probabilities for option in self._options if option.scored])
        columns = np.array(
            [index[text] for text in alphabet if text in index] if alphabet else range(len(classes)), int
        )
        for option, behind in zip(self._options, rows.max(axis=1, keepdims=True) - rows[:, columns], strict=True):
            near = np.flatnonzero(behind < WORST_READING - max(option.cost, 0))
            near = near[np.argsort(behind[near])[:_OFFERED]]
            pairs = zip(columns[near].tolist(), behind[near].tolist(), strict=True)
            yield tuple(Reading(classes[column], option.cost + cost) for column, cost in pairs)

    def covered(self, start: int, end: int) -> range | None:
        """The plain glyphs between two positions, unless one lies across either."""
        if any(each.start < edge < each.end for each in self.plain for edge in (start, end)):
            return None
        return range(sum(each.end <= start for each in self.plain), sum(each.start < end for each in self.plain))


def pairs_in(segments: Sequence[Segment]) -> Pairs:
    starting: dict[int, set[str]] = defaultdict(set)
    for segment in segments:
        starting[segment.start].update(reading.text for reading in segment.candidates)
    return frozenset(a.text + b for segment in segments for a in segment.candidates for b in starting[segment.end])


def likely_pairs(glyphs: Sequence[Glyph]) -> list[tuple[int, str]]:
    """Neighbours among the likelier readings, each with its first glyph. This is all that is done for most lines."""
    likely = [
        [each for each in g.candidates[:3] if each.confidence > _LIKELY] or [Candidate(g.text, 1)] for g in glyphs
    ]
    pairs = ((n, a, b) for n, (first, second) in enumerate(pairwise(likely)) for a in first for b in second)
    return [
        (n, a.text[0] + b.text[0]) for n, a, b in pairs if a.confidence * b.confidence > _LIKELY and a.text and b.text
    ]


def cost_of_losing(glyphs: Sequence[Glyph]) -> float:
    """The surer the glyphs that would go, the dearer a new cut."""
    return sum(-math.log(max(1 - glyph.confidence, 0.01)) for glyph in glyphs)


def reread(glyph: Glyph, text: str) -> Glyph:
    return glyph if text == glyph.text else replace(glyph, text=text)


def _stored(glyph: Glyph, alphabet: str) -> Iterator[Reading]:
    top = max(glyph.confidence, 1e-9)
    costs = {c.text: max(math.log(top / max(c.confidence, 1e-12)), 0) for c in glyph.candidates} | {glyph.text: 0.0}
    kept = ((text, cost) for text, cost in costs.items() if text and cost < WORST_READING)
    return (Reading(text, cost) for text, cost in kept if not alphabet or (len(text) == 1 and text in alphabet))


def _best(segment: Segment) -> float:
    return min(reading.cost for reading in segment.candidates if reading.text)


def _dropping(segment: Segment) -> float:
    return next(reading.cost for reading in segment.candidates if not reading.text)
