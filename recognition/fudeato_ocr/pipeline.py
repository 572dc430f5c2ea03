"""scan → detect → order → cut → classify → decode → fuse → lexicon → ruby → page"""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from fudeato_ocr.classify.crops import cut_from_scan
from fudeato_ocr.classify.exemplars import Exemplars, VotingClassifier
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.decode.again import decode_around
from fudeato_ocr.decode.given_text import lay_text
from fudeato_ocr.decode.lines import decode_as_one_hand, decode_lines
from fudeato_ocr.decode.page_cuts import PageCuts
from fudeato_ocr.decode.ruby_words import stands_alone, with_ruby_words
from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.engines import Opinion
from fudeato_ocr.engines.fusion import Fusion
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.layout.assembly import assemble
from fudeato_ocr.layout.lines import lines_of
from fudeato_ocr.layout.order import DetectedLine
from fudeato_ocr.methods.classifiers import Classifiers
from fudeato_ocr.methods.ledger.entries import with_amounts
from fudeato_ocr.methods.parts import Parts
from fudeato_ocr.methods.segmenters import Segmenters
from fudeato_ocr.methods.tags.checking import ImageCheck
from fudeato_ocr.methods.tags.spotting import with_words
from fudeato_ocr.methods.thinning.split import split_cuts
from fudeato_ocr.model import Arrays, Model
from fudeato_ocr.page import Box, Glyph, Line, Page, Role, Unplaced
from fudeato_ocr.profiles import ClassifierName, Profile, ReadOptions, SegmenterName
from fudeato_ocr.regions import Reading, RegionReader
from fudeato_ocr.segment.cuts import Cut, plain_cuts
from fudeato_ocr.segment.detector import Detection, Detector
from fudeato_ocr.text import characters

__all__ = ["DEFAULT_OPTIONS", "Exemplars", "Reader"]

DEFAULT_OPTIONS = ReadOptions()


class Reader:
    def __init__(self, model: Model) -> None:
        self.detector = Detector(model.detector)
        self.neural = NeuralClassifier(model)
        self._equip(model, self.neural, model.classes)

    def _equip(self, model: Model, classifier: NeuralClassifier, classes: Sequence[str]) -> "Reader":
        self.model, self.classifier, self._classes = model, classifier, classes
        self.parts = Parts(model)
        self.classifiers = Classifiers(classifier, classes, self.parts)
        self.segmenter = Segmenters(self.parts.reliability, self.classifiers.errors)
        whole = replace(model, classes=self.classifiers.classes)
        self.scorer, self._document_scorer = Scorer(whole), cache(lambda: Scorer(whole.for_documents()))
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

    def read(
        self, scan: Scan | Pixels, options: ReadOptions = DEFAULT_OPTIONS, opinions: Sequence[Opinion] = ()
    ) -> Page:
        """`opinions` are other readers' texts. Boxes are in the scan's own pixels, also in a region that is turned."""
        return self._read(_as_scan(scan), options, opinions, with_all_towers=False).page

    def read_and_embed(
        self, scan: Scan | Pixels, options: ReadOptions = DEFAULT_OPTIONS, opinions: Sequence[Opinion] = ()
    ) -> tuple[Page, dict[Box, Floats]]:
        """With the embeddings that reading gives on the way, by box. `embed` can make any that are missing."""
        return self._read(_as_scan(scan), options, opinions, with_all_towers=True)

    def _read(self, scan: Scan, options: ReadOptions, opinions: Sequence[Opinion], with_all_towers: bool) -> Reading:
        read_upright = partial(self._read_upright, options=options, opinions=opinions, with_all_towers=with_all_towers)
        if options.chosen_segmenter != SegmenterName.DETECTOR:
            # These cut the ink themselves, so the detector's boxes say nothing about what they have left unread.
            return read_upright(scan, self.detector.detect(scan))
        return RegionReader(self.detector, read_upright, self.neural).read(scan)

    def _read_upright(
        self, scan: Scan, detection: Detection, options: ReadOptions, opinions: Sequence[Opinion], with_all_towers: bool
    ) -> Reading:
        cuts, scorer, embeddings = self._cut(scan, detection, options), self.scorer_for(options), dict[Box, Floats]()
        classify = partial(self.classifiers.of_cuts, options.chosen_classifier, detection)
        logits = cuts.logits(partial(classify, embeddings=embeddings, with_all_towers=with_all_towers))
        scored, lines = decode_as_one_hand(cuts.scored(logits, scorer), scorer, embeddings)
        if opinions:
            fusion = Fusion(scored, lines, opinions, scorer, options.horizontal)
            lines = fusion.lines(partial(decode_lines, scorer=scorer))
        check = ImageCheck(
            scored, partial(self.classifiers.of_cuts, ClassifierName.NEURAL, detection), scorer, detection
        )
        lines = [with_words(line, scorer.language, options, check) for line in lines]
        layout = cuts.layout
        if options.chosen_segmenter == SegmenterName.COLUMN and self.parts.column_network:
            opinion = partial(self.classifiers.amount_opinion, options.chosen_classifier)
            lines = list(with_amounts(scan, lines, self.parts.column_network, opinion))
            # A lone column is read even where the detector found nothing.
            layout = layout or [DetectedLine(())]
        page = assemble(scan.width, scan.height, layout, lines, options.horizontal)
        return Reading(with_ruby_words(page, scored, scorer), embeddings)

    def align(self, scan: Scan | Pixels, text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Page:
        scan, letters = _as_scan(scan), characters("".join(text.split()))
        cuts = self.cut(scan, options)
        laid = lay_text(self.scored(cuts, options), letters, self.scorer_for(options))
        page = assemble(scan.width, scan.height, cuts.layout, laid.lines(cuts.layout), options.horizontal)
        placed = {each.character for each in laid.located}
        unplaced = tuple(Unplaced(index, letter) for index, letter in enumerate(letters) if index not in placed)
        return replace(page, unplaced=unplaced, unmatched=tuple(laid.unmatched))

    def locate(
        self, scan: Scan | Pixels, characters: Sequence[str], options: ReadOptions = DEFAULT_OPTIONS
    ) -> list[Glyph | None]:
        """For each character its glyph, or None. A glyph's confidence is that its box holds that character."""
        places = [index for index, text in enumerate(characters) if text.strip()]
        lines = self.see(_as_scan(scan), options) if places else []
        laid = lay_text(lines, [characters[index] for index in places], self.scorer_for(options))
        found = {places[each.character]: each.glyph for each in laid.located}
        return [found.get(index) for index in range(len(characters))]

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
        language = self.scorer_for(options).language
        glyphs = decode_around(line.glyphs, fixed, language, self.model.calibration.language_weight)
        return with_words(replace(line, glyphs=tuple(glyphs)), language, options)

    def embed(self, scan: Scan | Pixels, boxes: Sequence[Box]) -> Floats:
        """float32 [n, 256] unit vectors. Glyphs that look alike lie close."""
        return self.classifier.predict(cut_from_scan(_as_scan(scan), boxes)).embeddings

    def cut(self, scan: Scan, options: ReadOptions = DEFAULT_OPTIONS) -> PageCuts:
        """The lines in reading order, with the boxes that their characters may have."""
        return self._cut(scan, self.detector.detect(scan), options)

    def scored(self, cuts: PageCuts, options: ReadOptions = DEFAULT_OPTIONS) -> list[ScoredLine]:
        """One for each line of the layout."""
        classify = partial(self.classifiers.of_cuts, options.chosen_classifier, cuts.detection)
        return cuts.scored(cuts.logits(classify), self.scorer_for(options))

    def see(self, scan: Scan, options: ReadOptions = DEFAULT_OPTIONS) -> list[ScoredLine]:
        """The lines in reading order, with every cut classified and none chosen yet."""
        return [line for line in self.scored(self.cut(scan, options), options) if line.scored_cuts]

    def decode(self, seen: Sequence[ScoredLine]) -> tuple[Line, ...]:
        clear = [ScoredLine(role, [c for c in cuts if role != Role.RUBY or stands_alone(c)]) for role, cuts in seen]
        return tuple(line for line in decode_lines(clear, self.scorer) if line.glyphs)

    def see_ruby(self, detection: Detection, options: ReadOptions = DEFAULT_OPTIONS) -> list[ScoredCut]:
        """Also the ruby that stands beside no line."""
        cuts = plain_cuts([found.box for found in detection.found if found.ruby])
        logits = self.classifiers.of_cuts(options.chosen_classifier, detection, cuts)
        return self.scorer.score_ruby(cuts, logits, detection if options.keeps_detected_boxes else None)

    def scorer_for(self, options: ReadOptions) -> Scorer:
        """Documents have a language model of their own."""
        return self._document_scorer() if options.profile == Profile.DOCUMENT else self.scorer

    def _cut(self, scan: Scan, detection: Detection, options: ReadOptions) -> PageCuts:
        layout = lines_of(scan, detection, options)
        return PageCuts(detection, layout, self.segmenter.cut(scan, detection, layout, options), options)

    def _read_cuts(self, scan: Scan, cuts: Sequence[Cut], options: ReadOptions) -> tuple[Glyph, ...]:
        scorer = self.scorer_for(options)
        return scorer.plain_glyphs(scorer.score(cuts, self.classifiers.of_scan(options.chosen_classifier, cuts, scan)))


def _as_scan(scan: Scan | Pixels) -> Scan:
    return scan if isinstance(scan, Scan) else Scan.from_array(scan)
