"""Finds a lexicon's words inside a line that the language model has read, and mends them.

The tag method proposes. A proposal is taken when the lexicon explains its characters so much better than the
language model does that this outweighs what the image says against it. All odds are natural logarithms.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate, combinations, groupby
from typing import NamedTuple

from fudeato_ocr.lattice import WORST_COST, Lattice, Reading, Segment
from fudeato_ocr.lexicon.built_in import built_in_lexicons, date_grammar
from fudeato_ocr.lexicon.calendar import BRANCHES
from fudeato_ocr.lexicon.dates import find_dates
from fudeato_ocr.lexicon.words import Lexicon
from fudeato_ocr.methods.tags.costs import RoomCosts
from fudeato_ocr.methods.tags.search import Answer, search
from fudeato_ocr.model.language import LanguageModel, advanced
from fudeato_ocr.page import Box, Candidate, Glyph, Line, Role, transposed
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.text import characters

Check = Callable[[Box, str], float]
"""How much less likely the image makes a character in a box than its best reading."""

_PER_NAT = 5
_COSTS = RoomCosts(initial=-60, reach=3, skip=10, misfit=40, segments_per_character=1, other_text=0)
_PROPOSALS = 8
_NEW_CUT = 3.0
_WORST_SUPPLIED = 10.0
_LANGUAGE_TRUST = 0.7
_LEAD = 1.0
_LEAST_SEEN = 0.6
_USUAL_SHARE, _LEDGER_SHARE = 0.02, 0.3
_MOST_CONFIDENCE = 0.85
"""A reading that the lexicon changed is never offered as sure."""


class _Placed(NamedTuple):
    glyph: Glyph
    covers: range
    """The line's glyphs that it would replace. Characters cut anew from the same glyphs share one range."""
    cost: float


class _Proposal(NamedTuple):
    odds: float
    placed: Sequence[_Placed]


@dataclass(frozen=True)
class Spotter:
    lexicon: Lexicon
    language: LanguageModel
    check: Check | None = None
    """Without it, no character is supplied."""
    share: float = _USUAL_SHARE
    """How often one of the lexicon's words starts at a character of such text."""
    horizontal: bool = False

    def mend(self, glyphs: Sequence[Glyph]) -> list[Glyph]:
        segments = tuple(Segment(index, 1, _readings(glyph)) for index, glyph in enumerate(glyphs))
        answers = [a for a in search(Lattice(segments), self.lexicon, _COSTS, _PROPOSALS) if len(a.seen) > 1]
        if not answers:
            return list(glyphs)
        proposals = sorted((p for answer in answers for p in self._proposals(answer, glyphs)), key=lambda p: -p.odds)
        if proposals and proposals[0].odds > 0:
            start, stop = _span(proposals[0])
            mended = _mended(proposals[0], proposals[1:], glyphs) or glyphs[start:stop]
        else:
            start, stop = answers[0].seen[0].start, answers[0].seen[-1].end
            mended = glyphs[start:stop]
        return [*self.mend(glyphs[:start]), *mended, *self.mend(glyphs[stop:])]

    def _proposals(self, answer: Answer, glyphs: Sequence[Glyph]) -> Iterator[_Proposal]:
        """Each run of the answer's words: a word matched by chance at one end must not sink the others."""
        placed = list(self._place(answer, glyphs))
        bounds = list(accumulate((len(characters(word)) for word in answer.words), initial=0))
        for first, stop in combinations(range(len(bounds)), 2):
            run = placed[bounds[first] : bounds[stop]]
            seen = sum(step.segment is not None for step in answer.steps[bounds[first] : bounds[stop]])
            shares_a_box = any(
                0 < n < len(placed) and placed[n - 1].covers == placed[n].covers for n in (bounds[first], bounds[stop])
            )
            if seen >= max(2, _LEAST_SEEN * len(run)) and not shares_a_box:
                yield _Proposal(self._gain(answer.words[first:stop]) - sum(each.cost for each in run), run)

    def _gain(self, words: Sequence[str]) -> float:
        choices = math.log(len(self.lexicon)) + sum(math.log(self.lexicon.followers(word)) for word in words[:-1])
        surprise, context = 0.0, ""
        for text in characters("".join(words)):
            surprise -= math.log(self.language.frequency(text)) + self.language.gain(context, text)
            context = advanced(context, text)
        return _LANGUAGE_TRUST * (math.log(self.share) - choices + surprise)

    def _place(self, answer: Answer, glyphs: Sequence[Glyph]) -> Iterator[_Placed]:
        runs = [list(steps) for _, steps in groupby(answer.steps, key=lambda step: step.segment is None)]
        position = None
        for steps, after in zip(runs, [*runs[1:], None], strict=True):
            if not steps[0].segment:
                stop = after[0].segment.start if after and after[0].segment else (position or 0) + len(steps)
                room = range(stop - len(steps) if position is None else position, stop)
                yield from self._supply([step.text for step in steps], room, glyphs)
                position = stop
            for text, segment, cost in ((s.text, s.segment, s.cost) for s in steps if s.segment):
                # A glyph that the words pass over would be deleted, which is for a person to do.
                passed_over = math.inf if position not in (None, segment.start) else 0.0
                glyph, position = _reread(glyphs[segment.start], text), segment.end
                yield _Placed(glyph, range(segment.start, segment.end), cost / _PER_NAT + passed_over)

    def _supply(self, texts: Sequence[str], room: range, glyphs: Sequence[Glyph]) -> Iterator[_Placed]:
        if not self.check or room.start < 0 or room.stop > len(glyphs):
            yield from (_Placed(Glyph(Box(0, 0, 0, 0), text), room, math.inf) for text in texts)
        elif len(room) == len(texts):
            for index, text in zip(room, texts, strict=True):
                glyph = replace(_reread(glyphs[index], text), inferred=True)
                yield _Placed(glyph, range(index, index + 1), self._checked(glyph))
        else:
            # The surer the glyphs that would go, the dearer the new cut.
            lost = sum(-math.log(max(1 - glyphs[index].confidence, 0.01)) for index in room) / len(texts)
            for box, text in zip(_divided(glyphs, room, len(texts), self.horizontal), texts, strict=True):
                glyph = Glyph(box, text, candidates=(Candidate(text, 1.0),), inferred=True, doubtful_cut=True)
                yield _Placed(glyph, room, _NEW_CUT + lost + self._checked(glyph))

    def _checked(self, glyph: Glyph) -> float:
        fits = min(glyph.box[2:]) > 0.2 * max(glyph.box[2:]) or glyph.text == "一"
        cost = self.check(glyph.box, glyph.text) if self.check and glyph.box.area and fits else math.inf
        return cost if cost <= _WORST_SUPPLIED else math.inf


def with_words(line: Line, language: LanguageModel, options: ReadOptions, check: Check | None = None) -> Line:
    """Mends a line by the built-in word tables, and then by the collection's own."""
    if line.role == Role.RUBY:
        return line
    share = _LEDGER_SHARE if options.profile == Profile.LEDGER else _USUAL_SHARE
    glyphs: Sequence[Glyph] = line.glyphs
    for lexicon in filter(None, [*built_in_lexicons(line.text), options.lexicon]):
        spotter = Spotter(lexicon, language, check, share, options.horizontal)
        glyphs = (
            _with_dates(glyphs, spotter) if "年" in line.text and lexicon is date_grammar() else spotter.mend(glyphs)
        )
    return replace(line, glyphs=tuple(glyphs))


def _with_dates(glyphs: Sequence[Glyph], spotter: Spotter) -> list[Glyph]:
    """A date that the calendar has stays, and so does one with a zodiac sign, which the word table cannot spell."""
    for date in find_dates(_initials(glyphs)):
        if date.year or (date.signs and date.has_era):
            before, after = (_with_dates(part, spotter) for part in (glyphs[: date.start], glyphs[date.end :]))
            return [*before, *glyphs[date.start : date.end], *after]
    mended = spotter.mend(glyphs)
    dates = list(find_dates(_initials(mended)))
    has_lost_a_sign = bool(set(BRANCHES) & set(_initials(glyphs)) - set(_initials(mended)))
    return list(glyphs) if has_lost_a_sign or any(date.has_era and not date.year for date in dates) else mended


def _initials(glyphs: Sequence[Glyph]) -> str:
    """One code point for each glyph."""
    return "".join(glyph.text[:1] or " " for glyph in glyphs)


def _readings(glyph: Glyph) -> tuple[Reading, ...]:
    top = max(glyph.confidence, 1e-9)
    costs = {c.text: _PER_NAT * max(math.log(top / max(c.confidence, 1e-12)), 0) for c in glyph.candidates}
    return tuple(Reading(text, cost) for text, cost in (costs | {glyph.text: 0.0}).items() if cost < WORST_COST)


def _reread(glyph: Glyph, text: str) -> Glyph:
    return glyph if text == glyph.text else replace(glyph, text=text)


def _span(proposal: _Proposal) -> tuple[int, int]:
    return proposal.placed[0].covers.start, proposal.placed[-1].covers.stop


def _mended(best: _Proposal, others: Sequence[_Proposal], glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Nothing, when another word that reads the same glyphs differently is nearly as good."""
    read = {index: each.glyph.text for each in best.placed for index in each.covers}
    rivals = (
        other.odds
        for other in others
        if any(read.get(each.covers.start, each.glyph.text) != each.glyph.text for each in other.placed)
    )
    lead = best.odds - max(max(rivals, default=0.0), 0.0)
    if lead < _LEAD:
        return []
    confidence = min(1 / (1 + math.exp(-lead)), _MOST_CONFIDENCE)
    return [glyph if glyph in glyphs else _offered(glyph, confidence) for glyph, _, _ in best.placed]


def _offered(glyph: Glyph, confidence: float) -> Glyph:
    others = (Candidate(c.text, c.confidence * (1 - confidence)) for c in glyph.candidates if c.text != glyph.text)
    return replace(glyph, confidence=confidence, candidates=(Candidate(glyph.text, confidence), *others))


def _divided(glyphs: Sequence[Glyph], room: range, count: int, horizontal: bool) -> list[Box]:
    """Equal parts of the room's glyphs, or of the gap between its neighbours when it has none."""
    turn: Callable[[Box], Box] = transposed if horizontal else lambda box: box
    around = [turn(glyph.box) for glyph in (glyphs[room.start : room.stop] or glyphs[room.start - 1 : room.stop + 1])]
    whole = reduce(Box.union, around)
    top, bottom = (whole.y, whole.bottom) if room else (around[0].bottom, around[-1].y)
    height = max(bottom - top, 0) // count
    return [turn(Box(whole.x, top + height * n, whole.width, height)) for n in range(count)]
