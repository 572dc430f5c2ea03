"""scan → detect → order → cut → classify → decode → lexicon → page"""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from fudeato_ocr.classify.crops import cut_from_scan
from fudeato_ocr.classify.exemplars import Exemplars, VotingClassifier
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.decode.again import decode_around
from fudeato_ocr.decode.align import ScoredLine, align
from fudeato_ocr.decode.beam import decode
from fudeato_ocr.decode.ruby import Ruby
from fudeato_ocr.decode.scored_cuts import ScoredCut
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.layout.lines import lines_of
from fudeato_ocr.methods.classifiers import Classifiers
from fudeato_ocr.methods.ledger.entries import with_amounts
from fudeato_ocr.methods.parts import Parts
from fudeato_ocr.methods.segmenters import Segmenter
from fudeato_ocr.methods.tags.checking import ImageCheck
from fudeato_ocr.methods.tags.spotting import with_words
from fudeato_ocr.methods.thinning.split import split_cuts
from fudeato_ocr.model import Arrays, Model
from fudeato_ocr.page import Box, Glyph, Line, Page, Role
from fudeato_ocr.profiles import ReadOptions, SegmenterName
from fudeato_ocr.segment.cuts import Cut, plain_cuts
from fudeato_ocr.segment.detector import Detection, Detector

__all__ = ["DEFAULT_OPTIONS", "Exemplars", "Reader"]

DEFAULT_OPTIONS = ReadOptions()
_CUTS_AT_ONCE = 1024
"""Each has a logit for every class, which adds up on a page of thousands."""


class Reader:
    def __init__(self, model: Model) -> None:
        self.detector = Detector(model.detector)
        self.neural = NeuralClassifier(model.classifier)
        self._equip(model, self.neural, model.classes)

    def _equip(self, model: Model, classifier: NeuralClassifier, classes: Sequence[str]) -> "Reader":
        self.model, self.classifier, self._classes = model, classifier, classes
        self.parts = Parts(model.parts)
        self.classifiers = Classifiers(classifier, classes, self.parts)
        self.segmenter = Segmenter(self.parts.reliability, self.classifiers.errors)
        self.scorer = Scorer(replace(model, classes=self.classifiers.classes))
        return self

    @property
    def weigher(self) -> Scorer:
        """The released name of `scorer`."""
        return self.scorer

    @classmethod
    def load(cls, folder: Path | None = None) -> "Reader":
        """The shipped model, unless a folder is given."""
        return cls(Model.load(folder))

    def with_exemplars(self, exemplars: Exemplars) -> "Reader":
        """A reader that shares this one's networks, and lets verified glyphs vote."""
        voting = VotingClassifier(self.neural, self.model, exemplars)
        language = self.model.language.with_out_of_vocabulary(
            exemplars.shares(voting.classes[len(self.model.classes) :])
        )
        return copy.copy(self)._equip(replace(self.model, language=language), voting, voting.classes)

    def with_parts(self, parts: Mapping[str, Arrays]) -> "Reader":
        """A reader that shares this one's networks, with these parts in place of the model's."""
        model = replace(self.model, parts={**self.model.parts, **parts})
        return copy.copy(self)._equip(model, self.classifier, self._classes)

    def read(self, scan: Scan | Pixels, options: ReadOptions = DEFAULT_OPTIONS) -> Page:
        scan = _as_scan(scan)
        detection = self.detector.detect(scan)
        seen = self._see(scan, detection, options)
        check = ImageCheck(seen, detection, self.classifiers, self.scorer)
        lines = tuple(with_words(line, self.model.language, options, check) for line in self.decode(seen))
        if options.chosen_segmenter == SegmenterName.COLUMN and self.parts.column_network:
            opinion = partial(self.classifiers.amount_opinion, options.chosen_classifier)
            lines = with_amounts(scan, lines, self.parts.column_network, opinion)
        return Page(scan.width, scan.height, lines)

    def align(self, scan: Scan | Pixels, text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Page:
        scan = _as_scan(scan)
        lines = [line for line in self.see(scan, options) if line.role != Role.RUBY]
        return align(lines, text, self.scorer, scan.width, scan.height)

    def classify(
        self, scan: Scan | Pixels, boxes: Sequence[Box], options: ReadOptions = DEFAULT_OPTIONS
    ) -> tuple[Glyph, ...]:
        """A reading for each of a person's boxes, from the image alone."""
        return self._read_cuts(_as_scan(scan), plain_cuts(boxes), options)

    def split(self, scan: Scan | Pixels, box: Box, options: ReadOptions = DEFAULT_OPTIONS) -> tuple[Glyph, Glyph]:
        """The two characters in a box, with outlines that follow the background between them."""
        scan = _as_scan(scan)
        first, second = self._read_cuts(scan, split_cuts(scan, box, options.horizontal), options)
        return first, second

    def redecode(self, line: Line, fixed: Mapping[int, str], options: ReadOptions = DEFAULT_OPTIONS) -> Line:
        """The same boxes, read again from their candidates. `fixed` gives a person's text by glyph index."""
        glyphs = decode_around(line.glyphs, fixed, self.model.language, self.model.calibration.language_weight)
        return with_words(replace(line, glyphs=tuple(glyphs)), self.model.language, options)

    def embed(self, scan: Scan | Pixels, boxes: Sequence[Box]) -> Floats:
        """float32 [n, 256] unit vectors. Glyphs that look alike lie close."""
        return self.classifier.predict(cut_from_scan(_as_scan(scan), boxes)).embeddings

    def see(self, scan: Scan, options: ReadOptions = DEFAULT_OPTIONS) -> list[ScoredLine]:
        """The lines in reading order, with every cut classified and none chosen yet."""
        return self._see(scan, self.detector.detect(scan), options)

    def decode(self, seen: Sequence[ScoredLine]) -> tuple[Line, ...]:
        lines, before = [], ""
        for role, scored_cuts in seen:
            lattice, weight = self.scorer.lattice(scored_cuts), self.model.calibration.language_weight
            choices = decode(lattice, self.model.language, weight, "" if role == Role.RUBY else before)
            lines.append(Line(self.scorer.glyphs(scored_cuts, choices), role))
            before += "" if role == Role.RUBY else lines[-1].text
        return tuple(line for line in lines if line.glyphs)

    def see_ruby(self, detection: Detection, options: ReadOptions = DEFAULT_OPTIONS) -> list[ScoredCut]:
        """Faint ruby too, which no line holds."""
        batches = self._classified(plain_cuts(detection.all_ruby), detection, options)
        return [each for batch in batches for each in self.scorer.score_ruby(*batch, _maps(detection, options))]

    def _see(self, scan: Scan, detection: Detection, options: ReadOptions) -> list[ScoredLine]:
        cut_lines = self.segmenter.cut(scan, detection, lines_of(detection, options), options)
        ruby_at = {each.cut.box: each for each in self.see_ruby(detection, options)}
        ruby = None if options.horizontal else Ruby.of(list(ruby_at.values()), self.scorer.classes)
        text_cuts = [cut for role, cuts in cut_lines if role != Role.RUBY for cut in cuts]
        batches = self._classified(text_cuts, detection, options)
        text = (each for batch in batches for each in self.scorer.score(*batch, _maps(detection, options), ruby))
        return [
            ScoredLine(role, [replace(ruby_at[cut.box], cut=cut) if role == Role.RUBY else next(text) for cut in cuts])
            for role, cuts in cut_lines
        ]

    def _classified(
        self, cuts: Sequence[Cut], detection: Detection, options: ReadOptions
    ) -> Iterator[tuple[Sequence[Cut], Floats]]:
        for start in range(0, len(cuts), _CUTS_AT_ONCE):
            part = cuts[start : start + _CUTS_AT_ONCE]
            yield part, self.classifiers.of_cuts(options.chosen_classifier, part, detection.ink, detection.scale)

    def _read_cuts(self, scan: Scan, cuts: Sequence[Cut], options: ReadOptions) -> tuple[Glyph, ...]:
        scored_cuts = self.scorer.score(cuts, self.classifiers.of_scan(options.chosen_classifier, cuts, scan))
        return tuple(self.scorer.glyph(scored, self.scorer.candidates(scored)) for scored in scored_cuts)


def _maps(detection: Detection, options: ReadOptions) -> Detection | None:
    """The detector's maps would vote against every cut that another segmenter made differently."""
    return detection if options.keeps_detected_boxes else None


def _as_scan(scan: Scan | Pixels) -> Scan:
    return scan if isinstance(scan, Scan) else Scan.from_array(scan)
