"""Lays a known text onto a page's cuts. Either may have characters that the other lacks, or lines in another order."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.ink import Floats
from fudeato_ocr.page import Role

# Scores are natural logarithms of odds.
_WORST_MATCH, _BEST_MATCH, _UNKNOWN_MATCH = -3.5, 5.0, -0.5
_SKIP_CHARACTER, _SKIP_GLYPH = 3.5, 3.5
_JUMP_BETWEEN_LINES, _JUMP_IN_LINE = 7.0, 16.0
_SUREST_BOX = 4.0
_NEIGHBOURS = 3


class Match(NamedTuple):
    line: int
    scored: ScoredCut
    character: int | None
    """An index into the text, or None for a glyph that the text lacks."""
    match: float = 0.0
    """How much likelier the character is in this box than anywhere."""


def place(lines: Sequence[ScoredLine], letters: Sequence[str], scorer: Scorer) -> list[Match]:
    """The best assignment of characters to cuts, in the page's order. No character is used twice, and no ruby."""
    matcher = _Matcher(letters, scorer)
    scores = np.zeros(len(letters) + 1, np.float32) - _JUMP_BETWEEN_LINES
    scores[0] = 0
    tables = []
    for line in lines:
        tables.append(_LineTable(() if line.role == Role.RUBY else line.scored_cuts, scores, matcher))
        scores = tables[-1].final
    matches: list[Match] = []
    at = int(np.argmax(scores + (np.arange(len(scores)) == len(letters)) * _JUMP_BETWEEN_LINES))
    for index in reversed(range(len(lines))):
        at = tables[index].trace(at, index, matches)
    return _used_once(matches[::-1])


def support(matches: Sequence[Match], index: int, step: int) -> float:
    """How well the next few glyphs on one side match, for as long as glyphs and characters go one for one."""
    total, character = 0.0, matches[index].character or 0
    for offset in range(step, step * (_NEIGHBOURS + 1), step):
        if not 0 <= index + offset < len(matches) or matches[index + offset].character != character + offset:
            break
        total += matches[index + offset].match
    return total


class _Matcher:
    def __init__(self, letters: Sequence[str], scorer: Scorer) -> None:
        index = scorer.index
        # Editions add and drop voicing marks, so a kana also matches its plain form.
        self._exact = np.array([index.get(text, index.get(text[0], 0)) for text in letters], int)
        self._plain = np.array([index.get(kana.unvoiced(text), 0) for text in letters], int)
        self._log_priors = scorer.log_priors

    def __call__(self, scored: ScoredCut) -> Floats:
        exact, plain = (scored.log_probabilities[c] - self._log_priors[c] for c in (self._exact, self._plain))
        scores = np.maximum(exact, plain - 1).clip(_WORST_MATCH, _BEST_MATCH)
        return np.where(self._exact == 0, _UNKNOWN_MATCH, scores)


class _LineTable:
    """For each position in the line and each in the text, the best score of getting there, and from where."""

    def __init__(self, scored_cuts: Sequence[ScoredCut], before: Floats, matcher: _Matcher) -> None:
        self._scored_cuts, self._matcher = scored_cuts, matcher
        self._length = max((scored.cut.end for scored in scored_cuts), default=0)
        shape = self._length + 1, len(before)
        scores = np.full(shape, -np.inf, np.float32)
        self._step, self._matched = np.zeros(shape, np.int32), np.zeros(shape, bool)
        self._origin = np.zeros(shape, np.int32)
        scores[0], self._origin[0] = _moved_in_text(before, _JUMP_BETWEEN_LINES)
        ending = defaultdict(list)
        for number, scored in enumerate(scored_cuts):
            ending[scored.cut.end].append(number)
        for position in range(1, self._length + 1):
            for number in ending[position]:
                self._enter(number, scores[scored_cuts[number].cut.start], scores[position])
            scores[position], self._origin[position] = _moved_in_text(scores[position], _JUMP_IN_LINE)
        self.final = scores[-1]

    def _enter(self, number: int, before: Floats, best: Floats) -> None:
        scored = self._scored_cuts[number]
        keep = min(scored.keep_odds, _SUREST_BOX)
        passed = before + max(keep - _SKIP_GLYPH, 0)
        taken = np.concatenate([[-np.inf], before[:-1] + keep * 0.7 + self._matcher(scored)])
        better = np.maximum(passed, taken) > best
        best[better] = np.maximum(passed, taken)[better]
        self._step[scored.cut.end, better] = number
        self._matched[scored.cut.end, better] = (taken > passed)[better]

    def trace(self, at: int, line: int, matches: list[Match]) -> int:
        """Append this line's matches, last first, and return where in the text the line before ended."""
        position = self._length
        while position:
            at = int(self._origin[position, at])
            scored = self._scored_cuts[self._step[position, at]]
            if self._matched[position, at]:
                at -= 1
                matches.append(Match(line, scored, at, float(self._matcher(scored)[at])))
            elif scored.keep_odds > 1:
                matches.append(Match(line, scored, None))
            position = scored.cut.start
        return int(self._origin[0, at])


def _moved_in_text(scores: Floats, jump: float) -> tuple[Floats, Floats]:
    """The best score at each place after skipping characters or jumping, and the place that it came from."""
    places = np.arange(len(scores))
    raised = scores + places * _SKIP_CHARACTER
    best = np.maximum.accumulate(raised)
    origin = np.maximum.accumulate(np.where(raised == best, places, 0))
    skipped, jumped = best - places * _SKIP_CHARACTER, scores.max() - jump
    return np.maximum(skipped, jumped), np.where(skipped >= jumped, origin, scores.argmax())


def _used_once(matches: list[Match]) -> list[Match]:
    """A jump back can reach a character again. It stays where its surroundings match better."""
    support = np.convolve([matched.match for matched in matches] + [0], np.ones(7))[3:]
    owner = {matches[index].character: index for index in sorted(range(len(matches)), key=support.__getitem__)}
    return [p if owner[p.character] == index else p._replace(character=None) for index, p in enumerate(matches)]
