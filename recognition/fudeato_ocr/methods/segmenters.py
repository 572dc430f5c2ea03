"""Cuts a page's lines with the segmenter that its options name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.layout.order import DetectedLine
from fudeato_ocr.methods.interfaces import LineSegmenter
from fudeato_ocr.methods.reliability.alternatives import USUAL_DOUBT, Doubt, ReliabilitySegmenter
from fudeato_ocr.methods.reliability.joins import Reliability
from fudeato_ocr.methods.thinning.segmenters import ProjectionSegmenter, ThinningSegmenter
from fudeato_ocr.page import Role
from fudeato_ocr.profiles import ClassifierName, ReadOptions, SegmenterName
from fudeato_ocr.segment.cuts import Cut, plain_cuts
from fudeato_ocr.segment.detector import Detection


@dataclass(frozen=True)
class Segmenters:
    reliability: Reliability
    errors: Callable[[ClassifierName, Sequence[Pixels]], Floats]
    doubt: Doubt = USUAL_DOUBT

    def cut(
        self, scan: Scan, detection: Detection, lines: Sequence[DetectedLine], options: ReadOptions
    ) -> list[tuple[Role, list[Cut]]]:
        """Ruby keeps the detector's boxes."""
        segmenter = self._chosen(options)
        return [
            (line.role, _ruby(line) if line.role == Role.RUBY else segmenter.cut(line.found, scan, detection))
            for line in lines
        ]

    def _chosen(self, options: ReadOptions) -> LineSegmenter:
        if options.keeps_detected_boxes:
            return ReliabilitySegmenter(self.reliability, options.horizontal, self.doubt)
        if options.chosen_segmenter == SegmenterName.PROJECTION:
            return ProjectionSegmenter(options.horizontal)
        return ThinningSegmenter(partial(self.errors, options.chosen_classifier), options.horizontal)


def _ruby(line: DetectedLine) -> list[Cut]:
    return plain_cuts([found.box for found in line.found])
