"""Gives each character of a known text its box, and says how sure that is."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fudeato_ocr.decode.align import Match, place, support
from fudeato_ocr.decode.doubts import doubtful_boxes
from fudeato_ocr.decode.scored_cuts import ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.layout.order import DetectedLine
from fudeato_ocr.page import Box, Candidate, Glyph, Line

_GUESSED, _UNANCHORED = 0.3, 0.8
_BORNE_OUT, _PLAINLY_SHOWN = 1.0, 4.5


class Located(NamedTuple):
    line: int
    character: int
    glyph: Glyph


@dataclass(frozen=True)
class Alignment:
    located: list[Located]
    """In the page's order."""
    unmatched: list[Glyph]
    """The glyphs that the text lacks, with the model's own reading."""

    def lines(self, layout: Sequence[DetectedLine]) -> list[Line]:
        glyphs = defaultdict(list)
        for line, _, glyph in self.located:
            glyphs[line].append(glyph)
        return [Line(tuple(glyphs[number]), line.role) for number, line in enumerate(layout)]


def lay_text(lines: Sequence[ScoredLine], letters: Sequence[str], scorer: Scorer) -> Alignment:
    matches, result, previous = place(lines, letters, scorer), Alignment([], []), None
    fit = _fit(matches, len(letters))
    placed = {each.character for each in matches}
    doubtful = doubtful_boxes(each.scored for each in matches)
    for index, match in enumerate(matches):
        seen = scorer.glyph(match.scored, scorer.candidates(match.scored))
        seen = replace(seen, doubtful_cut=seen.box in doubtful)
        if match.character is None:
            result.unmatched.append(seen)
            continue
        if previous and (box := _room_for_one(previous, match)) and (missed := match.character - 1) not in placed:
            result.located.append(Located(match.line, missed, Glyph(box, letters[missed], _GUESSED, inferred=True)))
        # A doubtful box trains nothing, unless it plainly shows the character that was typed.
        most = _UNANCHORED if seen.doubtful_cut and match.match < _PLAINLY_SHOWN else 1.0
        given = _given(seen, letters[match.character], min(_confidence(matches, index, fit), most))
        result.located.append(Located(match.line, match.character, given))
        previous = match
    return result


def _fit(matches: Sequence[Match], letters: int) -> float:
    """The share of the text, or of the page if that is shorter, that the image bears out."""
    return sum(each.match > _BORNE_OUT for each in matches if each.character is not None) / max(
        min(letters, len(matches)), 1
    )


def _confidence(matches: Sequence[Match], index: int, fit: float) -> float:
    """A logistic regression on training pages with spoilt texts. That the model misreads a glyph counts for nothing."""
    own = matches[index]
    weaker, stronger = sorted(max(support(matches, index, step), 0) for step in (-1, 1))
    odds = -2.7 + 0.35 * max(own.match, 0) + 0.3 * min(weaker, 4) + 0.17 * min(stronger, 8)
    odds += 0.9 * min(own.scored.keep_odds, 2.5) + 1.25 * fit
    is_anchored = own.match > _BORNE_OUT or weaker > _BORNE_OUT
    return min(1 / (1 + math.exp(-odds)), 1.0 if is_anchored else _UNANCHORED)


def _given(seen: Glyph, text: str, confidence: float) -> Glyph:
    others = [Candidate(c.text, c.confidence * (1 - confidence)) for c in seen.candidates if c.text != text]
    inferred = len(others) == len(seen.candidates)
    candidates = (Candidate(text, confidence), *others)
    return replace(seen, text=text, confidence=confidence, candidates=candidates, inferred=inferred)


def _room_for_one(upper: Match, lower: Match) -> Box | None:
    """The gap between two glyphs of a column, when the text has one character between them and it would fit."""
    above, below = upper.scored.cut.box, lower.scored.cut.box
    both, gap = above.union(below), below.y - above.bottom
    one_between = upper.line == lower.line and (lower.character or 0) - (upper.character or 0) == 2
    return Box(both.x, above.bottom, both.width, gap) if one_between and 0.3 < gap / both.width < 2 else None
