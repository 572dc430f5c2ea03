"""scan → detect → order → cut → classify → decode → page"""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from fudeato_ocr.align import SeenLine, align
from fudeato_ocr.classify.crops import cut_all, cut_from_scan
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.decode.beam import decode
from fudeato_ocr.decode.weighing import Weigher
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.layout.order import FoundLine, order
from fudeato_ocr.model import Model
from fudeato_ocr.page import Box, Glyph, Line, Page, Role
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.segment.cuts import Cut, edge_cuts, plain_cuts
from fudeato_ocr.segment.detector import Detection, Detector

DEFAULT_OPTIONS = ReadOptions()


class Reader:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.detector = Detector(model.detector)
        self.classifier = NeuralClassifier(model.classifier)
        self.weigher = Weigher(model)

    @classmethod
    def load(cls, folder: Path | None = None) -> "Reader":
        """The shipped model, unless a folder is given."""
        return cls(Model.load(folder))

    def read(self, scan: Scan | Pixels, options: ReadOptions = DEFAULT_OPTIONS) -> Page:
        scan = _as_scan(scan)
        return Page(scan.width, scan.height, self.decode(self.see(scan, options)))

    def align(self, scan: Scan | Pixels, text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Page:
        scan = _as_scan(scan)
        lines = [line for line in self.see(scan, options) if line.role != Role.RUBY]
        return align(lines, text, self.weigher, scan.width, scan.height)

    def classify(
        self, scan: Scan | Pixels, boxes: Sequence[Box], options: ReadOptions = DEFAULT_OPTIONS
    ) -> tuple[Glyph, ...]:
        """A reading for each of a person's boxes, from the image alone."""
        logits = self.classifier.look(cut_from_scan(_as_scan(scan), boxes)).logits
        sightings = self.weigher.weigh(plain_cuts(boxes), logits)
        return tuple(self.weigher.glyph(sighting, self.weigher.candidates(sighting)) for sighting in sightings)

    def embed(self, scan: Scan | Pixels, boxes: Sequence[Box]) -> Floats:
        """float32 [n, 256] unit vectors. Glyphs that look alike lie close."""
        return self.classifier.look(cut_from_scan(_as_scan(scan), boxes)).embeddings

    def see(self, scan: Scan, options: ReadOptions = DEFAULT_OPTIONS) -> list[SeenLine]:
        """The lines in reading order, with every cut classified and none chosen yet."""
        detection = self.detector.detect(scan)
        lines = order(detection.found, options.horizontal, with_tiers=options.profile != Profile.LEDGER)
        cuts = [_cuts(line, detection, options) for line in lines]
        every = [cut for line in cuts for cut in line]
        looks = self.classifier.look(cut_all(detection.ink, (detection.in_ink(cut.box) for cut in every)))
        sightings = iter(self.weigher.weigh(every, looks.logits, detection))
        return [SeenLine(line.role, list(islice(sightings, len(own)))) for line, own in zip(lines, cuts, strict=True)]

    def decode(self, seen: Sequence[SeenLine]) -> tuple[Line, ...]:
        lines, before = [], ""
        for role, sightings in seen:
            lattice, weight = self.weigher.lattice(sightings), self.model.calibration.language_weight
            choices = decode(lattice, self.model.language, weight, "" if role == Role.RUBY else before)
            lines.append(Line(self.weigher.glyphs(sightings, choices), role))
            before += "" if role == Role.RUBY else lines[-1].text
        return tuple(line for line in lines if line.glyphs)


def _cuts(line: FoundLine, detection: Detection, options: ReadOptions) -> list[Cut]:
    if line.role == Role.RUBY or options.horizontal:
        return plain_cuts([found.box for found in line.found])
    return edge_cuts(line.found, detection)


def _as_scan(scan: Scan | Pixels) -> Scan:
    return scan if isinstance(scan, Scan) else Scan.from_array(scan)
