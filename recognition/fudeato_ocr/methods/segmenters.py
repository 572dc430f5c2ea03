"""Cuts a page's lines with the segmenter that its options name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.layout.order import DetectedLine
from fudeato_ocr.methods.reliability.alternatives import USUAL_DOUBT, Doubt, alternative_cuts
from fudeato_ocr.methods.reliability.joins import Reliability
from fudeato_ocr.methods.thinning.projection import cut_by_projection
from fudeato_ocr.methods.thinning.regions import cut_by_recognition
from fudeato_ocr.page import Box, Role
from fudeato_ocr.profiles import ClassifierName, ReadOptions, SegmenterName
from fudeato_ocr.segment.bands import Band, lone_column
from fudeato_ocr.segment.cuts import Cut, plain_cuts
from fudeato_ocr.segment.detector import Detection

_FIRM = 0.35
"""A weaker box may be a speck beside the line, and has no say in where the line runs."""


@dataclass(frozen=True)
class Segmenter:
    reliability: Reliability
    errors: Callable[[ClassifierName, Sequence[Pixels]], Floats]
    doubt: Doubt = USUAL_DOUBT

    def cut(
        self, scan: Scan, detection: Detection, lines: Sequence[DetectedLine], options: ReadOptions
    ) -> list[tuple[Role, list[Cut]]]:
        if options.keeps_detected_boxes:
            return [(line.role, self._alternatives(line, detection, options)) for line in lines]
        if not options.horizontal and (column := lone_column(scan, [found.box for found in detection.clear])):
            return [(Role.MAIN, self._by_ink(scan, [column], options))]
        firm = ((line.role, [found.box for found in line.found if found.score >= _FIRM]) for line in lines)
        return [
            (role, plain_cuts(boxes) if role == Role.RUBY else self._by_ink(scan, boxes, options))
            for role, boxes in firm
            if boxes
        ]

    def _alternatives(self, line: DetectedLine, detection: Detection, options: ReadOptions) -> list[Cut]:
        if line.role == Role.RUBY:
            return plain_cuts([found.box for found in line.found])
        return alternative_cuts(line.found, detection, self.reliability, options.horizontal, self.doubt)

    def _by_ink(self, scan: Scan, boxes: Sequence[Box], options: ReadOptions) -> list[Cut]:
        band = Band.around(scan, boxes, options.horizontal)
        if options.chosen_segmenter == SegmenterName.PROJECTION:
            return plain_cuts([band.box(box) for box in cut_by_projection(band.ink)])

        def recognise(crops: Sequence[Pixels]) -> Floats:
            return self.errors(options.chosen_classifier, [band.upright(crop) for crop in crops])

        regions = cut_by_recognition(band.ink, recognise)
        return [Cut(index, 1, *band.place(region.box, region.outline)) for index, region in enumerate(regions)]
