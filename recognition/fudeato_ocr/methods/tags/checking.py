"""What the image says of a page: its lines' lattices, and how well a supplied character fits a box."""

from collections.abc import Callable, Sequence

from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.ink import Floats
from fudeato_ocr.methods.tags.line_lattice import LineLattice
from fudeato_ocr.methods.tags.recutting import recuts
from fudeato_ocr.page import Box, Line
from fudeato_ocr.segment.cuts import Cut, plain_cuts
from fudeato_ocr.segment.detector import Detection

_UNKNOWN_CHARACTER = 9.0
"""The model cannot vouch for a character that it has no class for, and can only be unsure of every other."""


class ImageCheck:
    def __init__(
        self,
        lines: Sequence[ScoredLine],
        classify: Callable[[Sequence[Cut]], Floats],
        scorer: Scorer,
        detection: Detection,
    ) -> None:
        self._classify, self._scorer, self._detection = classify, scorer, detection
        self._scored_cuts = {scored.cut.box: scored for line in lines for scored in line.scored_cuts}
        self._lines = {scored.cut.box: line for line in lines for scored in line.scored_cuts}

    def lattice_of(self, line: Line, to_recut: range) -> LineLattice:
        scored = self._lines.get(line.glyphs[0].box)
        if not (lattice := scored and LineLattice.of_cuts(line.glyphs, scored.scored_cuts, self._scorer)):
            return LineLattice.of_glyphs(line.glyphs)
        found = list(recuts(line.glyphs, to_recut, self._detection))
        self._score([box for recut in found for box in recut.boxes])
        return lattice.with_recuts(found, self._scored_cuts)

    def __call__(self, box: Box, text: str) -> float:
        """The logarithm of how much less likely `text` is in the box than its best reading."""
        row, index = self._score([box])[0].log_probabilities, self._scorer.index.get(text)
        return float(row.max() + (_UNKNOWN_CHARACTER if index is None else -row[index]))

    def _score(self, boxes: Sequence[Box]) -> list[ScoredCut]:
        if cuts := plain_cuts([box for box in dict.fromkeys(boxes) if box not in self._scored_cuts]):
            self._scored_cuts |= {each.cut.box: each for each in self._scorer.score(cuts, self._classify(cuts))}
        return [self._scored_cuts[box] for box in boxes]
