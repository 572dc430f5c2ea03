"""A page's lines with every cut classified, and scored in the light of the ruby beside it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from fudeato_ocr.decode.ruby import Ruby
from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.ink import Floats
from fudeato_ocr.layout.order import DetectedLine
from fudeato_ocr.page import Box, Role
from fudeato_ocr.profiles import ReadOptions
from fudeato_ocr.segment.cuts import Cut, plain_cuts
from fudeato_ocr.segment.detector import Detection

_CUTS_AT_ONCE = 1024
"""Each has a logit for every class, which adds up on a page of thousands."""


class PageCuts:
    def __init__(
        self,
        detection: Detection,
        layout: Sequence[DetectedLine],
        cut_lines: Sequence[tuple[Role, Sequence[Cut]]],
        options: ReadOptions,
    ) -> None:
        self.detection, self.layout, self._cut_lines = detection, layout, cut_lines
        self._horizontal = options.horizontal
        # The detector's maps would vote against every cut that another segmenter made differently.
        self._maps = detection if options.keeps_detected_boxes else None
        self._ruby = [found for line in layout if line.role == Role.RUBY for found in line.found]

    def logits(self, classify: Callable[[Sequence[Cut]], Floats]) -> Iterator[Floats]:
        """A row for each box of ruby, then for each cut of the text."""
        cuts = self._ruby_cuts() + [cut for role, its in self._cut_lines if role != Role.RUBY for cut in its]
        for start in range(0, len(cuts), _CUTS_AT_ONCE):
            yield from classify(cuts[start : start + _CUTS_AT_ONCE])

    def scored(self, logits: Iterable[Floats], scorer: Scorer) -> list[ScoredLine]:
        """One for each line of the layout."""
        rows = iter(logits)

        def next_rows(cuts: Sequence[Cut]) -> Floats:
            return np.array(list(islice(rows, len(cuts))))

        ruby_cuts = self._ruby_cuts()
        ruby_at = {each.cut.box: each for each in scorer.score_ruby(ruby_cuts, next_rows(ruby_cuts), self._maps)}
        beside, firm = self._by_line(ruby_at), {found.box for found in self._ruby if not found.is_faint_ruby}
        lines = []
        for number, (role, cuts) in enumerate(self._cut_lines):
            if role == Role.RUBY:
                lines.append(ScoredLine(role, [replace(ruby_at[cut.box], cut=cut) for cut in cuts]))
            else:
                ruby = Ruby.of(beside[number], firm, scorer.sound_places)
                lines.append(ScoredLine(role, scorer.score(cuts, next_rows(cuts), self._maps, ruby)))
        return lines

    def _ruby_cuts(self) -> list[Cut]:
        return plain_cuts([found.box for found in self._ruby])

    def _by_line(self, ruby_at: Mapping[Box, ScoredCut]) -> Mapping[int, list[ScoredCut]]:
        beside: dict[int, list[ScoredCut]] = defaultdict(list)
        for line in () if self._horizontal else self.layout:
            if line.base:
                beside[line.base.line] += [ruby_at[found.box] for found in line.found]
        return beside
