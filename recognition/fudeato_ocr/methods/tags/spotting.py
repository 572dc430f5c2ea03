"""Finds words in the whole lattice of a line that the language model has read, and mends the line by them.

The tag method proposes. A proposal is taken when its word table explains its characters so much better than the
language model does that this outweighs what the image says against it. All odds are natural logarithms.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, combinations
from typing import NamedTuple

from fudeato_ocr.lattice import Lattice, Segment
from fudeato_ocr.lexicon.dates import find_dates
from fudeato_ocr.lexicon.vocabularies import BUILT_IN, MEASURES
from fudeato_ocr.lexicon.vocabularies.tables import STRONG_HINT, USUAL_TRUST, LinkTable, OwnTable, Vocabulary, WordTable
from fudeato_ocr.methods.tags.checking import ImageCheck
from fudeato_ocr.methods.tags.costs import Costs, RoomCosts, WholeWordCosts
from fudeato_ocr.methods.tags.line_lattice import LineLattice, Option, likely_pairs, pairs_in
from fudeato_ocr.methods.tags.placing import Check, Placed, Placer
from fudeato_ocr.methods.tags.search import Answer, search
from fudeato_ocr.model.language import LanguageModel, advanced
from fudeato_ocr.model.ngrams import ORDER
from fudeato_ocr.page import Candidate, Glyph, Line, Role
from fudeato_ocr.profiles import Profile, ReadOptions, SegmenterName
from fudeato_ocr.text import characters

_WHOLE_WORDS = WholeWordCosts(initial=-5)
_WORDS_IN_PART = RoomCosts(initial=-12, reach=3, skip=2, misfit=8, segments_per_character=1, other_text=0)
_PROPOSALS = 8
_REACH = 6
"""Glyphs on either side of a strong hint that are cut anew."""
_LEAD = 1.0
_ANCHOR = 1.5
_LEAST_SEEN = 0.6
_USUAL_SHARE, _LEDGER_SHARE = 0.02, 0.3
_MOST_CONFIDENCE = 0.85
"""A reading that the lexicon changed is never offered as sure."""


class _Proposal(NamedTuple):
    odds: float
    covers: range
    """The plain glyphs that it would replace."""
    glyphs: Sequence[Glyph]

    def overlaps(self, other: "_Proposal") -> bool:
        return self.covers.start < other.covers.stop and other.covers.start < self.covers.stop


@dataclass(frozen=True)
class _Spotter:
    lattice: LineLattice
    language: LanguageModel
    placer: Placer
    plain: Sequence[Glyph]

    def from_vocabulary(self, vocabulary: Vocabulary) -> Iterator[_Proposal]:
        options = self.lattice.offer(vocabulary.alphabet())
        if (table := LinkTable(vocabulary.links(pairs_in(list(options))))).links:
            yield from self.from_table(table, options, _WHOLE_WORDS, vocabulary.trust, vocabulary.most_cost)

    def from_table(
        self,
        table: WordTable,
        options: Mapping[Segment, Option],
        costs: Costs,
        trust: float = USUAL_TRUST,
        most_cost: Callable[[str], float] = lambda plain: math.inf,
    ) -> Iterator[_Proposal]:
        judged = set()
        for answer in _answers(list(options), table, costs):
            for words, run in _runs(answer, list(self.placer.place(answer, options))):
                covers, surprise = self.lattice.covered(run[0].start, run[-1].end), table.surprise(words)
                cost, glyphs = sum(each.cost for each in run), [each.glyph for each in run]
                if covers is None or (key := (words, covers, cost)) in judged or math.isinf(cost + surprise):
                    continue
                judged.add(key)
                around = _text(self.plain[max(covers.start - 4, 0) : covers.stop + 4])
                if self._is_anchored(glyphs, covers, table.shortest_mend) and cost <= most_cost(around):
                    yield _Proposal(trust * self._gain(glyphs, covers, surprise) - cost, covers, glyphs)

    def _is_anchored(self, glyphs: Sequence[Glyph], covers: range, shortest: int) -> bool:
        """Where nothing is legible, any word fits a little. So some of it must have been read, and with confidence."""
        plain = self.plain[covers.start : covers.stop]
        kept = sum(glyph.confidence for glyph in glyphs if glyph in plain)
        return _text(glyphs) == _text(plain) or (len(glyphs) >= shortest and kept >= min(0.3 * len(glyphs), _ANCHOR))

    def _gain(self, glyphs: Sequence[Glyph], covers: range, surprise: float) -> float:
        """How much likelier the table makes these characters than the language model made the plain reading."""
        before = self.plain[max(covers.start - ORDER + 1, 0) : covers.start]
        after = self.plain[covers.stop : covers.stop + 2]
        gain = -surprise - sum(math.log(self.language.frequency(glyph.text)) for glyph in glyphs)
        if self.lattice.scorer:
            gain += self._fluency([*before, *glyphs], after)
            return gain - self._fluency(before, [*self.plain[covers.start : covers.stop], *after])
        return gain - self._fluency(before, glyphs)

    def _fluency(self, before: Sequence[Glyph], glyphs: Sequence[Glyph]) -> float:
        context, gain = "", 0.0
        for glyph in before:
            context = advanced(context, glyph.text)
        for glyph in glyphs:
            gain, context = gain + self.language.gain(context, glyph.text), advanced(context, glyph.text)
        return gain


def with_words(line: Line, language: LanguageModel, options: ReadOptions, check: Check | None = None) -> Line:
    """Mends a line by the built-in vocabularies and by the collection's own lexicon, which compete."""
    if line.role == Role.RUBY or not options.finds_words or not all(glyph.text for glyph in line.glyphs):
        return line
    pairs = likely_pairs(line.glyphs)
    # The column network reads a ledger's amounts again anyway.
    known = [each for each in BUILT_IN if each is not MEASURES or options.chosen_segmenter != SegmenterName.COLUMN]
    hints = {each: {at: hint for at, pair in pairs if (hint := each.hint(pair))} for each in known}
    if not ((hinted := [each for each in known if hints[each]]) or (line.glyphs and options.lexicon)):
        return line
    strong = [at for found in hints.values() if sum(found.values()) >= STRONG_HINT for at in found]
    around = range(max(min(strong) - _REACH, 0), min(max(strong) + _REACH, len(line.glyphs))) if strong else range(0)
    if isinstance(check, ImageCheck):
        lattice = check.lattice_of(line, range(0) if options.horizontal else around)
    else:
        lattice = LineLattice.of_glyphs(line.glyphs)
    spotter = _Spotter(lattice, language, Placer(lattice, check, options.horizontal), line.glyphs)
    proposals = [proposal for vocabulary in hinted for proposal in spotter.from_vocabulary(vocabulary)]
    if options.lexicon:
        table = OwnTable(options.lexicon, _LEDGER_SHARE if options.profile == Profile.LEDGER else _USUAL_SHARE)
        proposals += spotter.from_table(table, lattice.offer(), _WORDS_IN_PART)
    return replace(line, glyphs=tuple(_mended(line.glyphs, proposals)))


def _answers(segments: Sequence[Segment], table: WordTable, costs: Costs) -> Iterator[Answer]:
    """The best few, and then those on either side of the best."""
    answers = [
        each for each in search(Lattice(tuple(segments)), table.lexicon, costs, _PROPOSALS) if len(each.seen) > 1
    ]
    yield from answers
    if answers:
        yield from _answers([each for each in segments if each.end <= answers[0].seen[0].start], table, costs)
        yield from _answers([each for each in segments if each.start >= answers[0].seen[-1].end], table, costs)


def _runs(answer: Answer, placed: Sequence[Placed]) -> Iterator[tuple[tuple[str, ...], Sequence[Placed]]]:
    """Each run of the answer's words: a word matched by chance at one end must not sink the others."""
    bounds = list(accumulate((len(characters(word)) for word in answer.words), initial=0))
    in_one_box = {n for n in bounds[1:-1] if placed[n - 1][1:3] == placed[n][1:3]}
    for first, stop in combinations(range(len(bounds)), 2):
        run = placed[bounds[first] : bounds[stop]]
        seen = sum(step.segment is not None for step in answer.steps[bounds[first] : bounds[stop]])
        if seen >= max(2, _LEAST_SEEN * len(run)) and not in_one_box & {bounds[first], bounds[stop]}:
            yield answer.words[first:stop], run


def _mended(plain: Sequence[Glyph], proposals: Sequence[_Proposal]) -> list[Glyph]:
    """The best proposals that do not overlap. What already reads as a word stays, and so does a close second."""
    ranked = sorted((each for each in proposals if each.odds > 0), key=lambda each: -each.odds)
    impossible, taken = _impossible_dates(plain), list[_Proposal]()
    for proposal in ranked:
        if not any(map(proposal.overlaps, taken)) and _impossible_dates(_applied(plain, proposal)) <= impossible:
            taken.append(proposal)
    glyphs = list(plain)
    for best in sorted(taken, key=lambda each: -each.covers.start):
        result = _text(_applied(plain, best))
        rivals = [(each.odds, _text(_applied(plain, each))) for each in ranked if each.overlaps(best)]
        as_read = [each for each in proposals if each.overlaps(best) and _text(_applied(plain, each)) == _text(plain)]
        # 十日 is a day, and may yet be 十一日 with two characters in one box.
        is_recut = len(best.glyphs) != len(best.covers)
        is_explained = not is_recut and any(set(best.covers) <= set(each.covers) for each in as_read)
        if not is_explained and best.odds - max([0.0, *(each.odds for each in as_read)]) >= _LEAD:
            lead = best.odds - max((odds for odds, text in rivals if text != result), default=0.0)
            confidence = min(1 / (1 + math.exp(-max(lead, 0))), _MOST_CONFIDENCE)
            offered = [glyph if glyph in plain else _offered(glyph, confidence) for glyph in best.glyphs]
            glyphs[best.covers.start : best.covers.stop] = offered
    return glyphs


def _impossible_dates(glyphs: Sequence[Glyph]) -> int:
    """A month and a day that are mended apart from their year must still be in its calendar."""
    return sum(not date.is_possible for date in find_dates(text)) if "年" in (text := _text(glyphs)) else 0


def _applied(plain: Sequence[Glyph], proposal: _Proposal) -> list[Glyph]:
    return [*plain[: proposal.covers.start], *proposal.glyphs, *plain[proposal.covers.stop :]]


def _text(glyphs: Sequence[Glyph]) -> str:
    return "".join(glyph.text for glyph in glyphs)


def _offered(glyph: Glyph, confidence: float) -> Glyph:
    others = (Candidate(c.text, c.confidence * (1 - confidence)) for c in glyph.candidates if c.text != glyph.text)
    return replace(glyph, confidence=confidence, candidates=(Candidate(glyph.text, confidence), *others))
