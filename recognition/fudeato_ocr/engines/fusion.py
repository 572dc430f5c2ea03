"""Weighs other readers' texts with our own lattice. All weights are natural logarithms of odds."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from fudeato_ocr.decode.align import Match, place
from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.decode.scoring import OFFERED, Scorer
from fudeato_ocr.engines.opinion import OWN_ENGINE, Opinion
from fudeato_ocr.model.calibration import logit
from fudeato_ocr.page import Box, Candidate, Glyph, Line, Role, transposed
from fudeato_ocr.text import characters

_LEAST_CHANCE = 0.001
_CHECKED_FROM = 0.8
"""Our glyphs of this confidence are right so often that they can examine the other reader."""
_PAGE_PRIOR = 10
"""In glyphs: how much the whole page's result counts in that of each line."""
_AGREEMENT_WEIGHT, _MOST_AGREEMENT = 2.0, 0.97
_RECORD_WEIGHT = 1.5
_UNLIKELIEST = -9.0
"""Our logarithm of a probability for their reading is taken as at least this. The model may not know the character."""
_BOX_WEIGHT = 0.4
_TO_INSERT, _BADLY_READ = 4.0, 0.4
_LEAST_VOICE = 1.0
"""A vote that weighs less is offered, and makes nothing sure."""
_AGREED, _DISPUTED, _GUESSED = 0.95, 0.85, 0.5


class Vote(NamedTuple):
    engine: str
    text: str
    """Empty where the other reader has no character."""
    weight: float


class Fusion:
    def __init__(
        self,
        scored: Sequence[ScoredLine],
        own: Sequence[Line],
        opinions: Sequence[Opinion],
        scorer: Scorer,
        horizontal: bool,
    ) -> None:
        """`own` is our reading of each line of `scored`."""
        self._scored, self._own, self._scorer = scored, own, scorer
        self._horizontal = horizontal
        self._own_glyphs = {glyph.box: glyph for line in own for glyph in line.glyphs}
        self._votes: dict[Box, list[Vote]] = defaultdict(list)
        self._missed: dict[Box, Glyph] = {}
        """By the box before it: a character for which we have no box."""
        for opinion in opinions:
            self._hear(opinion)

    def lines(self, decode: Callable[[Sequence[ScoredLine]], Iterable[Line]]) -> list[Line]:
        voted = [ScoredLine(role, [self._with_votes(each) for each in cuts]) for role, cuts in self._scored]
        return [replace(line, glyphs=tuple(self._glyphs(line))) for line in decode(voted)]

    def _hear(self, opinion: Opinion) -> None:
        letters = characters("".join("".join(opinion.lines).split()))
        matches = place(self._scored, letters, self._scorer)
        theirs = {each.scored.cut.box: letters[each.character] for each in matches if each.character is not None}
        weights = [_weight(agreement, opinion) for agreement in self._agreements(theirs)]
        for match in matches:
            box = match.scored.cut.box
            if weights[match.line] and box in theirs:
                self._votes[box].append(Vote(opinion.engine, theirs[box], weights[match.line]))
        placed = [each for each in matches if each.character is not None]
        used = {each.character for each in placed}
        for upper, lower in pairwise(placed):
            between, weight = range((upper.character or 0) + 1, lower.character or 0), weights[lower.line]
            if lower.character == between.start and upper.line == lower.line:
                for box in self._boxes_between(upper, lower):
                    self._votes[box].append(Vote(opinion.engine, "", weight))
            elif len(between) == 1 and between[0] not in used and weight >= _TO_INSERT:
                self._add_missed(upper, lower, Candidate(letters[between[0]], _GUESSED, (opinion.engine,)))

    def _add_missed(self, upper: Match, lower: Match, reading: Candidate) -> None:
        """Into the gap between the two. With no gap, it can only be lost in a box that we read badly."""
        turn: Callable[[Box], Box] = transposed if self._horizontal else lambda box: box
        boxes = upper.scored.cut.box, lower.scored.cut.box
        (x, y, width, height), below = map(turn, boxes)
        if upper.line == lower.line and below.y - y - height > width / 3:
            room = Box(x, y + height, width, below.y - y - height)
        elif any(box not in self._own_glyphs or self._own_glyphs[box].confidence < _BADLY_READ for box in boxes):
            room = Box(x, y + height // 2, width, height - height // 2)
        else:
            return
        self._missed[boxes[0]] = Glyph(turn(room), reading.text, _GUESSED, (reading,), inferred=True, doubtful_cut=True)

    def _boxes_between(self, upper: Match, lower: Match) -> Iterator[Box]:
        cuts = (each.cut for each in self._scored[upper.line].scored_cuts)
        return (cut.box for cut in cuts if upper.scored.cut.end <= cut.start and cut.end <= lower.scored.cut.start)

    def _agreements(self, theirs: Mapping[Box, str]) -> list[float]:
        """For each line, the share of our sure glyphs that the other reader has too. Near 0 for a useless reader."""
        checks = [
            [theirs.get(glyph.box) == glyph.text for glyph in line.glyphs if glyph.confidence >= _CHECKED_FROM]
            if line.role != Role.RUBY
            else []
            for line in self._own
        ]
        on_page = (sum(map(sum, checks)) + 1) / (sum(map(len, checks)) + 2)
        return [(sum(line) + _PAGE_PRIOR * on_page) / (len(line) + _PAGE_PRIOR) for line in checks]

    def _with_votes(self, scored: ScoredCut) -> ScoredCut:
        if not (votes := self._votes.get(scored.cut.box)):
            return scored
        raised: dict[str, float] = {}
        for _, text, weight in votes:
            if text:
                raised[text] = raised.get(text, max(self._scorer.log_probability(scored, text), _UNLIKELIEST)) + weight
        keep = scored.keep_odds + _BOX_WEIGHT * sum(weight if text else -weight for _, text, weight in votes)
        return replace(scored, keep_odds=keep, proposed=raised)

    def _glyphs(self, line: Line) -> Iterator[Glyph]:
        for glyph in line.glyphs:
            yield self._named(glyph)
            if glyph.box in self._missed:
                yield self._missed[glyph.box]

    def _named(self, glyph: Glyph) -> Glyph:
        """Sure where the readers agree. Where they don't, it is not, and each one's reading is offered next."""
        own = self._own_glyphs.get(glyph.box)
        votes, ours = self._votes.get(glyph.box, ()), own.text if own else ""
        engines = defaultdict(list, {ours: [OWN_ENGINE]})
        for vote in votes:
            engines[vote.text].append(vote.engine)
        confidence, heard = glyph.confidence, {vote.text for vote in votes if vote.weight >= _LEAST_VOICE}
        if heard:
            confidence = max(confidence, _AGREED) if heard == {ours} == {glyph.text} else min(confidence, _DISPUTED)
        chances = {each.text: each.confidence for each in glyph.candidates}
        left = (1 - confidence) / max(1 - glyph.confidence, 1e-3)
        texts = [text for text in dict.fromkeys((glyph.text, *engines, *chances)) if text][:OFFERED]
        offered = [min(chances.get(text, _LEAST_CHANCE) * left, confidence) for text in texts[1:]]
        names = (tuple(engines.get(text, ())) for text in texts)
        candidates = tuple(map(Candidate, texts, [confidence, *offered], names))
        return replace(glyph, confidence=confidence, candidates=candidates)


def _weight(agreement: float, opinion: Opinion) -> float:
    """A good record cannot save a text that does not fit the page."""
    weight = _AGREEMENT_WEIGHT * logit(min(agreement, _MOST_AGREEMENT))
    return max(weight + min(_RECORD_WEIGHT * opinion.record.log_odds, 2 * weight), 0.0) if weight > 0 else 0.0
